// What a device, an address and an instance may hold, and for how long.
import { createGateway } from 'tve-enabler/gateway'
import { describe, expect, it } from 'vitest'
import { atAddress, many, timed, viewers } from './many.ts'
import { createWorld, GATEWAY_URL, HOME } from './world.ts'

const NEWS = { resource: 'news' }

/** Sends to one instance, since each counts for itself. */
function createOne(limits, options) {
  const world = createWorld({ limits, pacing: false, ...options })
  const gateway = createGateway(world.settings)
  async function send({ secret }, route, body, { peer = HOME, headers, signal } = {}) {
    const init = {
      method: 'POST',
      headers: { authorization: `Bearer ${secret}`, ...headers },
      body: body instanceof ReadableStream ? body : JSON.stringify(body ?? {}),
      duplex: 'half',
      signal,
    }
    const response = await gateway.fetch(new Request(`${GATEWAY_URL}/v1/requestors/EXAMPLE/${route}`, init), peer)
    return {
      ...(await response.json()),
      status: response.status,
      retryAfter: Number(response.headers.get('retry-after')),
    }
  }
  return { world, send }
}

const unfinished = (bytes) => new ReadableStream({ start: (stream) => stream.enqueue(new Uint8Array(bytes)) })

describe('open requests', () => {
  it.each([
    ['a device', { openRequestsPerDevice: 3 }, () => [0, 0], 429, 'throttled'],
    ['an address', { openRequestsPerAddress: 3 }, (index) => [index, 0], 429, 'throttled'],
    ['an instance', { openRequests: 3 }, (index) => [index, index], 503, 'overloaded'],
  ])('of %s are refused at once past its cap, and taken again', async (_, limits, sender, status, code) => {
    const { world, send } = createOne(limits)
    const devices = await viewers(world, 4)
    world.sandbox.setLatency(2000)
    const play = (index) => send(devices[sender(index)[0]], 'play', NEWS, { peer: atAddress(sender(index)[1]) })
    const open = many(3).map(play)
    const calls = world.sandbox.requests.length + 3
    const refused = await timed(world, play(3))
    expect(refused).toMatchObject({ status, error: { code, action: 'retry' }, ms: 0 })
    expect(world.sandbox.requests).toHaveLength(calls)
    expect(refused.retryAfter).toBeGreaterThan(0)

    expect((await world.until(Promise.all(open))).map((answer) => answer.status)).toEqual([200, 200, 200])
    expect((await world.until(play(3))).status).toBe(200)
  })

  it("leave room for a viewer's play, however many guides there are", async () => {
    const { world, send } = createOne({ openRequests: 8 })
    const [viewer, ...others] = await viewers(world, 11)
    world.sandbox.setLatency(2000)
    const guides = others.map((device, index) =>
      send(device, 'guide', { resources: ['news'] }, { peer: atAddress(index) }),
    )
    expect((await world.until(send(viewer, 'play', NEWS))).status).toBe(200)
    expect((await world.until(Promise.all(guides))).filter(({ status }) => status === 503)).toHaveLength(4)
  })

  it('that are slow make the refusal name a longer wait', async () => {
    const { world, send } = createOne({ openRequests: 1 })
    const [one, other] = await viewers(world, 2)
    world.sandbox.setLatency(8000)
    await world.until(send(one, 'play', NEWS))
    const open = send(one, 'play', NEWS)
    expect((await send(other, 'play', NEWS)).retryAfter).toBeGreaterThanOrEqual(8)
    await world.until(open)
  })
})

describe('uploads that never end', () => {
  it.each([
    ['with a length', { 'content-length': '450000' }],
    ['in chunks', {}],
  ])('%s hold no more than the cap, crowd out no play, and end at the deadline', async (_, headers) => {
    const { world, send } = createOne()
    const [viewer] = await viewers(world, 1)
    const statuses = []
    const uploads = many(100).map((index) =>
      send({ secret: `nobody${index}` }, 'play', unfinished(449_000), { headers, peer: atAddress(index % 10) }).then(
        ({ status }) => statuses.push(status),
      ),
    )
    await world.clock.advance(0)
    expect(100 - statuses.length).toBe(Math.floor((32 * 1024 * 1024) / 450_000))
    expect((await send(viewer, 'play', NEWS)).status).toBe(200)
    expect((await timed(world, Promise.all(uploads))).ms).toBe(20_000)
    expect(new Set(statuses.slice(-70))).toEqual(new Set([408]))
    expect((await send(viewer, 'play', { resource: 'x'.repeat(60_000) })).status).toBe(200)
  })

  it('from one address leave room for the large bodies of others', async () => {
    const { world, send } = createOne()
    const [viewer] = await viewers(world, 1)
    const uploads = many(100).map((index) => send({ secret: `nobody${index}` }, 'play', unfinished(449_000)))
    await world.clock.advance(0)
    expect((await send(viewer, 'play', { resource: 'x'.repeat(60_000) }, { peer: atAddress(0) })).status).toBe(200)
    expect((await world.until(Promise.all(uploads))).filter(({ status }) => status === 408)).toHaveLength(9)
  })
})

describe('the deadline for an answer', () => {
  it('ends the longest guide in time, with the verdicts that it has', async () => {
    const world = createWorld()
    const [viewer] = await viewers(world, 1)
    const { status, result, ms } = await timed(world, viewer.start('guide', { resources: many(1000).map(String) }))
    expect([status, ms < 80_000]).toEqual([200, true])
    expect(result.filter(({ authorized }) => authorized).length).toBeGreaterThan(300)
    expect(result.filter(({ authorized, error }) => !authorized && error.action !== 'retry')).toEqual([])
  })

  it('holds when each of the calls of a first login is slow and then fails', async () => {
    const world = createWorld()
    for (const endpoint of ['register', 'token', 'configuration', 'sessions']) {
      world.sandbox.fault({ endpoint, hang: true, times: 2 })
    }
    const { status, ms } = await timed(world, (await world.newDevice()).start('login', { providerId: 'cablevue' }))
    expect([status, ms <= 80_000]).toEqual([504, true])
    expect(world.clock.pendingTimers()).toBe(0)
  })

  it('is a setting, and cuts a call short', async () => {
    const world = createWorld({ limits: { answerTimeoutMs: 4000 } })
    const [viewer] = await viewers(world, 1)
    world.sandbox.fault({ hang: true })
    const answer = await timed(world, viewer.start('play', NEWS))
    expect(answer).toMatchObject({ status: 504, error: { code: 'timeout', action: 'retry' }, ms: 4000 })
    expect(world.clock.pendingTimers()).toBe(0)
  })
})

describe('when the caller has left', () => {
  async function leaveAfter(ms, { world, send }, ...request) {
    const controller = new AbortController()
    const answer = send(...request, { signal: controller.signal })
    await world.clock.advance(ms)
    controller.abort()
    return timed(world, answer)
  }

  it('a guide asks no more', async () => {
    const one = createOne({}, { pacing: undefined })
    const [viewer] = await viewers(one.world, 1)
    expect(await leaveAfter(5000, one, viewer, 'guide', { resources: many(500).map(String) })).toMatchObject({
      status: 499,
      ms: 0,
    })
    const asked = one.world.sent('preauthorize').length
    await one.world.clock.advance(60_000)
    expect(one.world.sent('preauthorize')).toHaveLength(asked)
  })

  it("a login frees the device's lock", async () => {
    const one = createOne()
    const device = await one.world.newDevice()
    one.world.sandbox.fault({ endpoint: 'sessions', hang: true })
    await leaveAfter(100, one, device, 'login', { providerId: 'cablevue' })
    expect(await timed(one.world, device.start('login', { providerId: 'cablevue' }))).toMatchObject({
      status: 202,
      ms: 0,
    })
  })

  it('a write that has begun is finished, also if it must be tried again', async () => {
    const one = createOne()
    const { world } = one
    const device = await world.newDevice()
    const [[key, text]] = world.store.values
    world.store.delay = (method) => world.pause(method === 'swap' ? 100 : 0)
    const other = world.store.swap(key, text, text.replace('{', '{"written":"meanwhile",'), 60_000)
    await leaveAfter(50, one, device, 'status', { flow: 'second-screen' })
    await other
    expect(JSON.parse(world.store.values.get(key))).toMatchObject({ written: 'meanwhile', flow: 'second-screen' })
  })

  it('a logout still reaches the service', async () => {
    const one = createOne()
    const [viewer] = await viewers(one.world, 1)
    one.world.store.delay = () => one.world.pause(100)
    await leaveAfter(0, one, viewer, 'logout', {})
    expect(one.world.sandbox.profiles()).toEqual([])
  })
})

it.each([
  [{ openRequest: 5 }, /^limits has no "openRequest". Use: openRequests, /],
  [{ openRequests: 0 }, /^openRequests must be a whole number from 1/],
  [{ answerTimeoutMs: Infinity }, /^answerTimeoutMs must be a whole number/],
  [{ retryShare: '0.1' }, /^retryShare must be a number/],
])('refuses the limits %j', (limits, message) => expect(() => createWorld({ limits })).toThrow(message))
