import { readFileSync } from 'node:fs'
import { serveSandbox } from 'tve-enabler/sandbox'
import { verifyMediaToken } from 'tve-enabler/tokens'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { serveArrival } from './compat/arrival.ts'
import { STAYS_FROZEN, useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

const COOKBOOK = readFileSync(new URL('compat/cookbook.html', import.meta.url), 'utf8')
const MARKUP = '<img src=x onerror="hacked=1"> & </displayName>]]> Télé 📺'
const SIGNED_OUT = [0, 'User Not Authenticated Error']
const IN_A_FRAME = `mvpdConfig: { cablevue: { iFrameRequired: true, iFrameWidth: 500, iFrameHeight: 420 } }`

const newProfile = useChromium({ backForwardCache: true })
let sandbox
let site
let isolatesLogin = false

beforeAll(async () => {
  sandbox = await serveSandbox({
    keyBits: 1024,
    providers: [
      { id: 'cablevue', displayName: 'CableVue' },
      { id: 'odd&"<id>', displayName: `${MARKUP}\u0001` },
    ],
    async routes(request, { fetch }) {
      if (!isolatesLogin || !request.url.includes('/provider/login')) return
      const response = await fetch(request)
      response.headers.set('cross-origin-opener-policy', 'same-origin')
      return response
    },
  })
  site = await serveFiles({ '/sdk.js': await bundleScriptTag('tve-enabler-compat.min.js'), '/blank': '<p>' })
})
afterAll(() => Promise.all([sandbox?.close(), site?.close()]))

const sdkUrl = (query = '') => `/sdk.js?baseUrl=${sandbox.baseUrl}${query}`
const click = (page, name) => page.getByRole('button', { name, exact: true }).click()
const sees = (page, text) => page.getByText(text, { exact: true }).waitFor()
const statuses = (page) => page.evaluate('statuses')

function serve(html) {
  const path = `/page-${Object.keys(site.files).length}`
  site.files[path] = html
  return site.origin + path
}

/** The cookbook's page, with `script` run before it starts. */
async function openCookbook(script = '', query = '') {
  const html = COOKBOOK.replace('SDK_URL', sdkUrl(query)).replace('SOFTWARE_STATEMENT', sandbox.softwareStatement)
  const { open, allowErrors } = await newProfile()
  // Chromium says this of the sandbox's pages when they are in an iframe.
  allowErrors(/^Blocked autofocusing/)
  const page = await open(serve(html.replace('</body>', `<script>${script}</script></body>`)))
  await sees(page, 'Signed out')
  return page
}

async function chooseInPopup(page, button = 'Sign in') {
  await click(page, button)
  const [popup] = await Promise.all([page.waitForEvent('popup'), click(page, 'CableVue')])
  await popup.getByRole('button', { name: 'Log in as basic' }).waitFor()
  return popup
}

/** By script, because Playwright fails a click whose window closes before the click is reported done. */
const logInThere = (frame) =>
  frame.getByRole('button', { name: 'Log in as basic' }).evaluate((button) => void setTimeout(() => button.click(), 20))

describe("a page written from Adobe's cookbook", () => {
  it('signs in, plays and signs out', async () => {
    const page = await openCookbook()
    const origins = new Set()
    page.context().on('request', (request) => origins.add(new URL(request.url()).origin))
    await click(page, 'Sign in')
    await click(page, 'CableVue')
    await click(page, 'Log in as basic')
    await sees(page, 'Signed in with cablevue')
    expect(await statuses(page)).toEqual([[1, '']])

    await click(page, 'Watch news')
    await sees(page, 'Playing news')
    const check = { publicKey: sandbox.publicKey, requestorId: 'EXAMPLE', resource: 'news' }
    expect((await verifyMediaToken(await page.evaluate('mediaToken'), check)).status).toBe('VALID_TOKEN')
    await click(page, 'Watch sports')
    await sees(page, 'Your CableVue package does not include "sports".')

    const held = sandbox.profiles().length
    await click(page, 'Sign out')
    await sees(page, 'Taking you back to the app.')
    await sees(page, 'Signed out')
    expect(sandbox.profiles()).toHaveLength(held - 1)
    expect(origins).toEqual(new Set([site.origin, sandbox.baseUrl]))
  })

  it('catches up with the login when Back restores the page from before it', async () => {
    const page = await openCookbook(`
      ${STAYS_FROZEN}
      addEventListener('pageshow', (event) => (restored = event.persisted))`)
    await click(page, 'Sign in')
    await click(page, 'CableVue')
    await click(page, 'Log in as basic')
    await sees(page, 'Signed in with cablevue')
    await page.evaluate('history.go(-2)')
    await expect.poll(() => page.evaluate('restored').catch(() => {})).toBe(true)
    await expect.poll(() => statuses(page)).toEqual([SIGNED_OUT, [1, '']])
  })

  it.each([
    ['restores the page', STAYS_FROZEN],
    [
      'loads the page anew',
      `addEventListener('unload', function () {}); navigator.locks.request('no-cache', () => new Promise(() => {}))`,
    ],
  ])('offers the picker again when Back %s, and then plays what was asked for', async (_, script) => {
    const page = await openCookbook(`addEventListener('pageshow', (event) => (restored = event.persisted)); ${script}`)
    await click(page, 'Watch news')
    await click(page, 'CableVue')
    await sees(page, 'Log in as basic')
    const asked = sandbox.requests.length
    await page.evaluate('history.back()')
    await expect.poll(() => page.evaluate('restored').catch(() => {})).toBe(script === STAYS_FROZEN)
    await expect.poll(() => page.evaluate('!!ae')).toBe(true)
    await page.evaluate(`ae.getAuthorization('news')`)
    await expect.poll(() => page.evaluate(`document.querySelectorAll('#picker button').length`)).toBe(2)
    // The login is still open, so Back asks about it. It does not wait out the five requests that confirm a return.
    expect(sandbox.requests.slice(asked).filter(({ endpoint }) => endpoint === 'profileForCode').length).toBeLessThan(5)
    await page.evaluate(`document.querySelector('#picker button').click()`)
    await click(page, 'Log in as basic')
    await sees(page, 'Playing news')
  })
})

describe('with no reload', () => {
  // As in Adobe's sample, the popup starts on another origin.
  const IN_A_POPUP = `
    requestorOptions = { backgroundLogin: true, backgroundLogout: true }
    openLoginWindow = function () { window.open(location.origin.replace('127.0.0.1', 'localhost') + '/blank', 'mvpdwindow') }`

  it("logs in through the page's popup, and out through a hidden iframe", async () => {
    const page = await openCookbook(IN_A_POPUP)
    const popup = await chooseInPopup(page, 'Watch news')
    await logInThere(popup)
    await sees(page, 'Playing news')
    await expect.poll(() => page.context().pages()).toHaveLength(1)

    await click(page, 'Sign out')
    await sees(page, 'Signed out')
    expect(await statuses(page)).toEqual([SIGNED_OUT, [1, ''], [0, '']])
    expect(await page.locator('iframe').count()).toBe(0)
  })

  it.each([
    ['a popup that is still empty', `window.open('', 'mvpdwindow')`],
    ['a popup that shows a page of this site', `window.open('/blank', 'mvpdwindow')`],
    ['an iframe', `(createIFrame(500, 420), frames.mvpdframe)`],
  ])("reaches the provider in %s, as another site's page arrives there", async (kind, open) => {
    const isFrame = kind === 'an iframe'
    const arrival = await serveArrival()
    const page = await openCookbook(`requestorOptions = { backgroundLogin: true, ${isFrame ? IN_A_FRAME : ''} }`)
    await page.evaluate(`loginWindow = ${open}; createIFrame = undefined`)
    await expect.poll(() => page.evaluate('loginWindow.location.pathname')).toMatch(/blank$/)
    // The drop-in reads `closed` just before it loads the login, so the page is made busy at the worst moment.
    await page.evaluate(`
      loginWindow.location.href = '${arrival.url}'
      void Object.defineProperty(loginWindow, 'closed', {
        configurable: true,
        get() {
          Object.defineProperty(loginWindow, 'closed', { value: false })
          ${arrival.beBusyUntilItRuns}
          return false
        },
      })`)
    await page.evaluate(`ae.getAuthorization('news')`)
    await sees(page, 'CableVue')
    await page.evaluate(`document.querySelector('#picker button').click()`)
    await expect.poll(arrival.hasRun).toBe(true)
    await logInThere(isFrame ? page.frameLocator('iframe') : page.context().pages()[1])
    await sees(page, 'Playing news')
  })

  it("logs in when the provider's page cuts the popup off from its opener", async ({ onTestFinished }) => {
    isolatesLogin = true
    onTestFinished(() => void (isolatesLogin = false))
    const page = await openCookbook(IN_A_POPUP)
    const popup = await chooseInPopup(page, 'Watch news')
    expect(await popup.evaluate('opener')).toBeNull()
    await logInThere(popup)
    await sees(page, 'Playing news')
    expect(await statuses(page)).toEqual([SIGNED_OUT, [1, '']])
  })

  it("logs in through the page's iframe, after a first try was closed", async () => {
    const page = await openCookbook(`requestorOptions = { backgroundLogin: true, ${IN_A_FRAME} }`, '&returnUrl=/blank')
    const frame = page.frameLocator('iframe[width="500"][height="420"]')
    await click(page, 'Sign in')
    await click(page, 'CableVue')
    await sees(frame, 'Log in as basic')
    await click(page, 'Close')
    await click(page, 'Sign in')
    await click(page, 'CableVue')
    await logInThere(frame)
    await sees(page, 'Signed in with cablevue')
    expect(await statuses(page)).toEqual([SIGNED_OUT, [0, 'Provider not Selected Error'], [1, '']])
    expect(await page.locator('#login *').count()).toBe(0)
  })

  it.each([
    ['removes an iframe that createIFrame made', '', 0],
    [
      "leaves an iframe of the page's markup",
      `createIFrame = undefined; document.getElementById('login').innerHTML = '<iframe name="mvpdframe"></iframe>'`,
      1,
    ],
  ])('%s, when the page has no destroyIFrame', async (_, script, left) => {
    const options = `requestorOptions = { backgroundLogin: true, ${IN_A_FRAME} }`
    const page = await openCookbook(`${options}; destroyIFrame = undefined; ${script}`)
    await click(page, 'Sign in')
    await click(page, 'CableVue')
    await logInThere(page.frameLocator('iframe'))
    await sees(page, 'Signed in with cablevue')
    expect(await page.locator('iframe').count()).toBe(left)
  })
})

describe('with a reload', () => {
  it('logs in through an iframe', async () => {
    const page = await openCookbook(`requestorOptions = { ${IN_A_FRAME} }; location.hash = 'player'`)
    await click(page, 'Watch news')
    await click(page, 'CableVue')
    await logInThere(page.frameLocator('iframe'))
    await sees(page, 'Playing news')
    expect([await statuses(page), new URL(page.url()).hash]).toEqual([[[1, '']], '#player'])
  })

  it('logs in through a popup whose closing the page takes for a cancel', async () => {
    const page = await openCookbook(`
      requestorOptions = { ${IN_A_FRAME} }
      createIFrame = undefined
      openLoginWindow = function (provider) {
        var popup = window.open('', 'mvpdframe', 'width=' + provider.width + ',height=' + provider.height)
        setInterval(function () { if (popup.closed) ae.setSelectedProvider(null) }, 1)
      }`)
    await logInThere(await chooseInPopup(page))
    await sees(page, 'Signed in with cablevue')
    expect(await statuses(page)).toEqual([[1, '']])
  })
})

describe("a provider's text", () => {
  it.each([
    ['document', 'xml'],
    ['text', `new DOMParser().parseFromString(xml, 'text/xml')`],
  ])('stays text when setConfig gets a %s', async (configAs, toDocument) => {
    const page = await openCookbook(`function setConfig(xml) { config = ${toDocument} }`, `&configAs=${configAs}`)
    const fields = await page.evaluate(() => {
      const { children } = window.config.getElementsByTagName('mvpd')[1]
      return [window.config instanceof XMLDocument, ...Array.from(children, (node) => node.textContent).slice(0, 2)]
    })
    expect(fields).toEqual([true, 'odd&"<id>', `${MARKUP}\ufffd`])
  })

  it('stays text in the default picker, which works by keyboard', async () => {
    const page = await openCookbook('displayProviderDialog = undefined')
    const list = page.getByRole('dialog').getByRole('combobox')
    await click(page, 'Sign in')
    await list.waitFor()
    expect(await list.locator('option').allTextContents()).toEqual(['CableVue', `${MARKUP}\u0001`])
    expect(await page.locator('img').count()).toBe(0)
    await page.keyboard.press('Escape')
    await expect.poll(() => statuses(page)).toContainEqual([0, 'Provider not Selected Error'])

    await page.keyboard.press('Enter')
    await list.waitFor()
    for (const key of ['ArrowDown', 'Tab', 'Enter']) await page.keyboard.press(key)
    await click(page, 'Log in as basic')
    await sees(page, 'Signed in with odd&"<id>')
  })
})

describe('the script tag', () => {
  const loadLate = (setUp) => `<body><script>
    var script = document.createElement('script')
    script.src = '/sdk.js'
    ${setUp}
    script.onload = function () {
      window.setAuthenticationStatus = function (_, errorCode) { document.body.textContent = errorCode }
      window.entitlementLoaded = function () {
        var ae = new Adobe.AccessEnabler('${sandbox.softwareStatement}')
        ae.setRequestor('EXAMPLE', window.endpoints)
        ae.checkAuthentication()
      }
    }
    addEventListener('load', function () { document.head.appendChild(script) })
  </script>`

  it.each([
    ['a data attribute', () => `script.setAttribute('data-base-url', ' ${sandbox.baseUrl}/ ')`],
    ["setRequestor's endpoints", () => `endpoints = ['${sandbox.baseUrl}/adobe-services']`],
  ])('finds callbacks defined in its onload, and the service by %s', async (_, setUp) => {
    const registered = sandbox.registrations().length
    await sees(await (await newProfile()).open(serve(loadLate(setUp()))), 'User Not Authenticated Error')
    expect(sandbox.registrations()).toHaveLength(registered + 1)
  })

  it('makes no request when no service is named, and says so', async () => {
    const { open, problems } = await newProfile()
    await sees(await open(serve(loadLate(''))), 'Internal Error')
    await expect.poll(() => problems).toHaveLength(2)
    expect(problems.splice(0)).toEqual([
      expect.stringMatching(/No service is named/),
      expect.stringMatching(/No requestor/),
    ])
  })
})
