import type { Page } from 'playwright-core'
import type { Flow } from 'tve-enabler'
import type { Driver, SceneHandler } from 'tve-enabler/testing'
import type { Profile } from '../chromium.ts'
import { goToGuide, play, press, PROVIDER_LOGIN } from './viewer.ts'

const presses =
  (name: string): SceneHandler<Page> =>
  ({ app }) =>
    press(app, name)

async function shows(page: Page, ...texts: string[]) {
  const shown = await page.locator('body').innerText()
  const lacking = texts.find((text) => !shown.includes(text))
  if (lacking) throw new Error(`The page lacks "${lacking}".`)
}

async function waitsAtCode(page: Page) {
  const shown = await page.locator('body').innerText()
  return shown.includes('Waiting to play') && !shown.includes('Choose your TV provider.')
}

const showing =
  (...texts: string[]): SceneHandler<Page> =>
  ({ app }) =>
    shows(app, ...texts)

/** Works any of the examples, by what is on its screen alone. `serveApp` gives the app its settings, and returns its URL. */
export function exampleDriver(
  flow: Flow,
  newProfile: () => Promise<Profile>,
  serveApp: (settings: object) => string,
): Driver<Page> {
  let page: Page
  let traded: string | null
  return {
    async launch({ options, isFirst, now }) {
      if (isFirst) {
        const { context, allowErrors } = await newProfile()
        // Chromium logs each request that fails, and the journeys go offline and end sign-ins on purpose.
        allowErrors(/^Failed to load resource.*\/(api\/v2|o\/client|gateway)\//)
        await context.clock.install({ time: now })
        page = await context.newPage()
        page.on('request', (request) => request.url().includes('/streams/') && (traded = request.postData()))
      }
      const start = serveApp(options)
      // An app with routes has its player on the watch page, so a TV that shows a code there comes back to it.
      const isAtCode = flow === 'second-screen' && !isFirst && (await waitsAtCode(page))
      await page.goto(isAtCode ? page.url() : start)
      return page
    },
    close: ({ app, isLast }) => isLast && app.close(),
    advance: ({ app, ms }) => app.clock.fastForward(ms),
    describe: ({ app }) => app.locator('body').innerText(),
    do: {
      retry: presses('Try again'),
      signIn: ({ app }) => goToGuide(app).then(() => press(app, 'Sign in')),
      pickProvider: ({ app, provider }) => press(app, provider.displayName),
      cancel: presses('Cancel'),
      play: ({ app, resource }) => play(app, resource),
      signOut: presses('Sign out'),
      // Beside a TV, the kit plays the phone.
      ...(flow === 'redirect' && {
        logIn: presses('Log in as basic'),
        failLogin: presses('Fail the login'),
        finishLogout: presses('Continue'),
      }),
    },
    see: {
      unavailable: showing('The app could not start'),
      signedOut: showing('You are signed out'),
      picker: showing('Choose your TV provider.'),
      providerLogin: showing(PROVIDER_LOGIN),
      code: ({ app, code }) => shows(app, code),
      signedIn: ({ app, provider }) => shows(app, `You are signed in with ${provider.displayName}.`),
      providerLogout: ({ app, url }) => app.url() === url,
      async playing({ app, resource, mediaToken }) {
        // An app with a video has sent the token to its server, and the others show it.
        await shows(app, `Playing ${resource}.`, traded === mediaToken ? '' : mediaToken.slice(0, 32))
      },
      stopped: async ({ app }) => !(await app.locator('body').innerText()).includes('Playing'),
      denied: ({ app, resource }) => shows(app, `does not include "${resource}"`),
      unreachable: ({ app }) => app.getByText(/We cannot connect|The service is busy|Connection trouble/).isVisible(),
      loginFailed: showing('The sign-in was not finished.'),
      codeExpired: showing('The time to sign in has run out.'),
    },
  }
}
