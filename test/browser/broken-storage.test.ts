import { serveSandbox } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

const APP = `
  function say(text) { document.body.appendChild(document.createElement('p')).textContent = text }
  var tv = TveEnabler.createAccessEnabler(Object.assign(settings, {
    flow: 'second-screen',
    delegate: {
      displayProviderDialog: function () { tv.setSelectedProvider('cablevue') },
      status: function (status) { say(status.errorId + ' ' + (status.registrationCode || '')) },
    },
  }))
  tv.setRequestor('EXAMPLE')
  tv.getAuthorization('news').then(function (result) { say('Playing ' + result.resource) }, say)`

const FILL_STORAGE = `
  for (var size = 1 << 22, count = 0; size; ) {
    try { localStorage.setItem(count++, 'x'.repeat(size)) } catch (full) { size >>= 1 }
  }`

describe('the script-tag build in Chromium', () => {
  const newProfile = useChromium()
  let library: string
  beforeAll(async () => void (library = await bundleScriptTag('tve-enabler.min.js')))

  /** Signs a TV in and plays. Returns what the page said. */
  async function watchTv({ before = '', sandboxedFrame = false }) {
    const sandbox = await serveSandbox({ keyBits: 512 })
    const { baseUrl, softwareStatement } = sandbox
    const settings = JSON.stringify({ baseUrl, softwareStatement })
    const site = await serveFiles({
      '/library.js': library,
      '/app': `<body><script>var settings = ${settings}; ${before}</script>
        <script src="/library.js"></script><script>${APP}</script>`,
      '/framed': '<iframe sandbox="allow-scripts" src="/app"></iframe>',
    })
    onTestFinished(async () => void (await Promise.all([site.close(), sandbox.close()])))

    const page = await (await newProfile()).open(site.origin + (sandboxedFrame ? '/framed' : '/app'))
    const said = () => page.frames().at(-1)!.locator('body').innerText()
    await expect.poll(said).toContain('REGCODE')
    sandbox.activate(/REGCODE (\w+)/.exec(await said())![1])
    await expect.poll(said).toContain('Playing news')
    return said()
  }

  it('reports nothing while localStorage works', async () => {
    expect(await watchTv({})).not.toContain('LS011')
  })

  it('works in memory and reports LS011 when touching localStorage throws', async () => {
    expect(await watchTv({ sandboxedFrame: true })).toContain('LS011')
  })

  it('works in memory and reports LS011 when the quota of localStorage is full', async () => {
    expect(await watchTv({ before: FILL_STORAGE })).toContain('LS011')
  })
})
