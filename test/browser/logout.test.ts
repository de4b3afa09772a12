// Both clients, in real tabs on one localStorage.
import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { serveSandbox } from 'tve-enabler/sandbox'
import { describe, expect, it, onTestFinished } from 'vitest'
import { bundleForOldEngines } from '../../scripts/build-script-tags.ts'
import { STAYS_FROZEN, useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

const CLIENTS = {
  'the client on the device': {
    library: "import { createAccessEnabler } from './src/index.ts'; window.create = createAccessEnabler",
    settingsFor: ({ baseUrl, softwareStatement }) => ({ baseUrl, softwareStatement }),
  },
  'the remote client': {
    library: "import { connectAccessEnabler } from './src/remote/index.ts'; window.create = connectAccessEnabler",
    settingsFor: ({ baseUrl }) => ({ gatewayUrl: `${baseUrl}/tve` }),
  },
}

/** The client's time-out for the provider's page is put off for good, so that only the viewer's Back can end that wait. */
const appFor = (settings) => `${STAYS_FROZEN}
  const tv = create({
    ...${JSON.stringify(settings)},
    delegate: { navigateToUrl: (url) => location.assign(url) },
    clock: {
      now: Date.now,
      setTimeout: (run, ms) => (ms > 20000 ? undefined : setTimeout(run, ms)),
      clearTimeout: (id) => clearTimeout(id),
    },
  })
  tv.subscribe(({ status }) => (document.title = status))
  addEventListener('pageshow', ({ persisted }) => {
    window.wasRestored = persisted
    tv.setRequestor('EXAMPLE')
    if (!persisted) tv.handleExternalURL(location.href)
  })
  const signIn = () => (tv.getAuthentication(), tv.setSelectedProvider('cablevue'))
  const guide = () => tv.checkPreauthorizedResources(['news']).then(([news]) => news.authorized, ({ code }) => code)`

const shows = (tab, title) => expect.poll(() => tab.title().catch(() => {})).toBe(title)
const button = (tab, name) => tab.getByRole('button', { name, exact: true })
const newProfile = useChromium({ backForwardCache: true })

describe.each(Object.entries(CLIENTS))('%s', (_, { library, settingsFor }) => {
  async function signIn() {
    const site = await serveFiles({ '/library.js': await bundleForOldEngines(library) })
    const sandbox = await serveSandbox({
      keyBits: 512,
      routes(request) {
        const { pathname } = new URL(request.url)
        if (pathname.startsWith('/tve/')) return gateway.fetch(request, { ip: '127.0.0.1' })
        // A provider's page that never redirects by itself.
        if (pathname.endsWith('/adobe-services/logout'))
          return new Response('<title>provider</title>', { headers: { 'content-type': 'text/html' } })
      },
    })
    onTestFinished(async () => void (await Promise.all([site.close(), sandbox.close()])))
    const { baseUrl, softwareStatement, http } = sandbox
    const gateway = createGateway({
      ...{ baseUrl, softwareStatement, http, domainName: '127.0.0.1', requestorIds: ['EXAMPLE'], basePath: '/tve' },
      ...{ redirectUrls: [`${site.origin}/`], origins: [site.origin], store: memoryGatewayStore() },
    })
    site.files['/'] = `<script src="/library.js"></script><script>${appFor(settingsFor(sandbox))}</script>
      <button onclick="signIn()">Sign in</button><button onclick="tv.logout()">Sign out</button>`

    const profile = await newProfile()
    // The gateway answers a guide with 403 when nobody is signed in.
    profile.allowErrors(/status of 403/)
    const open = () => profile.open(`${site.origin}/`)
    const tab = await open()
    await shows(tab, 'signedOut')
    await button(tab, 'Sign in').click()
    await button(tab, 'Log in as basic').click()
    await shows(tab, 'signedIn')
    return { sandbox, tab, open }
  }

  it('is signed out, and its guide locked, when another tab logs out', async () => {
    const { tab, open } = await signIn()
    expect(await tab.evaluate('guide()')).toBe(true)
    const other = await open()
    await shows(other, 'signedIn')
    await button(other, 'Sign out').click()

    await shows(tab, 'signedOut')
    expect(await tab.evaluate('guide()')).toBe('not_authenticated')
  })

  it("is signed out as soon as Back on the provider's logout page restores the app", async () => {
    const { sandbox, tab } = await signIn()
    await button(tab, 'Sign out').click()
    await shows(tab, 'provider')
    await tab.evaluate(() => history.back())

    await shows(tab, 'signedOut')
    expect([await tab.evaluate('wasRestored'), sandbox.profiles()]).toEqual([true, []])
  })
})
