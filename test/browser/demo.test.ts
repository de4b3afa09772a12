import { readFile } from 'node:fs/promises'
import { request } from 'node:http'
import { importTrace } from 'tve-enabler/inspect'
import { encode } from 'uqr'
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest'
import { serveDemo } from '../../src/demo/serve.ts'
import { useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

const ALL_OFF = {
  offline: false,
  slow: false,
  throttled: false,
  expired: false,
  denied: false,
  lagging: false,
  limited: false,
}
const BASIC_PACKAGE = ['Sports, locked', 'Premium, locked']

let demo, origin
beforeAll(async () => {
  demo = await serveDemo({ port: 0 })
  origin = new URL(demo.url).origin
})
afterAll(() => demo?.close())
beforeEach(() => post('/demo/faults', ALL_OFF))

/** `fetch` would not let a test set `Host`. */
function post(path, body, headers = { origin }) {
  return new Promise((resolve, reject) => {
    const sent = request(origin + path, { method: 'POST', headers, agent: false }, async (response) =>
      resolve({ status: response.statusCode, text: (await response.toArray()).join('') }),
    )
    sent.on('error', reject).end(typeof body === 'string' ? body : JSON.stringify(body))
  })
}

const faults = async () => (await (await fetch(`${origin}/demo/settings`)).json()).faults

describe("the demo's server", () => {
  it.each([
    ['another origin', () => ({ origin: 'http://127.0.0.1:1' })],
    ['an opaque origin', () => ({ origin: 'null' })],
    ['no origin', () => ({})],
    ['a foreign name for its address', () => ({ origin: 'http://site.invalid', host: 'site.invalid' })],
  ])('takes no orders from %s', async (_, headers) => {
    expect((await post('/demo/faults', { offline: true }, headers())).status).toBe(403)
    expect((await post('/demo/stream', {}, headers())).status).toBe(403)
    expect(await faults()).toEqual(ALL_OFF)
  })

  it.each([
    ['{"slow":true,"__proto__":true}', 400, 'There is no switch "__proto__"'],
    ['{"slow":true,"offline":"yes"}', 400, '"offline" takes true or false'],
    ['[true]', 400, 'Send a JSON object'],
    ['{"slow":', 400, 'Send a JSON object'],
  ])('refuses %s and moves no switch', async (body, status, cause) => {
    expect(await post('/demo/faults', body)).toEqual({ status, text: expect.stringContaining(cause) })
    expect(await faults()).toEqual(ALL_OFF)
  })

  it('refuses a body past its limit, a forged token and a file that is not a page', async () => {
    expect((await post('/demo/faults', `{"slow":true}${' '.repeat(17_000)}`)).status).toBe(413)
    expect((await post('/demo/stream', { resource: 'news', mediaToken: 'forged' })).text).toMatch(/INVALID_TOKEN/)
    expect((await fetch(`${origin}/demo/..%2Fserve.ts`)).status).toBe(404)
  })
})

describe('the demo in a browser', () => {
  const newProfile = useChromium({ backForwardCache: true })
  const buttonOf = (area, name) => area.getByRole('button', { name, exact: true })
  const labelsOf = (locator) => locator.evaluateAll((nodes) => nodes.map((node) => node.ariaLabel))
  const padlocksOf = (device) => labelsOf(device.locator('.channel:not(:has(.play))'))
  const sees = (area, text) => area.getByText(text).first().waitFor()

  async function openDemo(options, prepare) {
    const profile = await newProfile({ viewport: { width: 1366, height: 768 }, ...options })
    await prepare?.(profile.context)
    const page = await profile.open(demo.url)
    const [phone, tv] = [page.locator('#phone'), page.locator('#tv')]
    await Promise.all([phone, tv].map((device) => buttonOf(device, 'Sign in').waitFor()))
    return {
      ...profile,
      page,
      phone,
      tv,
      browser: phone.frameLocator('.sheet iframe'),
      focused: () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent),
      async press(...keys) {
        for (const key of keys) await page.keyboard.press(key)
      },
      async flip(name) {
        await page.getByRole('switch', { name }).click()
        await page.locator('.switches[aria-busy=false]').waitFor()
      },
    }
  }

  async function signInOnPhone({ phone, browser }) {
    await buttonOf(phone, 'Sign in').click()
    await phone.getByRole('option', { name: 'CableVue' }).click()
    await buttonOf(browser, 'Log in as basic').click()
    await expect.poll(() => padlocksOf(phone)).toEqual(BASIC_PACKAGE)
  }

  it('signs the phone in, plays, survives a reload and signs out, by keyboard alone', async () => {
    const { page, phone, tv, browser, press, focused } = await openDemo()
    await press('Tab', 'Enter')
    await sees(phone, '1,000 providers')
    await page.locator('#charts .active[data-state$=".showingPicker"]').waitFor()
    await press('Escape')
    await expect.poll(focused).toBe('News, locked')

    await press('Enter')
    await expect.poll(focused).toBe('Search providers')
    await press('ArrowDown', 'Enter')
    await sees(browser, 'Log in to SkyBand')
    await browser.locator('button:focus').waitFor()
    await press('Enter')
    await sees(phone, 'The server verified the media token.')
    await press('Escape')
    await expect.poll(() => padlocksOf(phone)).toEqual(BASIC_PACKAGE)
    await press('Tab', 'Enter')
    await sees(phone, 'Your SkyBand package does not include "sports".')

    await page.reload()
    await expect.poll(() => padlocksOf(phone)).toEqual(BASIC_PACKAGE)
    expect(await padlocksOf(tv)).toHaveLength(6)
    await press('Tab', 'Enter')
    await buttonOf(phone, 'Sign in').waitFor()
    expect(await padlocksOf(phone)).toHaveLength(6)
  })

  it('activates the TV from the phone, with the remote, and exports a trace without the code', async () => {
    const { page, phone, tv, browser, press, focused } = await openDemo()
    await tv.getByRole('button', { name: 'News' }).focus()
    const visited = []
    for (const key of ['Right', 'Down', 'Right', 'Right', 'Up', 'Up']) {
      await press(`Arrow${key}`)
      visited.push((await focused()).replace(', locked', ''))
    }
    expect(visited).toEqual(['Sports', 'Kids', 'Comedy', 'Comedy', 'Nature', 'Sign in'])
    await press('Enter')

    const code = await tv.locator('output').textContent()
    const modules = (await tv.locator('.qr path').getAttribute('d')).match(/\d+ \d+/g)
    const { data } = encode(`${origin}/activate?code=${code}`, { border: 4 })
    expect(modules).toEqual(data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `${x} ${y}` : []))))
    const countdown = await tv.getByRole('timer').textContent()
    expect(countdown).toMatch(/^Expires in (30:00|29:\d\d)$/)
    await expect.poll(() => tv.getByRole('timer').textContent()).not.toBe(countdown)

    await press('Enter')
    expect(await phone.getByLabel('The code on your TV').inputValue()).toBe(code)
    await press('Enter')
    await phone.getByRole('option', { name: 'FiberLine' }).click()
    await buttonOf(browser, 'Log in as premium').click()
    await sees(browser, 'Look at your TV')
    await tv.getByRole('button', { name: 'Premium, unlocked' }).waitFor()
    await press('Escape', 'ArrowDown', 'Enter')
    await sees(tv, 'Premium: Last Orbit')

    const [download] = await Promise.all([page.waitForEvent('download'), buttonOf(page, 'Export').click()])
    const exported = await readFile(await download.path(), 'utf8')
    expect(importTrace(exported).charts.map(({ id }) => id)).toContain('second-screen')
    expect(exported).not.toContain(code)

    const file = (text) => ({ name: 'tv.json', mimeType: 'application/json', buffer: Buffer.from(text) })
    const charts = page.locator('#charts')
    await charts.locator('input[type=file]').setInputFiles(file(exported.slice(0, -50)))
    await sees(charts, 'Could not open tv.json. The trace is cut off')
    await charts.locator('input[type=file]').setInputFiles(file(exported))
    await sees(charts, 'Showing tv.json.')
    await charts.getByRole('option', { name: 'second-screen start' }).click()
    await charts.locator('.active[data-state="second-screen"]').waitFor()
  })

  it('activates the TV from a second browser, after a typing slip and Back', async () => {
    const { tv } = await openDemo()
    await buttonOf(tv, 'Sign in').click()
    const code = await tv.locator('output').textContent()
    const other = await newProfile()
    other.allowErrors(/status of 400/)
    const page = await other.open(`${origin}/activate?code=AAAAAAA`)
    await buttonOf(page, 'Continue').click()
    await sees(page, 'That code is wrong or has expired.')

    async function enterCode() {
      await page.getByLabel('The code on your TV').fill(` ${code.slice(0, 3)}-${code.slice(3)} `.toLowerCase())
      await page.keyboard.press('Enter')
    }
    await enterCode()
    await page.getByRole('option', { name: 'CableVue' }).click()
    await sees(page, 'Log in to CableVue')
    await page.goBack({ waitUntil: 'commit' })
    await enterCode()
    await buttonOf(page, 'Log in as basic').click()
    await page.waitForURL(`${origin}/activated`)
    await expect.poll(() => padlocksOf(tv)).toEqual(BASIC_PACKAGE)
  })

  it('shows each fault to the viewer, and plays again once it is over', async () => {
    const view = await openDemo()
    const { page, phone, tv, browser, flip } = view
    const play = () => phone.getByRole('button', { name: 'News' }).click()
    view.allowErrors(/status of (400|401|429)/, /net::ERR_/)
    await signInOnPhone(view)
    // The client waits for seconds between retries.
    await page.clock.install()
    async function failsWith(text) {
      await play()
      const notice = () => phone.getByRole('alert').textContent()
      await expect.poll(() => page.clock.fastForward(1000).then(notice)).toContain(text)
    }

    for (const [fault, text] of Object.entries({
      Denied: 'does not include',
      Throttled: 'busy',
      Offline: 'cannot connect',
    })) {
      await flip(fault)
      await failsWith(text)
      await flip(fault)
      expect(await buttonOf(phone, 'Sign out').isVisible()).toBe(true)
    }

    await buttonOf(tv, 'Sign in').click()
    await tv.locator('output').waitFor()
    await flip('Expired')
    await page.clock.fastForward(3000)
    await sees(tv, 'has expired')
    await flip('Expired')
    await play()
    await buttonOf(browser, 'Log in as basic').click()
    await buttonOf(phone, 'Back to the guide').click()

    await flip('Slow')
    const [answer] = await Promise.all([page.waitForResponse(/decisions\/authorize/), play()])
    expect(answer.request().timing().responseStart).toBeGreaterThan(1900)
    await sees(phone, 'The server verified the media token.')
  })

  it('lets two devices compete for one stream, and tells each what happened', async () => {
    const view = await openDemo()
    const { phone, tv, browser, flip, allowErrors } = view
    allowErrors(/status of (409|410)/)
    await flip('Limited')
    await tv.getByRole('button', { name: 'Nature' }).click()
    await buttonOf(tv, 'Scan with the phone').click()
    await buttonOf(phone, 'Continue').click()
    await phone.getByRole('option', { name: 'CableVue' }).click()
    await buttonOf(browser, 'Log in as basic').click()
    await sees(tv, 'Nature: Reef Life')
    await buttonOf(phone, 'Close').click()

    await signInOnPhone(view)
    await phone.getByRole('button', { name: 'News' }).click()
    await buttonOf(phone, 'Stop Nature on the TV').click()
    await sees(phone, 'News: World Report')
    await sees(tv, 'now playing on another device')
  })

  it('says why a sign-in ended', async () => {
    const view = await openDemo()
    view.allowErrors(/status of (401|403)/)
    await signInOnPhone(view)
    await view.flip('Expired')
    await buttonOf(view.phone, 'Refresh').click()
    await sees(view.phone, 'Your TV provider has ended this sign-in.')
  })

  it('leaves a login open after an early return, and plays its channel at the next launch', async () => {
    const { page, phone, browser, flip } = await openDemo()
    const sentence = () => page.locator('#charts .summary').first().textContent()
    await page.clock.install()
    await flip('Lagging')
    await phone.getByRole('button', { name: 'Nature' }).click()
    await phone.getByRole('option', { name: 'CableVue' }).click()
    await buttonOf(browser, 'Log in as basic').click()
    await expect.poll(() => page.clock.fastForward(1000).then(sentence)).toContain('the login was left open')
    await sees(phone, 'The sign-in was not finished.')

    await flip('Lagging')
    await buttonOf(page, 'Relaunch the apps').click()
    await sees(phone, 'Nature: Reef Life')
    await expect.poll(sentence).toMatch(/^Signed in with CableVue .* found it finished\.$/)
    await page.getByRole('searchbox').fill('loaded again')
    await sees(page, 'The app loaded again')
  })

  it("starts once it is online, and keeps the TV's code through an outage", async () => {
    await post('/demo/faults', { offline: true })
    const { context, open, allowErrors } = await newProfile({ viewport: { width: 1280, height: 800 } })
    allowErrors(/net::ERR_/)
    await context.clock.install()
    const page = await open(demo.url)
    const [tv, offline] = [page.locator('#tv'), page.getByRole('switch', { name: 'Offline' })]
    const inTime = (read) => expect.poll(() => page.clock.fastForward(1000).then(read))
    await inTime(() => buttonOf(tv, 'Try again').isVisible()).toBe(true)
    await offline.uncheck()
    await expect.poll(faults).toEqual(ALL_OFF)
    await buttonOf(tv, 'Try again').click()
    await buttonOf(tv, 'Sign in').click()
    const code = await tv.locator('output').textContent()

    await offline.check()
    await inTime(() => page.locator('#charts .summary').first().textContent()).toMatch(
      /the last \d+ polls got no answer/,
    )
    expect(await tv.getByRole('alert').textContent()).toContain('Keep this code')
    expect(await tv.locator('output').textContent()).toBe(code)
    const bottomOf = (area) => area.boundingBox().then(({ y, height }) => y + height)
    expect(await bottomOf(buttonOf(tv, 'Cancel'))).toBeLessThan(await bottomOf(tv.locator('.screen')))
    await offline.uncheck()
    await expect.poll(faults).toEqual(ALL_OFF)
    await inTime(() => tv.getByRole('alert').textContent()).toBe('')
    const phone = await (await newProfile()).open(`${origin}/activate?code=${code}`)
    await buttonOf(phone, 'Continue').click()
    await phone.getByRole('option', { name: 'Free preview' }).click()
    await sees(phone, 'This provider needs no login.')
    await inTime(() => tv.locator('.provider').textContent()).toBe('with Free preview')
  })

  it('finds any of 1,000 providers with few rows on the page, and fits a dark phone', async () => {
    const { page, phone, press } = await openDemo({ viewport: { width: 360, height: 740 }, colorScheme: 'dark' })
    await buttonOf(phone, 'Sign in').click()
    const [search, rows] = [phone.getByRole('combobox'), phone.getByRole('option')]
    await search.waitFor()
    expect(await rows.count()).toBe(30)
    await press(...Array(5).fill('PageDown'))
    expect(await phone.getByRole('option', { selected: true }).getAttribute('aria-posinset')).toBe('41')
    await rows.last().scrollIntoViewIfNeeded()
    await expect.poll(() => rows.count()).toBeGreaterThan(60)

    for (const [typed, found] of [
      [' TELECABLE ', ['Télécâble du Nord']],
      ['o’brien', ["O'Brien & Sons <HD>"]],
      ['cable willow harbor', ['Willow Harbor Cable']],
      ['(.*zz', []],
    ]) {
      await search.fill(typed)
      expect(await rows.allTextContents()).toEqual(found)
    }
    await sees(phone, 'No provider has that name.')
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
  })

  it.each([
    [1440, 900],
    [390, 844],
  ])('shows the device in use and the state that it is in together at %i by %i', async (width, height) => {
    const { page, phone, tv } = await openDemo({ viewport: { width, height } })
    const holds = (outer, inner) =>
      inner.x >= outer.x &&
      inner.y >= outer.y &&
      inner.x + inner.width <= outer.x + outer.width &&
      inner.y + inner.height <= outer.y + outer.height
    const boxOf = (selector) => page.locator(selector).boundingBox()
    for (const [device, control, sentence] of [
      [phone, phone.getByRole('combobox'), 'Choosing a provider for'],
      [tv, tv.locator('output'), 'Waiting for a code for'],
    ]) {
      await buttonOf(device, 'Sign in').click()
      await sees(page, sentence)
      await page.locator('.chart .active').first().waitFor()
      expect(holds(await boxOf('.devices'), await control.boundingBox())).toBe(true)
      for (const pane of ['.devices', '.canvas']) {
        expect(holds({ x: 0, y: 0, width, height }, await boxOf(pane))).toBe(true)
      }
      const state = page.locator('.chart .state.active').last()
      await expect.poll(async () => holds(await boxOf('.canvas'), await state.boundingBox())).toBe(true)
      expect(await page.locator('[role=tab] b').allTextContents()).not.toContain('logout')
    }
  })

  it("keeps the service's and the viewer's text as text", async () => {
    const markup = '"><img src=x><a href=x>'
    const { phone, open } = await openDemo({}, (context) =>
      context.route('**/configuration', (route) =>
        route.fulfill({ json: { requestor: { mvpds: [{ id: 'a', displayName: markup, logoUrl: 'javascript:x' }] } } }),
      ),
    )
    await buttonOf(phone, 'Sign in').click()
    expect(await phone.getByRole('option').textContent()).toBe(markup)
    expect(await phone.locator('img, a').count()).toBe(0)
    const page = await open(`${origin}/activate?code=${encodeURIComponent(markup)}`)
    expect(await page.getByLabel('The code on your TV').inputValue()).toBe(markup)
    expect(await page.locator('img, a').count()).toBe(0)
  })

  it("does not let another site's page move a switch", async () => {
    const site = await serveFiles({ '/': '<link rel="icon" href="data:,">' })
    const { open, allowErrors } = await newProfile()
    allowErrors(/status of 403/)
    const page = await open(site.origin)
    const send = (url) => fetch(url, { method: 'POST', mode: 'no-cors', body: '{"offline":true}' }).then(() => {})
    await page.evaluate(send, `${origin}/demo/faults`).finally(site.close)
    expect(await faults()).toEqual(ALL_OFF)
  })
})
