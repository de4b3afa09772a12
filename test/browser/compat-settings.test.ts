import { describe, expect, it } from 'vitest'
import {
  commonScript,
  logIn,
  newProfile,
  open,
  pageWith,
  sandbox,
  serve,
  SIGNED_OUT,
  signedIn,
  site,
  valueIn,
} from './compat/sdk-pages.ts'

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
