// A failing service or store gets less load, and all works again once it is mended.
import { createGateway } from 'tve-enabler/gateway'
import { describe, expect, it } from 'vitest'
import { atAddress, many, newDevices, timed, viewers } from './many.ts'
import { createWorld, GATEWAY_URL, HOME } from './world.ts'

const NEWS = { resource: 'news' }

async function pressInTurn(world, devices, everyMs) {
  const plays = []
  for (const device of devices) {
    plays.push(device.start('play', NEWS))
    await world.clock.advance(everyMs)
  }
  return plays
}

describe('while the service fails', () => {
  it.each([
    ['answers 502', { status: 502 }],
    ['says nothing', { hang: true }],
    ['fails inside each decision', { error: 'network_connection_timeout', inDecision: true }],
  ])('and %s, sixty plays make at most 90 calls, and the first after it works', async (_, fault) => {
    const world = createWorld()
    const devices = await viewers(world, 60)
    const recover = world.sandbox.fault({ endpoint: 'authorize', times: Infinity, ...fault })
    const plays = await pressInTurn(world, devices, 500)
    expect(world.sent('authorize').length).toBeLessThanOrEqual(90)

    recover()
    const first = await timed(world, devices[0].start('play', NEWS))
    expect([first.status, first.ms <= 1000]).toEqual([200, true])
    await world.until(Promise.all(plays))
  })

  it('a crowd of plays makes one trial a second on each instance, and all who wait for one that works are served', async () => {
    const world = createWorld({ pacing: false })
    const devices = await viewers(world, 30)
    const recover = world.sandbox.fault({ status: 502, times: Infinity })
    await world.until(Promise.all(await pressInTurn(world, devices, 0)))
    const before = world.sandbox.requests.length
    const refused = await world.until(Promise.all(await pressInTurn(world, [...devices, ...devices, ...devices], 50)))
    expect(world.sandbox.requests.length - before).toBeLessThanOrEqual(2 * 6)
    expect(refused.filter(({ status, error }) => status === 502 && error.action === 'retry')).toHaveLength(90)
    expect(refused.filter(({ headers }) => headers['retry-after']).length).toBeGreaterThan(70)

    recover()
    const served = await world.until(Promise.all(devices.map((device) => device.start('play', NEWS))))
    expect(served.map(({ status }) => status)).toEqual(devices.map(() => 200))
  })

  it("for one provider, another's viewers play at once", async () => {
    const world = createWorld()
    const devices = await viewers(world, 24)
    const other = await (await world.newDevice()).signIn('skyband')
    const recover = world.sandbox.fault({ endpoint: 'authorize', status: 504, times: Infinity })
    await world.until(Promise.all(await pressInTurn(world, [...devices, ...devices], 0)))
    recover()
    expect(await timed(world, other.start('play', NEWS))).toMatchObject({ status: 200, ms: 0 })
  })

  it('for one household alone, others keep their retries', async () => {
    const world = createWorld({ pacing: false })
    const peer = { ip: '2001:db8:1::1' }
    const [viewer, rude] = await viewers(world, 2, (index) => (index ? peer : HOME))
    const recover = world.sandbox.fault({ endpoint: 'authorize', status: 502, times: Infinity })
    for (const index of many(24)) {
      peer.ip = `2001:db8:1:${index}::1`
      await rude.post('play', NEWS)
    }
    recover()
    world.sandbox.fault({ endpoint: 'authorize', status: 502, times: 2 })
    expect((await viewer.post('play', NEWS)).status).toBe(200)
  })
})

describe('when the service asks for an hour of quiet', () => {
  it.each([503, 429])('with %i, the address pauses for a minute, and then one call is tried', async (status) => {
    const world = createWorld()
    const devices = await viewers(world, 3, () => HOME)
    world.sandbox.fault({ endpoint: 'authorize', status, headers: { 'Retry-After': '3600' }, times: 2, delayMs: 300 })
    expect((await devices[0].post('play', NEWS)).headers['retry-after']).toBe('60')
    await world.clock.advance(10_000)
    expect(await devices[1].post('play', NEWS)).toMatchObject({ status: 429, headers: { 'retry-after': '50' } })

    await world.clock.advance(50_000)
    await world.until(Promise.all(devices.map((device) => device.start('play', NEWS))))
    expect(world.sent('authorize')).toHaveLength(2)
    await world.clock.advance(60_000)
    expect(await timed(world, devices[2].start('play', NEWS))).toMatchObject({ status: 200, ms: 0 })
  })
})

it('a login whose return meets a pause is confirmed when that has ended', async () => {
  const world = createWorld()
  const device = await world.newDevice()
  const page = await device.post('login', { state: '', providerId: 'cablevue' })
  world.sandbox.fault({ status: 503, headers: { 'Retry-After': '3600' } })
  const { state, next } = await device.post('return', {
    state: page.state,
    url: world.sandbox.login(page.snapshot.url),
  })
  expect(next).toMatchObject({ route: 'status', afterMs: 60_000 })
  await world.clock.advance(next.afterMs)
  expect((await device.post('status', { state })).snapshot.status).toBe('signedIn')
})

describe('while the store fails', () => {
  it('it gets one trial a second from each instance, and the first request after it works', async () => {
    const world = createWorld()
    const devices = await viewers(world, 24)
    world.store.failsWhen = () => true
    await world.until(Promise.all(await pressInTurn(world, devices, 0)))
    world.store.calls.length = 0
    const refused = await world.until(Promise.all(await pressInTurn(world, [...devices, ...devices], 50)))
    expect(refused.map(({ error }) => error.code)).toEqual(refused.map(() => 'storage_error'))
    expect(world.store.calls.filter(({ method }) => method === 'get').length).toBeLessThanOrEqual(2 * 4)

    world.store.failsWhen = () => false
    expect((await devices[0].post('play', NEWS)).status).toBe(200)
  })
})

it('records that cannot be decrypted do not pass for an outage of the store', async () => {
  const keyed = createWorld({ encryptionKeys: [Buffer.alloc(32, 1).toString('base64')] })
  const lost = await newDevices(keyed, 12)
  const gateway = createGateway({ ...keyed.settings, encryptionKeys: [Buffer.alloc(32, 2).toString('base64')] })
  const start = keyed.clock.now()
  for (const [index, { secret }] of lost.entries()) {
    const init = { method: 'POST', headers: { authorization: `Bearer ${secret}` } }
    const request = new Request(`${GATEWAY_URL}/v1/requestors/EXAMPLE/status`, init)
    expect((await keyed.until(gateway.fetch(request, atAddress(index)))).status).toBe(503)
  }
  expect(keyed.clock.now()).toBe(start)
})

describe('after a wrong software statement has been put right', () => {
  async function postWith(world, softwareStatement, { secret }, route, body = {}) {
    const init = { method: 'POST', headers: { authorization: `Bearer ${secret}` }, body: JSON.stringify(body) }
    const request = new Request(`${GATEWAY_URL}/v1/requestors/EXAMPLE/${route}`, init)
    return (await world.until(createGateway({ ...world.settings, softwareStatement }).fetch(request, HOME))).json()
  }

  it.each([
    ['made for an SDK', (sandbox) => sandbox.sdkSoftwareStatement],
    ['for another requestor', (sandbox) => sandbox.softwareStatementFor('OTHER')],
    ['cut short', (sandbox) => sandbox.softwareStatement.slice(0, -3)],
  ])('a device that met one %s signs in and plays', async (_, wrong) => {
    const world = createWorld()
    const [device] = await newDevices(world, 1)
    const { error } = await postWith(world, wrong(world.sandbox), device, 'login', { providerId: 'cablevue' })
    expect(error).toBeDefined()
    await device.signIn()
    expect((await device.post('play', NEWS)).status).toBe(200)
  })

  it('and until then, a device is told the cause, and registers anew only twice a minute', async () => {
    const world = createWorld({ pacing: false })
    const device = await world.newDevice()
    for (let second = 0; second < 60; second += 5) {
      const { error } = await postWith(world, world.sandbox.sdkSoftwareStatement, device, 'providers')
      expect(error.message).toContain('api:client:v2')
      await world.clock.advance(5000)
    }
    expect(world.sandbox.registrations()).toHaveLength(3)
  })

  it('a viewer who was signed in before it has lost nothing', async () => {
    const world = createWorld()
    const [viewer] = await viewers(world, 1)
    world.sandbox.fault({ endpoint: 'authorize', status: 401, times: 2 })
    await postWith(world, world.sandbox.sdkSoftwareStatement, viewer, 'play', NEWS)
    expect((await viewer.post('play', NEWS)).status).toBe(200)
    expect(world.sandbox.registrations()).toHaveLength(1)
  })
})
