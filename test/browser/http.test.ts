import { serveSandbox } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { useChromium } from './chromium.ts'
import { serveFiles } from './site.ts'

const newProfile = useChromium()
let library: string
beforeAll(async () => void (library = await bundleScriptTag('tve-enabler.min.js')))

/** A page, and a service on another origin whose answers the test writes. In the page, `get(path)` asks it. */
async function openPage(adapter: string, answer: (count: number) => Response, onLoad = '') {
  const asked: string[] = []
  const service = await serveSandbox({
    keyBits: 512,
    routes(request) {
      const response = answer(asked.push(new URL(request.url).pathname))
      response.headers.set('access-control-allow-origin', '*')
      return response
    },
  })
  const site = await serveFiles({
    '/library.js': library,
    '/elsewhere': 'Elsewhere',
    '/': `<script src="/library.js"></script><script>
      var get = (path, signal) => TveEnabler.${adapter}()({ method: 'GET', url: '${service.baseUrl}' + path, headers: {}, signal })
      ${onLoad}</script>`,
  })
  onTestFinished(async () => void (await Promise.all([site.close(), service.close()])))
  return { page: await (await newProfile()).open(site.origin), asked, site }
}

describe.each(['fetchHttp', 'xhrHttp'])('%s across origins', (adapter) => {
  it('reads UTF-8, whatever charset the answer names', async () => {
    const headers = { 'content-type': 'application/json; charset=ISO-8859-1' }
    const { page } = await openPage(adapter, () => new Response('"Télé 📺"', { headers }))
    expect(await page.evaluate("get('/name')")).toMatchObject({ status: 200, headers, body: '"Télé 📺"' })
  })

  it('sends nothing for a signal that is already aborted', async () => {
    const { page, asked } = await openPage(adapter, () => Response.json({}))
    expect(await page.evaluate("get('/aborted', AbortSignal.abort()).catch(() => 'rejected')")).toBe('rejected')
    await page.evaluate("get('/next')")
    expect(asked).toEqual(['/next'])
  })

  it('refuses an answer of over 4 MiB', async () => {
    const { page } = await openPage(adapter, () => new Response('x'.repeat(4 * 2 ** 20 + 1)))
    expect(await page.evaluate("get('/large').catch((error) => error.code)")).toBe('invalid_response')
  })

  it("asks the service, and not the browser's cache, on a page that Back has loaded", async () => {
    const { page, site } = await openPage(adapter, (count) => Response.json(count), "var first = get('/profile')")
    expect(await page.evaluate('first')).toMatchObject({ body: '1' })
    await page.goto(`${site.origin}/elsewhere`)
    await page.goBack()
    expect(await page.evaluate('first')).toMatchObject({ body: '2' })
  })
})

describe('fetchHttp', () => {
  it('reports a redirect, and does not follow it', async () => {
    const redirect = () => new Response(null, { status: 307, headers: { location: '/moved' } })
    const { page, asked } = await openPage('fetchHttp', redirect)
    expect(await page.evaluate("get('/profile')")).toMatchObject({ status: 302 })
    expect(asked).toEqual(['/profile'])
  })
})

describe('the default adapter', () => {
  it.each([
    ['fetch', 'a current browser', ''],
    ['xhr', 'an engine with no fetch', 'delete window.fetch'],
  ])('is %s in %s', async (type, _, prepare) => {
    const { baseUrl, softwareStatement, close } = await serveSandbox({ keyBits: 512 })
    const site = await serveFiles({
      '/library.js': library,
      '/': `<script>${prepare}</script><script src="/library.js"></script>`,
    })
    onTestFinished(async () => void (await Promise.all([site.close(), close()])))
    const page = await (await newProfile()).open(site.origin)
    const types = new Set()
    page.on('request', (request) => request.url().startsWith(baseUrl) && types.add(request.resourceType()))
    await page.evaluate(
      `TveEnabler.createAccessEnabler(${JSON.stringify({ baseUrl, softwareStatement })}).setRequestor('EXAMPLE')`,
    )
    expect([...types]).toEqual([type])
  })
})
