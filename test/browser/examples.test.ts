import { serveSandbox } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { EXAMPLES } from '../../docs/examples/common/vite.ts'
import { STAYS_FROZEN, useChromium } from './chromium.ts'
import { buildExamples } from './examples/build.ts'
import { goToProvider, press, PROVIDER_LOGIN, sees, SIGNED_IN, SIGNED_OUT, signIn } from './examples/viewer.ts'
import { serveFiles } from './site.ts'

let files: Record<string, string>
beforeAll(async () => void (files = await buildExamples()))

/** An example and a sandbox, each on an origin of its own. `script` runs before the app, and may change `settings`. */
async function serveExample(name: string, { script = '', flow = 'redirect', ...options } = {}) {
  const sandbox = await serveSandbox({ keyBits: 512, ...options })
  const { baseUrl, softwareStatement } = sandbox
  const settings = `var settings = ${JSON.stringify({ baseUrl, softwareStatement, flow })}; ${script}`
  const site = await serveFiles({ ...files, '/settings.js': settings })
  onTestFinished(async () => void (await Promise.all([site.close(), sandbox.close()])))
  const count = (endpoint: string) => sandbox.requests.filter((request) => request.endpoint === endpoint).length
  return { sandbox, count, url: `${site.origin}/${name}/` }
}

describe('the examples in Chromium', () => {
  const newProfile = useChromium()

  it.each([
    ['fetch', 'delete self.XMLHttpRequest'],
    ['xhr', 'delete self.fetch'],
  ])("go through the provider's page and back, play and sign out, across origins by %s", async (adapter, script) => {
    const { url, sandbox } = await serveExample('dom', { script })
    const { open, context, allowErrors } = await newProfile()
    const kinds = new Set()
    context.on('request', (request) => request.method() === 'POST' && kinds.add(request.resourceType()))
    const page = await open(url)

    await goToProvider(page)
    expect(new URL(page.url()).origin).toBe(sandbox.baseUrl)
    await press(page, 'Log in as basic')
    await sees(page, SIGNED_IN)
    expect(page.url()).toBe(url)

    await press(page, 'Play premium')
    await sees(page, 'Cannot play premium (authorization_denied_by_mvpd).')

    allowErrors(/status of 401/, /net::ERR_.*decisions\/authorize/)
    sandbox.expireAccessTokens()
    sandbox.fault({ endpoint: 'authorize', drop: 'request' })
    await press(page, 'Play news')
    await sees(page, /Playing news\. Media token: \S{32}…/)

    await press(page, 'Sign out')
    await sees(page, SIGNED_OUT)
    expect(sandbox.profiles()).toEqual([])
    expect(kinds).toEqual(new Set([adapter, 'document']))
  })

  it('stay signed in through a reload, with no request', async () => {
    const { url, sandbox } = await serveExample('vue')
    const page = await (await newProfile()).open(url)
    await signIn(page)
    const before = sandbox.requests.length
    await page.reload()
    await sees(page, SIGNED_IN)
    expect(sandbox.requests).toHaveLength(before)
  })

  it("share one registration between two tabs, which follow each other's login and logout", async () => {
    const { url, sandbox } = await serveExample('svelte')
    const { open } = await newProfile()
    const [first, second] = await Promise.all([open(url), open(url)])
    await sees(second, SIGNED_OUT)
    await signIn(first)
    await sees(second, SIGNED_IN)
    await press(second, 'Play news')
    await sees(second, 'Playing news')

    await press(second, 'Sign out')
    await sees(first, SIGNED_OUT)
    await sees(second, SIGNED_OUT)
    expect(sandbox.registrations()).toHaveLength(1)
  })

  it('activate a TV from a second page, with the same code after the TV reloads', async () => {
    const { url, sandbox } = await serveExample('react', { flow: 'second-screen' })
    const tv = await (await newProfile()).open(url)
    await press(tv, 'Sign in')
    await press(tv, 'CableVue')
    const code = await tv.locator('code').innerText()
    await tv.reload()
    await sees(tv, code)

    const phone = await (await newProfile()).open(`${sandbox.baseUrl}/activate`)
    await phone.getByLabel('Code shown on your TV').fill(code.toLowerCase())
    await press(phone, 'Continue')
    await press(phone, 'Log in as premium')
    await sees(tv, SIGNED_IN)
    await press(tv, 'Play premium')
    await sees(tv, 'Playing premium')
    expect(tv.url()).toBe(url)
  })

  it('make one login under React StrictMode, and never show signedOut on the way back', async () => {
    // Each commit is noted, so a status that is drawn for less than a frame counts too.
    const script = `
      var calls = [], drawn = []
      settings.inspect = ({ type, event, actorRef, sourceRef }) =>
        type === '@xstate.event' && !sourceRef && event.type.startsWith('call.') && calls.push(event.type)
      new MutationObserver((changes) => drawn.push(...changes.map((change) => change.oldValue)))
        .observe(document, { subtree: true, attributeFilter: ['data-status'], attributeOldValue: true })`
    const { url, count } = await serveExample('react', { script })
    const page = await (await newProfile()).open(url)
    await signIn(page)

    const once = ['call.setRequestor', 'call.handleExternalURL']
    expect(await page.evaluate('calls')).toEqual([
      ...once,
      ...once,
      'call.resumeAuthorization',
      'call.resumeAuthorization',
    ])
    const drawn = await page.evaluate('drawn')
    expect(drawn).toContain('signingIn')
    expect(drawn).not.toContain('signedOut')
    expect(['register', 'sessions', 'profileForCode'].map(count)).toEqual([1, 1, 1])
  })

  it.each(EXAMPLES)('play what was clicked before the login, once, in %s', async (name) => {
    const { url, count } = await serveExample(name)
    const page = await (await newProfile()).open(url)
    for (const button of ['Play news', 'CableVue', 'Log in as basic']) await press(page, button)
    await sees(page, 'Playing news')
    await page.reload()
    await sees(page, SIGNED_IN)
    await press(page, 'Play premium')
    await sees(page, 'Cannot play premium')
    expect(count('authorize')).toBe(2)
  })

  it('find a login that ended out of sight when the viewer comes back to the tab, and play', async () => {
    const { url, sandbox } = await serveExample('dom')
    const page = await (await newProfile()).open(url)
    // The page stays as it is, as when the system opens the link in the provider's app.
    const loginUrl = new Promise<string>((resolve) =>
      page.route(`${sandbox.baseUrl}/api/v2/authenticate/**`, async (route) => {
        await route.fulfill({ status: 204 })
        resolve(route.request().url())
      }),
    )
    await press(page, 'Play news')
    await press(page, 'CableVue')
    sandbox.login(await loginUrl)
    await page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    await sees(page, 'Playing news')
  })

  it.each(EXAMPLES)("keep a provider's name as text, in %s", async (name) => {
    const displayName = '<b>A&E</b> {{ 1 }} "Télé"'
    const { url } = await serveExample(name, { providers: [{ id: 'odd', displayName }] })
    const page = await (await newProfile()).open(url)
    await press(page, 'Sign in')
    expect(await page.getByRole('listitem').innerText()).toBe(displayName)
  })

  it("sign in again at once after Back on the provider's page loads the app afresh", async () => {
    // Until the service has answered once, the page cannot tell Back from a login that worked.
    const script = `settings.inspect = ({ snapshot }) =>
      snapshot?.machine?.id === 'confirmation' && snapshot.value === 'waiting' && (document.title = 'no profile')`
    const { url, count } = await serveExample('dom', { script })
    const { open, context } = await newProfile()
    // With the app's timers held, only what needs no wait can happen.
    await context.clock.install()
    await context.clock.pauseAt(Date.now() + 600_000)
    const page = await open(url)
    await goToProvider(page)
    await page.goBack()
    await expect.poll(() => page.title()).toBe('no profile')

    await press(page, 'Sign in')
    await press(page, 'Log in as basic')
    await sees(page, SIGNED_IN)
    expect(count('sessions')).toBe(1)
  })
})

describe('the examples in Chromium with its back/forward cache', () => {
  const newProfile = useChromium({ backForwardCache: true })

  it("sign in again at once after Back on the provider's page restores the old page", async () => {
    const script = `${STAYS_FROZEN}
      addEventListener('pageshow', (event) => event.persisted && (document.title = 'restored'))`
    const { url } = await serveExample('react', { script })
    const page = await (await newProfile()).open(url)
    await goToProvider(page)
    await page.evaluate(() => history.back())
    await expect.poll(() => page.title()).toBe('restored')

    await press(page, 'Sign in')
    await sees(page, PROVIDER_LOGIN)
    await press(page, 'Log in as basic')
    await sees(page, SIGNED_IN)
  })
})
