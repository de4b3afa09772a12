// Real tabs on one localStorage, with real Web Locks. Each page is left and loaded again for its login.
import { serveSandbox } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

/** As most sites do, it hands over its URL at each load, since any load may be the return from a login. */
const APP = `
  const tv = TveEnabler.createAccessEnabler({
    ...settings,
    redirectUrl: location.origin + '/',
    delegate: { navigateToUrl: (url) => location.assign(url) },
  })
  tv.subscribe(({ status, error }) => (document.title = error?.code ?? status))
  tv.setRequestor('EXAMPLE')
  tv.handleExternalURL(location.href)

  function signIn() {
    tv.getAuthentication().catch(() => {})
    tv.setSelectedProvider('cablevue')
  }`

const newProfile = useChromium()
let library: string
beforeAll(async () => void (library = await bundleScriptTag('tve-enabler.min.js')))

const shows = (tab, title) => expect.poll(() => tab.title().catch(() => {})).toBe(title)
const button = (tab, name) => tab.getByRole('button', { name, exact: true })

async function openSite() {
  const sandbox = await serveSandbox({ keyBits: 512 })
  const { baseUrl, softwareStatement } = sandbox
  const page = `<script>const settings = ${JSON.stringify({ baseUrl, softwareStatement })}</script>
    <script src="/library.js"></script><script>${APP}</script><button onclick="signIn()">Sign in</button>`
  const site = await serveFiles({ '/library.js': library, '/': page, '/guide': page })
  onTestFinished(async () => void (await Promise.all([site.close(), sandbox.close()])))
  const { open, context } = await newProfile()

  return {
    context,
    count: (endpoint) => sandbox.requests.filter((request) => request.endpoint === endpoint).length,
    openOnRedirectUrl: () => open(`${site.origin}/`),
    async openGuide() {
      const tab = await open(`${site.origin}/guide`)
      await shows(tab, 'signedOut')
      return tab
    },
  }
}

async function goToProvider(tab) {
  await button(tab, 'Sign in').click()
  await button(tab, 'Log in as basic').waitFor()
}

async function logIn(tab) {
  await button(tab, 'Log in as basic').click()
  await shows(tab, 'signedIn')
}

const play = (tab) => tab.evaluate("tv.checkAuthorization('news').then(({ source }) => source)")

describe('a login that leaves the page', () => {
  it('costs one session and one question', async () => {
    const { openGuide, count } = await openSite()
    const tab = await openGuide()
    await goToProvider(tab)
    await logIn(tab)
    expect([await play(tab), count('sessions'), count('profileForCode') + count('profiles')]).toEqual(['mvpd', 1, 1])
  })
})

describe('a second tab that opens on the redirect URL while the viewer types', () => {
  it('gives up by itself, and the real return then signs in both', async () => {
    const { openGuide, openOnRedirectUrl } = await openSite()
    const first = await openGuide()
    await goToProvider(first)
    const second = await openOnRedirectUrl()
    await shows(second, 'authentication_incomplete')

    await logIn(first)
    await shows(second, 'signedIn')
    expect([await play(first), await play(second)]).toEqual(['mvpd', 'mvpd'])
  })
})

describe('two tabs that each begin a login', () => {
  it('are both signed in when the first finishes', async () => {
    const { openGuide, count } = await openSite()
    const [first, second] = [await openGuide(), await openGuide()]
    await goToProvider(first)
    await goToProvider(second)
    await logIn(first)

    await second.goBack()
    await shows(second, 'signedIn')
    expect([await play(first), await play(second), count('sessions')]).toEqual(['mvpd', 'mvpd', 1])
  })
})

describe('a tab that freezes while it holds the Web Locks', () => {
  /** Notes the name of each lock that the client asks for, so that the test need not know them. */
  function noteLocks() {
    if (!navigator.locks) return
    const request = LockManager.prototype.request
    LockManager.prototype.request = function (name, ...rest) {
      if (name.endsWith(')')) sessionStorage.setItem(name, '')
      return request.call(this, name, ...rest)
    }
  }
  function holdNotedLocks() {
    // A promise that nothing refers to is collected, and its lock with it.
    const never = new Promise((release) => Object.assign(window, { release }))
    const hold = (name) => new Promise((held) => navigator.locks.request(name, () => (held(name), never)))
    return Promise.all(Object.keys(sessionStorage).map(hold))
  }

  it('does not stop the login of another', async () => {
    const { openGuide, context } = await openSite()
    await context.addInitScript(noteLocks)
    const frozen = await openGuide()
    expect(await frozen.evaluate(holdNotedLocks)).not.toEqual([])
    const devTools = await context.newCDPSession(frozen)
    await devTools.send('Page.setWebLifecycleState', { state: 'frozen' })

    const tab = await openGuide()
    await goToProvider(tab)
    await logIn(tab)
    expect(await play(tab)).toBe('mvpd')
    await tab.reload()
    await shows(tab, 'signedIn')
  })
})
