import { serveSandbox } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { EXAMPLES } from '../../docs/examples/common/vite.ts'
import { STAYS_FROZEN, useChromium } from './chromium.ts'
import { buildExamples } from './examples/build.ts'
import { goToProvider, play, press, PROVIDER_LOGIN, sees, SIGNED_IN, SIGNED_OUT, signIn } from './examples/viewer.ts'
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
    await sees(page, 'Your CableVue package does not include "premium".')

    allowErrors(/status of 401/, /net::ERR_.*decisions\/authorize/)
    sandbox.expireAccessTokens()
    sandbox.fault({ endpoint: 'authorize', drop: 'request' })
    await press(page, 'Play news')
    await sees(page, /Playing news\.[^]*Media token: \S{32}…/)

    await press(page, 'Sign out')
    await sees(page, SIGNED_OUT)
    expect(sandbox.profiles()).toEqual([])
    expect(kinds).toEqual(new Set([adapter, 'document']))
  })

  it("stay signed in through a reload, with no request but the guide's", async () => {
    const { url, sandbox } = await serveExample('vue')
    const page = await (await newProfile()).open(url)
    await signIn(page)
    const asked = () => sandbox.requests.filter(({ endpoint }) => endpoint !== 'preauthorize')
    const before = asked().length
    await page.reload()
    await sees(page, SIGNED_IN)
    expect(asked()).toHaveLength(before)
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
    expect(tv.url()).toBe(`${url}watch/premium`)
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
    expect(await page.evaluate('calls')).toEqual([...once, ...once, 'call.preauthorize'])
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
    // A watch page plays as it loads.
    if (name === 'react') await sees(page, 'Playing news')
    await play(page, 'premium')
    await sees(page, 'does not include "premium"')
    expect(count('authorize')).toBe(name === 'react' ? 3 : 2)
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

  it('draw the sign-in before the client has loaded, in the lazy example', async () => {
    const { url } = await serveExample('lazy')
    const page = await (await newProfile()).open(url)
    await signIn(page)
    const held = []
    await page.route('**/*.js', async (route) =>
      (await (await route.fetch()).text()).includes('xstate.init') ? held.push(route) : route.continue(),
    )
    await page.reload({ waitUntil: 'commit' })
    await sees(page, SIGNED_IN)
    await expect.poll(() => held.length).toBeGreaterThan(0)
    expect(await page.getByRole('button').count()).toBe(0)
    await page.unroute('**/*.js')
    await page.reload()
    await press(page, 'Play news')
    await sees(page, 'Playing news')
  })

  it('search the picker, draw padlocks, and use a pass only for the title on screen, in React', async () => {
    const { url, sandbox } = await serveExample('react', { script: 'settings.tempPassIdentity = { email: "hash" }' })
    const page = await (await newProfile()).open(url)
    const padlocks = () => page.getByTitle('Locked').allInnerTexts()
    await expect.poll(padlocks).toHaveLength(3)
    for (const channel of ['movies', 'premium', 'movies', 'news']) await play(page, channel)
    await page.getByRole('searchbox').fill('PROMÓ')
    expect(await page.getByRole('listitem').allInnerTexts()).toEqual(['Promotional pass'])
    await press(page, 'Promotional pass')
    await sees(page, 'Playing news')
    expect(sandbox.passes()[0].resources).toEqual(['news'])

    await press(page, 'Sign out')
    await signIn(page)
    await expect.poll(padlocks).toEqual(['Play premium'])
  })

  it('give up a stream to another tab, and free it when that tab closes, in React', async () => {
    const script = 'var concurrency = { baseUrl: settings.baseUrl, applicationId: "sandbox-app" }'
    const { url, sandbox } = await serveExample('react', { script, streamLimit: 1 })
    const { open, context, allowErrors } = await newProfile()
    allowErrors(/status of (409|410)/)
    await context.clock.install()
    const first = await open(url)
    for (const button of ['Play news', 'CableVue', 'Log in as basic']) await press(first, button)
    await sees(first, 'Playing news')
    const second = await open(`${url}watch/movies`)
    await press(second, 'Stop the other device and watch here')
    await sees(second, 'Playing movies')
    await context.clock.fastForward(45_000)
    await sees(first, 'now playing on another device')
    expect(sandbox.streams()).toHaveLength(1)
    await second.goto('about:blank')
    await expect.poll(() => sandbox.requests.at(-1)).toMatchObject({ endpoint: 'endStream', status: 202 })
  })

  it("stay on a watch page after Back on the provider's page, in React", async () => {
    const { url, count } = await serveExample('react')
    const { open, context } = await newProfile()
    await context.clock.install()
    const page = await open(url)
    for (const button of ['Play news', 'CableVue']) await press(page, button)
    await sees(page, PROVIDER_LOGIN)
    await page.goBack()
    await expect
      .poll(() => page.clock.fastForward(3000).then(() => page.locator('body').innerText()))
      .toContain('not finished')
    expect([page.url(), count('sessions')]).toEqual([`${url}watch/news`, 1])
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
