import type { Page } from 'playwright-core'
import type { Flow } from 'tve-enabler'
import type { Driver, SceneHandler } from 'tve-enabler/testing'
import type { Profile } from '../chromium.ts'
import { press, PROVIDER_LOGIN } from './viewer.ts'

const presses =
  (name: string): SceneHandler<Page> =>
  ({ app }) =>
    press(app, name)

async function shows(page: Page, ...texts: string[]) {
  const shown = await page.locator('body').innerText()
  const lacking = texts.find((text) => !shown.includes(text))
  if (lacking) throw new Error(`The page lacks "${lacking}".`)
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
  let hasLeftSincePlay = false
  return {
    async launch({ options, isFirst, now }) {
      if (isFirst) {
        const { context, allowErrors } = await newProfile()
        // Chromium logs each request that fails, and the journeys go offline and end sign-ins on purpose.
        allowErrors(/^Failed to load resource.*\/(api\/v2|o\/client)\//)
        await context.clock.install({ time: now })
        page = await context.newPage()
        page.on('domcontentloaded', () => (hasLeftSincePlay = true))
      }
      await page.goto(serveApp(options))
      return page
    },
    close: ({ app, isLast }) => isLast && app.close(),
    advance: ({ app, ms }) => app.clock.fastForward(ms),
    describe: ({ app }) => app.locator('body').innerText(),
    do: {
      retry: presses('Try again'),
      signIn: presses('Sign in'),
      pickProvider: ({ app, provider }) => press(app, provider.displayName),
      cancel: presses('Cancel'),
      play({ app, resource }) {
        hasLeftSincePlay = false
        return press(app, `Play ${resource}`)
      },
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
      signedOut: showing('You are signed out', 'Sign in to watch'),
      picker: showing('Choose your TV provider.'),
      providerLogin: showing(PROVIDER_LOGIN),
      code: ({ app, code }) => shows(app, code),
      signedIn: ({ app, provider }) => shows(app, `You are signed in with ${provider.displayName}.`, 'Watch'),
      providerLogout: ({ app, url }) => app.url() === url,
      playing: ({ app, resource, mediaToken }) =>
        shows(app, `Playing ${resource}. Media token: ${mediaToken.slice(0, 32)}…`),
      // A page that resumes a play after the login does not know its title.
      denied: ({ app, resource }) =>
        shows(app, `Cannot play ${hasLeftSincePlay ? 'your programme' : resource} (authorization_denied_by_mvpd)`),
      unreachable: showing('(network_error)'),
      loginFailed: showing('(authentication_incomplete)'),
      codeExpired: showing('(code_expired)'),
    },
  }
}
