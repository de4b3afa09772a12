import dns from 'node:dns'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createGateway, memoryGatewayStore, serverHttp } from 'tve-enabler/gateway'
import { Agent, getGlobalDispatcher, ProxyAgent, setGlobalDispatcher } from 'undici'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'

afterEach(() => void (vi.useRealTimers(), vi.restoreAllMocks(), vi.unstubAllEnvs()))

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return server.address().port
}

/** No name reaches a real resolver. Each is on loopback, and is listed in `asked`. */
function fakeDns() {
  const names = { asked: [] }
  vi.spyOn(dns, 'lookup').mockImplementation((name, options, done) => {
    if (name.endsWith('.test')) names.asked.push(name)
    const address = '127.0.0.1'
    process.nextTick(() => (options.all ? done(null, [{ address, family: 4 }]) : done(null, address, 4)))
  })
  return names
}

/** A proxy that notes each tunnel that it is asked for, and opens none. */
async function startProxy() {
  const tunnels = []
  const server = createServer().on('connect', ({ url, headers }, socket) => {
    tunnels.push([url, headers['proxy-authorization']].filter(Boolean).join(' '))
    socket.end('HTTP/1.1 403 Forbidden\r\n\r\n')
  })
  return { tunnels, host: `127.0.0.1:${await listening(server)}` }
}

const get = (http, url) => http({ method: 'GET', url, headers: {} })
const answering = (text) => createServer({ keepAliveTimeout: 600_000 }, (_, response) => response.end(text))

describe("a server's requests", () => {
  it('look the name up again within 30 seconds, on a connection that is never idle', async () => {
    const port = await listening(answering('here'))
    const names = fakeDns()
    vi.useFakeTimers({ toFake: ['performance'] })
    const http = serverHttp({})
    for (let second = 0; second < 100; second++) {
      const before = names.asked.length
      expect((await get(http, `http://service.test:${port}/`)).body).toBe('here')
      if (names.asked.length > before) names.askedAt = performance.now()
      expect(performance.now() - names.askedAt).toBeLessThanOrEqual(30_000)
      vi.advanceTimersByTime(1000)
      // The connection is free again only once its answer has been wound up.
      await new Promise(setImmediate)
    }
    expect(names.asked.length, 'connections are used again').toBeLessThan(12)
  })

  it.each([
    ['HTTPS_PROXY', (host) => `http://${host}`, ''],
    ['https_proxy', (host) => ` ${host}\r`, ''],
    ['HTTPS_PROXY', (host) => `http://me:p%40ss@${host}/`, ` Basic ${btoa('me:p@ss')}`],
  ])('go through %s', async (variable, toValue, authorization) => {
    const [{ tunnels, host }, names] = [await startProxy(), fakeDns()]
    await expect(get(serverHttp({ [variable]: toValue(host) }), 'https://service.test/')).rejects.toThrow()
    expect([tunnels, names.asked]).toEqual([[`service.test:443${authorization}`], []])
  })

  it.each([
    ['service.test', 'other.test, service.test'],
    ['sp.service.test', '.service.test'],
    ['service.test', '*'],
    ['127.0.0.1', ''],
  ])('go straight to %s when NO_PROXY is %j', async (name, NO_PROXY) => {
    const { tunnels, host } = await startProxy()
    const server = answering('no TLS here')
    const url = `https://${name}:${await listening(server)}/`
    fakeDns()
    const connected = once(server, 'connection')
    await expect(get(serverHttp({ HTTPS_PROXY: host, NO_PROXY }), url)).rejects.toThrow()
    await connected
    expect(tunnels).toEqual([])
  })

  it('keep a proxy that the program has set for all of its requests', async () => {
    const [{ tunnels, host }, before] = [await startProxy(), getGlobalDispatcher()]
    fakeDns()
    setGlobalDispatcher(new ProxyAgent(`http://${host}`))
    onTestFinished(() => setGlobalDispatcher(before))
    await expect(get(serverHttp({}), 'https://service.test/')).rejects.toThrow()
    expect(tunnels).toEqual(['service.test:443'])
  })

  it("keep the program's own way to connect, as for a private CA", async () => {
    const [port, before] = [await listening(answering('here')), getGlobalDispatcher()]
    fakeDns()
    const lookup = vi.fn((...given) => dns.lookup(...given))
    setGlobalDispatcher(new Agent({ connect: { lookup } }))
    onTestFinished(() => setGlobalDispatcher(before))
    await get(serverHttp({}), `http://service.test:${port}/`)
    expect(lookup).toHaveBeenCalled()
  })

  it('are refused a proxy that is no URL, which is not quoted', () => {
    vi.stubEnv('https_proxy', 'ftp://me:hunter2@proxy')
    const options = {
      baseUrl: 'https://service.test',
      softwareStatement: 'statement',
      domainName: 'example.tv',
      requestorIds: ['EXAMPLE'],
      redirectUrls: ['https://example.tv/'],
      store: memoryGatewayStore(),
    }
    expect(() => createGateway(options)).toThrow(/^HTTPS_PROXY must be a URL(?!.*hunter2)/)
  })
})

describe("a server's answers", () => {
  const served = async (listener) => `http://127.0.0.1:${await listening(createServer(listener))}/path?a=%2F`

  it('come with their status, headers and text, and a redirect is not followed', async () => {
    const url = await served(async (request, response) => {
      const echo = [request.method, request.url, request.headers['user-agent'], ...(await request.toArray())].join(' ')
      response.writeHead(302, { Location: '/other', 'Retry-After': '3' }).end(`\ufeff${echo}`)
    })
    expect(await serverHttp({})({ method: 'POST', url, headers: { 'User-Agent': 'TV' }, body: 'é📺' })).toMatchObject({
      status: 302,
      headers: { 'retry-after': '3' },
      body: 'POST /path?a=%2F TV é📺',
    })
  })

  it('are refused past 4 MiB', async () => {
    const url = await served((_, response) => response.end('x'.repeat(4 * 1024 * 1024 + 1)))
    await expect(get(serverHttp({}), url)).rejects.toMatchObject({ code: 'invalid_response' })
  })

  it('are an error when they are cut off', async () => {
    const url = await served((_, response) =>
      response.writeHead(200, { 'Content-Length': 9 }).write('{', () => response.destroy()),
    )
    await expect(get(serverHttp({}), url)).rejects.toThrow()
  })

  it('are given up on an abort, with their connection', async () => {
    const controller = new AbortController()
    let closed
    const url = await served((_, response) => ((closed = once(response, 'close')), controller.abort()))
    await expect(serverHttp({})({ method: 'GET', url, headers: {}, signal: controller.signal })).rejects.toThrow()
    await closed
  })

  it("come through a fetch that the program has put in the place of Node's", async () => {
    vi.spyOn(globalThis, 'fetch').mockResolvedValue(new Response('mocked'))
    expect((await get(serverHttp({}), await served((_, response) => response.end('real')))).body).toBe('mocked')
  })
})
