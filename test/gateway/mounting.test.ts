// The gateway in real servers, on loopback and on a Unix socket.
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import fastify from 'fastify'
import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { createServer, request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { createGateway } from 'tve-enabler/gateway'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createWorld, GATEWAY_URL, HOME } from './world.ts'

const ALREADY_READ = {
  status: 500,
  error: { action: 'configuration', message: expect.stringContaining('body parser') },
}

function setUp(options = { basePath: '/tve' }) {
  const world = createWorld(options)
  return { world, gateway: createGateway(world.settings) }
}

/** Resolves to a function that posts JSON to the server. */
async function listen(server, socketPath) {
  await once(socketPath ? server.listen(socketPath) : server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  const target = socketPath ? { socketPath } : { host: '127.0.0.1', port: server.address().port }
  return async (path, body, given = {}) => {
    const headers = { 'Content-Type': 'application/json', ...given }
    const sent = request({ ...target, path, method: 'POST', headers }).end(JSON.stringify(body))
    const [response] = await once(sent, 'response')
    return { ...JSON.parse(await text(response)), status: response.statusCode, headers: response.headers }
  }
}

/** The code shows only if both bodies have arrived. */
async function expectCode(post, headers = {}) {
  const { secret } = await post('/tve/v1/devices', { flow: 'second-screen' }, headers)
  const authorized = { ...headers, Authorization: `Bearer ${secret}` }
  const { snapshot } = await post('/tve/v1/requestors/EXAMPLE/login', { skipPicker: true }, authorized)
  expect(snapshot.status).toBe('awaitingSecondScreen')
}

describe('in Express', () => {
  it.each([{ basePath: '/tve' }, {}])('it is one line ahead of the body parser, with %j', async (options) => {
    const { world, gateway } = setUp(options)
    const app = express()
    app.use('/tve', gateway.listener)
    app.use(express.json())
    app.post('/echo', ({ body }, response) => response.json(body))
    const post = await listen(createServer(app))
    await expectCode(post, { 'X-Forwarded-For': HOME.ip })
    expect(world.sandbox.requests[0].headers['x-forwarded-for']).toBe('127.0.0.1')
    expect((await post('/echo', { own: true })).own).toBe(true)
  })

  it.each([{}, { 'Transfer-Encoding': 'chunked' }])('it says so when a parser came first, with %j', async (headers) => {
    const { world, gateway } = setUp()
    const post = await listen(createServer(express().use(express.json()).use('/tve', gateway.listener)))
    expect(await post('/tve/v1/devices', { flow: 'second-screen' }, headers)).toMatchObject(ALREADY_READ)
    expect(world.logged[0].cause).toContain('body parser')
  })

  it('its fetch says so too', async () => {
    const { gateway } = setUp()
    const listener = getRequestListener((request) => gateway.fetch(request, HOME), { overrideGlobalObjects: false })
    const post = await listen(createServer(express().use(express.json()).use(listener)))
    expect(await post('/tve/v1/devices', { flow: 'second-screen' })).toMatchObject(ALREADY_READ)
  })

  it('it takes the raw body that a serverless host has kept', async () => {
    const parser = express.json({ verify: (request, _, rawBody) => Object.assign(request, { rawBody }) })
    await expectCode(await listen(createServer(express().use(parser).use('/tve', setUp().gateway.listener))))
  })
})

describe('in Fastify', () => {
  it('it is one line, and leaves the other routes their parser', async () => {
    const { gateway } = setUp()
    const app = fastify()
    app.all('/tve/*', { onRequest: (request, reply) => gateway.listener(request.raw, reply.hijack().raw) }, () => {})
    app.post('/echo', async ({ body }) => body)
    await app.ready()
    const post = await listen(app.server)
    await expectCode(post)
    expect((await post('/echo', { own: true })).own).toBe(true)
  })

  it('it says so when it is the handler, which runs after the parser', async () => {
    const { gateway } = setUp()
    const app = fastify().all('/tve/*', (request, reply) => gateway.listener(request.raw, reply.hijack().raw))
    await app.ready()
    expect(await (await listen(app.server))('/tve/v1/devices', {})).toMatchObject(ALREADY_READ)
  })
})

describe('behind any fetch handler', () => {
  it('it says so when the body was used, or is gone', async () => {
    const { gateway } = setUp({})
    const used = new Request(`${GATEWAY_URL}/v1/devices`, { method: 'POST', body: '{}' })
    await used.json()
    const emptied = new Request(used.url, { method: 'POST', headers: { 'Content-Length': '2' } })
    for (const request of [used, emptied]) {
      const response = await gateway.fetch(request, HOME)
      expect({ status: response.status, ...(await response.json()) }).toMatchObject(ALREADY_READ)
    }
  })
})

describe("in Node's own server", () => {
  it('it closes each connection once it is draining', async () => {
    const { gateway } = setUp()
    const post = await listen(createServer(gateway.listener))
    expect((await post('/tve/v1/devices', {})).headers.connection).toBe('keep-alive')
    await gateway.drain()
    expect(await post('/tve/v1/devices', {})).toMatchObject({ status: 201, headers: { connection: 'close' } })
  })
})

describe.skipIf(process.platform === 'win32')('on a Unix socket', () => {
  async function listenOnSocket(options) {
    const folder = await mkdtemp(join(tmpdir(), 'tve-'))
    onTestFinished(() => rm(folder, { recursive: true }))
    const { world, gateway } = setUp({ basePath: '/tve', ...options })
    return { world, post: await listen(createServer(gateway.listener), join(folder, 'socket')) }
  }

  it.each([
    [[], `192.0.2.1, ${HOME.ip}`],
    [['10.0.0.0/8'], `192.0.2.1, ${HOME.ip}, 10.1.2.3`],
  ])("it takes the proxy's forwarded address, with the trusted proxies %j", async (trustedProxies, forwarded) => {
    const { world, post } = await listenOnSocket({ trustedProxies })
    await expectCode(post, { 'X-Forwarded-For': forwarded })
    expect(world.sandbox.requests.at(-1).headers['x-forwarded-for']).toBe(HOME.ip)
  })

  it('it says so when the proxy forwards none', async () => {
    const { post } = await listenOnSocket()
    expect((await post('/tve/v1/devices', {})).error.message).toContain('X-Forwarded-For')
  })
})
