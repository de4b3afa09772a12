import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { serveSandbox } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { PATIENCE_MS } from '../../browser/chromium.ts'
import { serveFiles } from '../../browser/site.ts'
import { openPage, unpackChromium } from './chromium-64.ts'
import { readScript } from './installed.ts'

beforeAll(unpackChromium)

/** The page's clock is the real one, but `skipTimers()` fires at once what it has pending. */
const CLOCK = `
  var timers = new Map(), fired = []
  var clock = {
    now: () => Date.now(),
    setTimeout(run, ms) {
      const fire = () => (clock.clearTimeout(id), fired.push(ms), run())
      const id = setTimeout(fire, ms)
      timers.set(id, fire)
      return id
    },
    clearTimeout: (id) => (clearTimeout(id), timers.delete(id)),
  }
  var skipTimers = () => Array.from(timers.values()).forEach((fire) => fire())`

const APP = `${CLOCK}
  var delegate = {
    displayProviderDialog: () => tv.setSelectedProvider('cablevue'),
    navigateToUrl: (url) => location.assign(url),
  }
  var tv = TveEnabler.createAccessEnabler(Object.assign({ clock, delegate }, settings))
  var ready = tv.setRequestor('EXAMPLE')
  tv.handleExternalURL(location.href)`

async function serveApp(options = {}) {
  let count = 0
  const headers = { 'access-control-allow-origin': '*' }
  const routes = ({ url }) => (new URL(url).pathname === '/count' ? Response.json(++count, { headers }) : undefined)
  const sandbox = await serveSandbox({ keyBits: 512, routes })
  const { baseUrl, softwareStatement } = sandbox
  const site = await serveFiles({
    '/library.js': readScript('tve-enabler.min.js'),
    '/': `<script src="/library.js"></script>
      <script>var settings = ${JSON.stringify({ baseUrl, softwareStatement, ...options })}; ${APP}</script>`,
  })
  onTestFinished(async () => void (await Promise.all([site.close(), sandbox.close()])))
  return { sandbox, site }
}

const TIME_OUT_MS = 15_000
const STATUS = 'tv.getSnapshot().status'
const LOGIN_BUTTON = "document.querySelector('button[value=basic]')"

describe('the script in Chromium 64', () => {
  it.each(['redirect', 'second-screen'])('signs in by %s, reloads, plays and logs out', async (flow) => {
    const { sandbox, site } = await serveApp({ flow })
    const { evaluate, eventually } = await openPage(site.origin)
    expect(await evaluate('navigator.userAgent')).toContain('Chrome/64.')

    await evaluate('void tv.getAuthentication()')
    if (flow === 'redirect') {
      await eventually(`!!${LOGIN_BUTTON}`).toBe(true)
      await evaluate(`${LOGIN_BUTTON}.click()`)
    } else {
      await eventually(STATUS).toBe('awaitingSecondScreen')
      sandbox.activate(await evaluate('tv.getSnapshot().code'))
    }
    await eventually(STATUS).toBe('signedIn')

    await evaluate('tv = undefined; location.reload()')
    await eventually(STATUS).toBe('signedIn')
    expect(await evaluate("tv.getAuthorization('news')")).toMatchObject({ resource: 'news', source: 'mvpd' })
    const denial =
      "tv.getAuthorization('premium').catch((error) => error instanceof TveEnabler.EntitlementError && error.code)"
    expect(await evaluate(denial)).toBe('authorization_denied_by_mvpd')

    await evaluate('void tv.logout()')
    await eventually(STATUS).toBe('signedOut')
    await expect.poll(sandbox.profiles, { timeout: PATIENCE_MS }).toEqual([])
  })

  it("asks the service, and not the browser's cache, on a page that Back has loaded", async () => {
    const { sandbox, site } = await serveApp()
    const url = `${sandbox.baseUrl}/count`
    site.files['/elsewhere'] = 'Elsewhere'
    site.files['/ask'] = `<script src="/library.js"></script>
      <script>var answer = TveEnabler.xhrHttp()({ method: 'GET', url: '${url}', headers: {} })</script>`
    const { evaluate, eventually } = await openPage(`${site.origin}/ask`)
    expect(await evaluate('answer')).toMatchObject({ body: '1' })
    await evaluate("location.assign('/elsewhere')")
    await eventually('location.pathname').toBe('/elsewhere')
    await evaluate('history.back()')
    await eventually('typeof answer').toBe('object')
    expect(await evaluate('answer')).toMatchObject({ body: '2' })
  })
})

describe('the drop-in in Chromium 64', () => {
  it("signs a page for Adobe's SDK 3 in by redirect, gives it a token and logs out", async () => {
    const { sandbox, site } = await serveApp()
    const { baseUrl, softwareStatement } = sandbox
    site.files['/compat.js'] = readScript('tve-enabler-compat.min.js')
    site.files['/'] = `<script>
        var tveEnablerSettings = ${JSON.stringify({ sdk: 3, baseUrl, softwareStatement })}
        var heard = {}
        function entitlementLoaded() { ae.setRequestor('EXAMPLE'); ae.checkAuthentication() }
        function displayProviderDialog() { ae.setSelectedProvider('cablevue') }
        function setAuthenticationStatus(status) { heard.status = status; if (status) ae.getAuthorization('news') }
        function setToken(resource, token) { heard.token = token }
      </script>
      <script src="/compat.js"></script>`
    const { evaluate, eventually } = await openPage(site.origin)
    await eventually('heard.status').toBe(0)
    await evaluate('ae.getAuthentication()')
    await eventually(`!!${LOGIN_BUTTON}`).toBe(true)
    await evaluate(`${LOGIN_BUTTON}.click()`)
    await eventually('heard.token').toMatch(/^<signatureInfo>.*news/s)

    await evaluate('ae.logout()')
    await eventually('[heard.status, typeof heard.token]').toEqual([0, 'undefined'])
    expect(sandbox.profiles()).toEqual([])
  })
})

describe('a GET that hangs in Chromium 64', () => {
  const dropInPage = ({ baseUrl, softwareStatement }) => `<script>${CLOCK}
      var tveEnablerSettings = Object.assign({ clock }, ${JSON.stringify({ sdk: 3, baseUrl, softwareStatement })})
      var ready = new Promise((resolve) => (window.setAuthenticationStatus = resolve))
      function entitlementLoaded() { ae.setRequestor('EXAMPLE'); ae.checkAuthentication() }
    </script>
    <script src="/compat.js"></script>`

  it.each([
    ['the script', '/'],
    ['the drop-in', '/drop-in'],
  ])('is answered at the first retry of %s', async (_, path) => {
    const { sandbox, site } = await serveApp()
    site.files['/compat.js'] = readScript('tve-enabler-compat.min.js')
    site.files['/drop-in'] = dropInPage(sandbox)
    sandbox.fault({ endpoint: 'configuration', hang: true })
    const asked = () => sandbox.requests.filter(({ endpoint }) => endpoint === 'configuration').length
    const { evaluate } = await openPage(site.origin + path)
    await expect.poll(asked, { timeout: PATIENCE_MS }).toBe(1)

    // Behind a request that was not aborted, the retry would wait for longer than its own time-out.
    await evaluate('skipTimers()')
    await evaluate('ready')
    expect((await evaluate('fired')).filter((ms) => ms === TIME_OUT_MS)).toHaveLength(1)
  })
})

describe('the remote script in Chromium 64', () => {
  it("signs in, reloads, plays and logs out with the browser's own requests, storage and timers", async () => {
    const routes = (request) =>
      new URL(request.url).pathname.startsWith('/tve/') ? gateway.fetch(request, { ip: '127.0.0.1' }) : undefined
    const sandbox = await serveSandbox({ keyBits: 512, routes })
    const { baseUrl, softwareStatement } = sandbox
    const site = await serveFiles({
      '/remote.js': readScript('tve-enabler-remote.min.js'),
      '/': `<script src="/remote.js"></script>
        <script>
          var tv = TveEnablerRemote.connectAccessEnabler({ gatewayUrl: '${baseUrl}/tve', flow: 'second-screen' })
          tv.setRequestor('EXAMPLE')
        </script>`,
    })
    onTestFinished(async () => void (await Promise.all([site.close(), sandbox.close()])))
    const gateway = createGateway({
      ...{ baseUrl, softwareStatement, domainName: 'example.tv', requestorIds: ['EXAMPLE'], basePath: '/tve' },
      ...{ origins: [site.origin], redirectUrls: [`${site.origin}/`], store: memoryGatewayStore() },
    })

    const { evaluate, eventually } = await openPage(site.origin)
    await evaluate("tv.getAuthentication(); tv.setSelectedProvider('cablevue')")
    await eventually(STATUS).toBe('awaitingSecondScreen')
    sandbox.activate(await evaluate('tv.getSnapshot().code'))
    await eventually(STATUS).toBe('signedIn')

    await evaluate('tv = undefined; location.reload()')
    await eventually(STATUS).toBe('signedIn')
    expect(await evaluate("tv.getAuthorization('news')")).toMatchObject({ resource: 'news' })
    await evaluate('void tv.logout()')
    await eventually(STATUS).toBe('signedOut')
    expect(sandbox.profiles()).toEqual([])
  })
})
