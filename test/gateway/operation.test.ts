import { describe, expect, it } from 'vitest'
import { createWorld } from './world.ts'

const statusesOf = (world, ...paths) => Promise.all(paths.map(async (path) => (await world.send(path)).status))

describe('the probes', () => {
  it('answer under the base path, to GET and HEAD', async () => {
    const world = createWorld({ basePath: '/tve' })
    expect((await world.send('/tve/health')).text).toBe('{"status":"ok"}')
    expect(await statusesOf(world, '/tve/live', '/tve/ready/', '/ready', '/tvelive')).toEqual([200, 200, 404, 404])
    expect(await world.send('/tve/ready', { method: 'HEAD' })).toMatchObject({ status: 200, text: '' })
    expect(await world.send('/tve/live', { method: 'POST' })).toMatchObject({
      status: 405,
      headers: { allow: 'GET, HEAD' },
    })
  })

  it('call an instance live, and not ready, while its store takes no write', async () => {
    const world = createWorld()
    world.store.failsWhen = (method) => method !== 'get'
    expect(await statusesOf(world, '/live', '/ready', '/health')).toEqual([200, 503, 503])
  })

  it('call it ready while the service is away', async () => {
    const world = createWorld()
    world.sandbox.setOffline(true)
    expect((await (await world.newDevice()).post('providers')).status).toBe(502)
    expect(await statusesOf(world, '/ready', '/ready')).toEqual([200, 200])
  })
})

describe('an instance that is draining', () => {
  it('is not ready, still serves, and says when its last request is answered', async () => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    world.store.delay = () => world.pause(100)
    const play = device.start('play', { resource: 'news' })
    const drained = Promise.all(world.instances.map(({ drain }) => drain())).then(() => world.logged.at(-1))
    expect((await world.send('/ready')).error.code).toBe('draining')
    expect(await statusesOf(world, '/live')).toEqual([200])
    expect(await world.until(drained)).toMatchObject({ route: 'play', status: 200 })
    expect((await play).result.resource).toBe('news')
    expect((await device.post('play', { resource: 'news' })).status).toBe(200)
  })
})

describe('a request', () => {
  const TRACEPARENT = '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01'

  it.each(['/live', '/nowhere'])('to %s has its id and its traceparent in the log and the answer', async (path) => {
    const world = createWorld()
    const { headers } = await world.send(path, { headers: { 'X-Request-Id': 'lb-7', traceparent: TRACEPARENT } })
    expect(headers).toMatchObject({ 'x-request-id': 'lb-7', traceparent: TRACEPARENT })
    expect(world.logged).toMatchObject([{ requestId: 'lb-7', traceparent: TRACEPARENT }])
  })

  it.each([
    {},
    { 'X-Request-Id': 'a 200 play', traceparent: TRACEPARENT.toUpperCase() },
    { 'X-Request-Id': 'x'.repeat(129), traceparent: `${TRACEPARENT}-more` },
    { 'X-Request-Id': '\x1b[2J', traceparent: TRACEPARENT.replace(/\w{32}/, '0'.repeat(32)) },
  ])('gets a new id, and no traceparent, in place of %j', async (given) => {
    const world = createWorld()
    const { headers } = await world.send('/live', { headers: given })
    expect(headers['x-request-id']).toMatch(/^[\da-f-]{36}$/)
    expect(world.logged).toEqual([{ route: 'live', status: 200, ms: 0, requestId: headers['x-request-id'] }])
    expect(headers.traceparent).toBeUndefined()
  })

  it('is answered and logged also when what was thrown is no Error', async () => {
    const world = createWorld()
    const peer = {
      get ip() {
        throw 'text'
      },
    }
    expect((await world.send('/v1/devices', { method: 'POST' }, peer)).error.code).toBe('gateway_error')
    expect(world.logged).toMatchObject([{ route: 'devices', status: 500 }])
  })
})

describe('a page with monitoring', () => {
  const origin = 'https://example.tv'

  it.each(['traceparent', 'tracestate', 'baggage', 'sentry-trace', 'x-datadog-trace-id', 'newrelic', 'x-request-id'])(
    'passes the preflight with %s',
    async (name) => {
      const { status, headers } = await createWorld({ origins: [origin] }).send('/v1/requestors/EXAMPLE/play', {
        method: 'OPTIONS',
        headers: { origin, 'Access-Control-Request-Headers': `authorization,${name}` },
      })
      expect([status, headers['access-control-allow-headers']]).toEqual([204, `Authorization, Content-Type, ${name}`])
    },
  )

  it("may read an answer's request id", async () => {
    const { headers } = await createWorld({ origins: [origin] }).send('/live', { headers: { origin } })
    expect(headers['access-control-expose-headers']).toContain('X-Request-Id')
  })
})
