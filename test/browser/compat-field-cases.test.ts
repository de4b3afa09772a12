import { serveSandbox } from 'tve-enabler/sandbox'
import { verifyMediaToken } from 'tve-enabler/tokens'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

const SIGNED_OUT = [0, 'User Not Authenticated Error']
const SIGNED_IN = [1, '']
const WITH_AND_WITHOUT = ['', '&sdk=4']
const DAY = 86_400_000

const newProfile = useChromium()
let sandbox
let site

beforeAll(async () => {
  sandbox = await serveSandbox({ keyBits: 1024, providers: ['cablevue', 'fiberline'], lifetimes: { profile: DAY } })
  site = await serveFiles({ '/sdk.js': await bundleScriptTag('tve-enabler-compat.min.js') })
})
afterAll(() => Promise.all([sandbox?.close(), site?.close()]))

function serve(html) {
  const path = `/page-${Object.keys(site.files).length}`
  site.files[path] = `<!doctype html><title>A page for Adobe's SDK</title><body>${html}`
  return site.origin + path
}

/** What each page has: a record of its callbacks, a picker, and a start. A test's own script replaces parts of it. */
const commonScript = () => `<script>
  var statuses = [], tokens = []
  function setAuthenticationStatus(status, errorCode) { statuses.push([status, errorCode]); onStatus(status) }
  function onStatus() {}
  function setToken(resource, token) { tokens.push({ resource: resource, token: token }) }
  function displayProviderDialog(providers) {
    document.querySelectorAll('button').forEach(function (button) { button.remove() })
    providers.forEach(function (provider) {
      var button = document.body.appendChild(document.createElement('button'))
      button.textContent = provider.ID
      button.onclick = function () { api.setSelectedProvider(provider.ID) }
    })
  }
  function findApi() { return new Adobe.AccessEnabler('${sandbox.softwareStatement}') }
  function entitlementLoaded() {
    window.api = findApi()
    api.setRequestor('EXAMPLE')
    api.checkAuthentication()
  }
</script>`

const pageWith = (settings, script = '') =>
  serve(
    `<script src="/sdk.js?baseUrl=${sandbox.baseUrl}${settings}"></script>${commonScript()}<script>${script}</script>`,
  )

const click = (page, name) => page.getByRole('button', { name, exact: true }).click()
/** The page may be between two documents. */
const valueIn = (page, expression) => expect.poll(() => page.evaluate(expression).catch(() => {}))

async function logIn(page, call = 'api.getAuthentication()', providerId = 'cablevue') {
  await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
  await page.evaluate(call)
  await click(page, providerId)
  await click(page, 'Log in as basic')
  await valueIn(page, 'statuses').toEqual([SIGNED_IN])
  return page
}

const open = async (url) => (await newProfile()).open(url)
const signedIn = async (url) => logIn(await open(url))

/** Resolves once a later call has been answered, so that whatever was due before it has come. */
const quiet = (page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => [
        (window.preauthorizedResources = resolve),
        window.api.checkPreauthorizedResources(['news'], false),
      ]),
  )

describe("a link that puts settings in the page's URL", () => {
  // The first is what jQuery's getScript does with a script of the page's own origin.
  const LOADERS = {
    'as the text of a script element': `fetch('/sdk.js?sdk=4').then((response) => response.text()).then((text) => {
      document.head.appendChild(Object.assign(document.createElement('script'), { text })).remove()
    })`,
    'by eval': `var request = new XMLHttpRequest(); request.open('GET', '/sdk.js', false); request.send(); (0, eval)(request.responseText)`,
    'as a module': `import('/sdk.js')`,
    'by a tag with no query': `document.head.appendChild(Object.assign(document.createElement('script'), { src: '/sdk.js' }))`,
  }
  /** The site's own server stands for the service that the link names, so that a request to it can be seen. */
  const linked = () => `${site.origin}/elsewhere`
  const query = () => `?baseUrl=${linked()}&domainName=linked.example&softwareStatement=linked&sdk=2&configAs=linked`

  async function openWatched(url) {
    const profile = await newProfile()
    const calls = []
    profile.context.on(
      'request',
      (request) => /\/(o\/client|api\/v2)\//.test(request.url()) && calls.push(request.url()),
    )
    return { ...profile, calls, page: await profile.open(url) }
  }

  async function expectNoService(url) {
    const { page, problems, calls } = await openWatched(url)
    await valueIn(page, 'statuses').toEqual([[0, 'Internal Error']])
    await expect.poll(() => problems).toHaveLength(2)
    expect(problems.splice(0)[0]).toMatch(/No service is named.*tveEnablerSettings/)
    expect(calls).toEqual([])
  }

  it.each(Object.entries(LOADERS))('changes nothing when the script is run %s', async (_, load) => {
    const settings = `window.tveEnablerSettings = { baseUrl: '${sandbox.baseUrl}' }`
    const { page, calls } = await openWatched(serve(`${commonScript()}<script>${settings}; ${load}</script>`) + query())
    await logIn(page)
    expect(new Set(calls.map((url) => new URL(url).origin))).toEqual(new Set([sandbox.baseUrl]))
    expect(await page.evaluate(`'ae' in window`)).toBe(false)
  })

  it('names no service for a page that has named none', () =>
    expectNoService(serve(`${commonScript()}<script>${LOADERS['as the text of a script element']}</script>`) + query()))

  it("names none either by markup in the page, such as a visitor's comment", () =>
    expectNoService(
      serve(`
        <object name="currentScript" data-base-url="${linked()}"></object>
        <form id="tveEnablerSettings"><input name="baseUrl" value="${linked()}"></form>
        ${commonScript()}<script src="/sdk.js"></script>`),
    ))

  it("yields to the script's own URL, then its attributes, then the global", async () => {
    const page = await open(
      serve(`
        <script>var tveEnablerSettings = { baseUrl: '${linked()}', sdk: 4, softwareStatement: '${sandbox.softwareStatement}' }</script>
        <script src="/sdk.js?_=1&amp;amp;baseUrl=${sandbox.baseUrl}#top" data-base-url="${linked()}" data-sdk="3"></script>
        ${commonScript()}<script>function findApi() { return ae }</script>`) + query(),
    )
    await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
  })
})

describe('a page that looks for its own host in the configuration', () => {
  it.each([
    [
      'parses it as text, with sdk',
      '&sdk=4',
      `new DOMParser().parseFromString(typeof xml === 'string' ? xml : '', 'text/xml')`,
    ],
    ['reads it as a document, without', '', 'xml'],
  ])('finds the host and the providers when it %s, also after a reload', async (_, settings, toDocument) => {
    const script = `function setConfig(xml) {
      var texts = (selector) => Array.from(${toDocument}.querySelectorAll(selector), (node) => node.textContent)
      window.found = [texts('requestor > domains > domain'), texts('mvpds > mvpd > id')]
    }`
    const found = [
      ['example.tv', 'localhost', '127.0.0.1'],
      ['cablevue', 'fiberline'],
    ]
    const page = await open(pageWith(settings, script))
    await valueIn(page, 'found').toEqual(found)
    await page.reload()
    await valueIn(page, 'found').toEqual(found)
  })
})

describe('a page for SDK 2 or 3', () => {
  it.each([
    [2, 'ae'],
    [3, 'accessEnabler'],
  ])('with sdk=%i signs in and plays through the ready-made %s', async (sdk, name) => {
    const page = await signedIn(
      serve(`
        <script src="/sdk.js?sdk=${sdk}&baseUrl=${sandbox.baseUrl}" data-software-statement="
          ${sandbox.softwareStatement}
        "></script>
        ${commonScript()}<script>var ${name}; function findApi() { return ${name} }</script>`),
    )
    await page.evaluate(`${name}.getAuthorization('news')`)
    await valueIn(page, 'tokens').toMatchObject([{ resource: 'news' }])
  })
})

describe("a page whose backend expects the token's XML", () => {
  it('gets it, with its signature intact', async () => {
    const resource = 'Télé 📺'
    const page = await signedIn(pageWith('&sdk=4'))
    await page.evaluate(`api.getAuthorization('${resource}')`)
    await valueIn(page, 'tokens[0].token').toMatch(/^<signatureInfo>/)
    const check = { publicKey: sandbox.publicKey, requestorId: 'EXAMPLE', resource }
    expect((await verifyMediaToken(await page.evaluate('tokens[0].token'), check)).status).toBe('VALID_TOKEN')
  })
})

describe('a page that picks its resource from the tracking data', () => {
  it.each(WITH_AND_WITHOUT)('authorizes that resource on status 1, with %j', async (settings) => {
    const script = `
      var resource = 'news'
      function sendTrackingData(type, data) { if (type === 'authenticationDetection' && data[1] === 'cablevue') resource = 'movies' }
      function onStatus(status) { if (status) api.getAuthorization(resource) }`
    await valueIn(await signedIn(pageWith(settings, script)), 'tokens').toMatchObject([{ resource: 'movies' }])
  })
})

describe('a player that answers status 0 with getAuthentication', () => {
  const SCRIPT = `
    function onStatus(status) { if (!status) api.getAuthentication() }
    function selectedProvider(result) { window.state = result.AE_State }`

  it('stays on the programme when the sign-in expires', async () => {
    const page = await open(pageWith('&sdk=4', SCRIPT))
    await page.clock.install()
    await logIn(page)
    sandbox.dropProfiles()
    await page.clock.fastForward(DAY + 60_000)
    await valueIn(page, 'api.getSelectedProvider(), state').toBe('User Not Authenticated')
    expect(await page.evaluate('statuses')).toEqual([SIGNED_IN])
  })

  it("lets the viewer come back from the provider's page, to the picker", async () => {
    const page = await signedIn(pageWith('&sdk=4', SCRIPT))
    sandbox.dropProfiles()
    // Playwright's clock would also hide from the page that it was reached by Back.
    await page.addInitScript(`{ const now = Date.now; Date.now = () => now() + ${2 * DAY} }`)
    await page.reload()
    await page.getByRole('button', { name: 'Log in as basic' }).waitFor()
    await page.goBack()
    await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
    await click(page, 'fiberline')
    await click(page, 'Log in as basic')
    await valueIn(page, 'statuses').toEqual([SIGNED_IN])
  })

  it('stays on the programme when another tab logs out', async () => {
    const page = await signedIn(pageWith('&sdk=4', SCRIPT))
    const other = await page.context().newPage()
    await other.goto(pageWith('&sdk=4'))
    await valueIn(other, 'statuses').toEqual([SIGNED_IN])
    await other.evaluate('api.logout()')
    await valueIn(other, 'statuses').toEqual([SIGNED_OUT])
    await valueIn(page, 'api.getSelectedProvider(), state').toBe('New User')
    expect(await page.evaluate('statuses')).toEqual([SIGNED_IN])
  })
})

describe('a page whose getAuthorization began the login, and that asks again when its player is ready', () => {
  it('gets one token', async () => {
    const page = await logIn(await open(pageWith('&sdk=4')), `api.getAuthorization('news')`)
    await quiet(page)
    await page.evaluate(`api.getAuthorization('news')`)
    await valueIn(page, 'tokens').not.toEqual([])
    await quiet(page)
    expect(await page.evaluate('tokens')).toMatchObject([{ resource: 'news' }])
  })
})

describe('a guide with an empty id in its list', () => {
  it.each(WITH_AND_WITHOUT)('unlocks the others, with %j', async (settings) => {
    const page = await signedIn(pageWith(settings, 'function preauthorizedResources(list) { window.unlocked = list }'))
    await page.evaluate(`api.checkPreauthorizedResources(['news', ''])`)
    await valueIn(page, 'unlocked').toEqual(['news'])
  })
})

describe('a page that leaves straight after logout', () => {
  const holdEveryLock = `navigator.locks.request = () => new Promise(() => {})`

  it.each([
    ['reloads', '', 'api.logout(); location.reload()'],
    ['reloads, with sdk', '&sdk=4', 'api.logout(); location.reload()'],
    ['goes elsewhere before the client has a lock', '', `${holdEveryLock}; api.logout(); location.search = '?home'`],
  ])('has the service hear of it when it %s', async (_, settings, leave) => {
    const page = await signedIn(pageWith(settings))
    const { deviceId } = sandbox.profiles().at(-1)
    await page.evaluate(`setTimeout(() => { ${leave} })`)
    await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
    await expect.poll(() => sandbox.profiles().filter((profile) => profile.deviceId === deviceId)).toEqual([])
  })
})

describe('a page that counts on logout to load it anew', () => {
  it('is loaded anew where the provider has no logout page', async () => {
    const page = await logIn(await open(pageWith('&sdk=4')), 'api.getAuthentication()', 'fiberline')
    await page.evaluate('api.logout()')
    await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
  })
})
