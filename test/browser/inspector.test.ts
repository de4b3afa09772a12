import { readFile } from 'node:fs/promises'
import { importTrace } from 'tve-enabler/inspect'
import { createRecorder, relay } from 'tve-enabler/recorder'
import { serveSandbox } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { newUser } from '../cli/harness.ts'
import { LARGE_TRACES } from '../inspect/large-traces.ts'
import { BACK_TO_CHROMIUM_53 } from '../platforms/chromium-53.ts'
import { useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

const FIRST_RELEASE = 'test/fixtures/trace-0.1.0.json'
const SECOND_RELEASE = 'test/fixtures/trace-second-release.json'

const newProfile = useChromium()

async function startInspector(...args) {
  const command = newUser().start(['inspect', '--json', ...args])
  return { ...command, ...JSON.parse(await command.prints(/^.*\n/)) }
}

async function openInspector(url, viewport = { width: 1440, height: 900 }) {
  const profile = await newProfile({ viewport, permissions: ['clipboard-read', 'clipboard-write'] })
  const page = await profile.open(url)
  return {
    ...profile,
    page,
    sentence: () => page.locator('.summary').textContent(),
    lines: () => page.locator('[role=option] > span').allTextContents(),
  }
}

const APP = `
  var recorder = TveEnablerRecorder.createRecorder({ storage: hasStorage ? sessionStorage : undefined })
  TveEnablerRecorder.relay(recorder, link)
  var tv = TveEnabler.createAccessEnabler(Object.assign({
    inspect: recorder.inspect,
    http: recorder.wrapHttp(TveEnabler.xhrHttp()),
    delegate: { navigateToUrl: (url) => location.assign(url) },
  }, settings))
  tv.setRequestor('EXAMPLE')
  tv.handleExternalURL(location.href)`

describe('a page that relays', () => {
  let scripts
  beforeAll(async () => {
    scripts = (await bundleScriptTag('tve-enabler.min.js')) + (await bundleScriptTag('tve-enabler-recorder.min.js'))
  })

  it.each([
    [
      'with storage, on the built-ins of the oldest TV',
      true,
      `${BACK_TO_CHROMIUM_53}; delete Request.prototype.signal`,
    ],
    ['with no storage', false, ''],
  ])('%s, is watched live through a whole redirect login', async (_, hasStorage, prelude) => {
    const { url, relayUrl, key } = await startInspector()
    const sandbox = await serveSandbox({ keyBits: 512 })
    const { baseUrl, softwareStatement } = sandbox
    const given = { hasStorage, link: { url: relayUrl, key, name: 'Lab TV' }, settings: { baseUrl, softwareStatement } }
    const site = await serveFiles({
      '/app.js': `${prelude};${scripts};Object.assign(self, ${JSON.stringify(given)});${APP}`,
      '/': `<script src="/app.js"></script>
        <button onclick="tv.getAuthentication()">Sign in</button>
        <button onclick="tv.setSelectedProvider('cablevue')">CableVue</button>`,
    })
    onTestFinished(async () => void (await Promise.all([site.close(), sandbox.close()])))
    const { page, sentence, lines } = await openInspector(url)
    await page.getByText('Waiting for a device').waitFor()
    expect(await page.locator('pre').textContent()).toContain(key)

    const device = await newProfile()
    const app = await device.open(site.origin)
    await expect.poll(sentence).toMatch(/^Signed out for/)
    expect(await page.locator('nav').textContent()).toBe('Lab TV 127.0.0.1 · live')
    await app.getByText('Sign in').click()
    await expect.poll(sentence).toMatch(/^Choosing a provider for/)
    await page.locator('.chart .active.atomic').first().waitFor()
    await app.getByText('CableVue').click()
    await app.getByRole('button', { name: 'Log in as basic' }).waitFor()
    await expect.poll(sentence).toMatch(/^At the login page of CableVue for/)
    await app.getByRole('button', { name: 'Log in as basic' }).click()
    await expect.poll(sentence).toMatch(/^Signed in with CableVue for/)

    const story = (await lines()).flatMap((line) => /\/sessions|loaded again|\/profiles\/code/.exec(line) ?? [])
    expect(story).toEqual(['/sessions', 'loaded again', '/profiles/code'])
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Export').click()])
    const exported = await readFile(await download.path(), 'utf8')
    expect(importTrace(exported).marks).toHaveLength(1)
    const code = sandbox.requests
      .find(({ path }) => path.includes('/profiles/code/'))
      .path.split('/')
      .pop()
    expect(exported).not.toContain(code)
  })
})

describe("the inspector's page", () => {
  it("shows a device's text as text, and keeps its trace when the command ends", async () => {
    const markup = '<img src=x><a href=x>TV'
    const { url, relayUrl, key, interrupt } = await startInspector()
    const recorder = createRecorder()
    onTestFinished(relay(recorder, { url: relayUrl, key, name: markup }).stop)
    recorder.mark(markup, { failed: true, detail: markup })
    const { page, sentence, allowErrors } = await openInspector(url)
    await expect.poll(sentence).toBe(`${markup}: ${markup}`)
    expect(await page.locator('nav').textContent()).toContain(markup)
    expect(await page.locator('img, a').count()).toBe(0)

    allowErrors(/net::ERR_/)
    await interrupt()
    await page.getByText('does not answer').waitFor()
    expect(await sentence()).toBe(`${markup}: ${markup}`)
  })

  it('shows a trace of the first release', async () => {
    const { page, sentence } = await openInspector((await startInspector(FIRST_RELEASE)).url)
    await expect.poll(sentence).toBe('Waiting for a code for 21 s; the last 5 polls got HTTP 502.')
    await page.locator('.active[data-state$=".waiting"]').waitFor()
    await page.getByRole('tab', { name: 'authentication' }).click()
    await page.locator('.active[data-state$=".awaitingSecondScreen"]').waitFor()
  })

  it('names the file that it shows, and lists the earlier one', async () => {
    const { page, sentence } = await openInspector((await startInspector(FIRST_RELEASE)).url)
    const chosen = () => page.locator('nav [aria-pressed=true]').allTextContents()
    await expect.poll(chosen).toEqual(['trace-0.1.0.json'])
    await page.locator('input[type=file]').setInputFiles(SECOND_RELEASE)
    await expect.poll(chosen).toEqual(['trace-second-release.json'])
    expect(await sentence()).toMatch(/^Signed out/)
    await page.getByRole('button', { name: 'trace-0.1.0.json' }).click()
    expect([await chosen(), await sentence()]).toEqual([['trace-0.1.0.json'], expect.stringMatching(/^Waiting for/)])
  })

  it("keeps a chart's text readable on a phone, with the active state in view, until Fit is chosen", async () => {
    const { page } = await openInspector((await startInspector(SECOND_RELEASE)).url, { width: 390, height: 844 })
    const look = () =>
      page.locator('.active.final').evaluate((state) => {
        const [box, canvas] = [state.getBoundingClientRect(), state.closest('.canvas')]
        const sizes = [...canvas.querySelectorAll('text')].map((text) => Number(text.getAttribute('font-size')))
        return {
          isReadable: Math.min(...sizes) * state.getScreenCTM().a >= 9,
          isInView: box.left >= 0 && box.right <= innerWidth && box.bottom <= innerHeight,
          isWhole: canvas.scrollWidth <= canvas.clientWidth,
        }
      })
    expect(await look()).toEqual({ isReadable: true, isInView: true, isWhole: false })
    await page.getByRole('button', { name: 'Fit' }).click()
    await page.reload()
    expect(await look()).toMatchObject({ isInView: true, isWhole: true })
  })

  it('copies a test that holds the whole trace', async () => {
    const { page } = await openInspector((await startInspector(SECOND_RELEASE)).url)
    await page.getByRole('button', { name: 'Copy test' }).click()
    await page.getByText('Copied a test').waitFor()
    const [, trace] = /fromTrace\((.*)\)$/m.exec(await page.evaluate(() => navigator.clipboard.readText()))
    expect(importTrace(trace)).toEqual(importTrace(await readFile(SECOND_RELEASE)))
  })

  it('scrolls from one end of a long timeline to the other', async () => {
    const recorder = createRecorder()
    for (let count = 1; count <= 500; count++) recorder.mark(`Note ${count}`)
    const { page, lines } = await openInspector((await startInspector()).url)
    const buffer = Buffer.from(recorder.exportTrace())
    await page.locator('input[type=file]').setInputFiles({ name: 'long.json', mimeType: 'text/plain', buffer })
    const scrolledTo = (top) =>
      page
        .getByRole('listbox')
        .evaluate((list, to) => list.scrollTo(0, to), top)
        .then(lines)
    await expect.poll(async () => (await scrolledTo(0))[0]?.trim()).toBe('Note 1')
    await page.getByText('Note 1', { exact: true }).first().click()
    expect((await lines()).length).toBeLessThan(500)
    await expect.poll(async () => (await scrolledTo(1e6)).at(-1).trim()).toBe('Note 500')
  })

  it('draws each state and each transition of whatever the limits admit', async () => {
    const { page } = await openInspector((await startInspector()).url)
    for (const [name, create] of Object.entries(LARGE_TRACES)) {
      const trace = create()
      const [chart] = trace.charts
      chart.id = name
      const buffer = Buffer.from(JSON.stringify(trace))
      await page.locator('input[type=file]').setInputFiles({ name: 'large.json', mimeType: 'text/plain', buffer })
      const picture = page.getByRole('img', { name: `Statechart of ${name},` })
      const drawn = await picture.evaluate((svg) => [
        svg.querySelectorAll('[data-state]').length,
        new Set([...svg.querySelectorAll('text[data-transitions]')].map((text) => text.dataset.transitions)).size,
      ])
      expect(drawn, name).toEqual([chart.states.length, chart.transitions.length])
    }
  })
})
