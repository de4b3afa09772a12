// Many devices behind one address share its one request a second.
import { describe, expect, it } from 'vitest'
import { many, newDevices, timed, viewers } from './many.ts'
import { createWorld, HOME } from './world.ts'

const NEWS = { resource: 'news' }
const atHome = () => HOME
const channels = (count) => ({ resources: many(count).map((index) => `channel ${index}`) })
const crowded = () => createWorld({ newDevices: false, sandbox: { throttle: 'address' } })
const throttled = ({ sandbox }) => sandbox.requests.filter(({ status }) => status === 429)

/** Each TV shows a code, and polls as it is told until `stop`. */
async function showCodes(world, count) {
  const tvs = await newDevices(world, count, { flow: 'second-screen' }, atHome)
  let isOn = true
  for (const tv of tvs) tv.screen = await tv.post('login', { state: '', providerId: 'cablevue' })
  const polling = tvs.map(async (tv) => {
    while (isOn && tv.screen.snapshot.status === 'awaitingSecondScreen') {
      await world.pause(3000)
      tv.screen = { ...tv.screen, ...(await tv.start('status', { state: tv.screen.state })) }
    }
  })
  return { tvs, stop: () => ((isOn = false), world.until(Promise.all(polling))) }
}

describe('in a hotel where thirty TVs show codes', () => {
  it('a play, a login and a guide go first, and each TV is still polled within a minute', async () => {
    const world = crowded()
    const [guest] = await viewers(world, 1, atHome)
    const { tvs, stop } = await showCodes(world, 30)
    await world.clock.advance(10_000)

    expect(await timed(world, guest.start('play', NEWS))).toMatchObject({ status: 200, ms: 0 })
    const newcomer = await world.newDevice()
    expect((await timed(world, newcomer.start('login', { providerId: 'cablevue' }))).ms).toBeLessThan(4000)
    expect((await timed(world, guest.start('guide', channels(25)))).ms).toBeLessThan(7000)

    for (const { screen } of tvs) world.sandbox.activate(screen.snapshot.code)
    await world.clock.advance(60_000)
    expect(tvs.map(({ screen }) => screen.snapshot.status)).toEqual(tvs.map(() => 'signedIn'))
    expect(world.answers.filter(({ status, text }) => status >= 400 || text.includes('throttled'))).toEqual([])
    expect(throttled(world)).toEqual([])
    await stop()
  })
})

describe("a device's flood", () => {
  /** It sends several times what the address has turns for. */
  function flood(world, device, route, body) {
    let isOn = true
    const loops = many(12).map(async () => {
      while (isOn) await Promise.all([device.start(route, body), world.pause(6000)])
    })
    return () => ((isOn = false), world.until(Promise.all(loops)))
  }

  it.each([
    ['plays', 'play', NEWS],
    ['guides', 'guide', channels(15)],
  ])('of %s delays no play, login, guide or poll of another for long', async (_, route, body) => {
    const world = crowded()
    const [rude, viewer] = await viewers(world, 2, atHome)
    const stopFlood = flood(world, rude, route, body)
    await world.clock.advance(1)
    expect((await timed(world, viewer.start('play', NEWS))).ms).toBeLessThan(3000)
    await world.clock.advance(60_000)

    expect(await timed(world, viewer.start('play', NEWS))).toMatchObject({ status: 200, ms: 0 })
    const guide = await timed(world, viewer.start('guide', channels(25)))
    expect([guide.result.filter(({ authorized }) => authorized).length, guide.ms < 8000]).toEqual([25, true])
    const start = world.clock.now()
    const tv = await world.newDevice({ flow: 'second-screen' })
    world.sandbox.activate((await tv.post('login', { providerId: 'cablevue' })).snapshot.code)
    expect(world.clock.now() - start).toBeLessThan(5000)
    let status
    for (let polls = 0; polls < 3; polls++) {
      await world.clock.advance(3000)
      status = (await tv.post('status')).snapshot.status
    }
    expect(status).toBe('signedIn')
    await stopFlood()
    expect(throttled(world)).toEqual([])
  })

  it('is not let through by changing its IPv6 address', async () => {
    const world = createWorld()
    const peer = { ip: '2001:db8::1' }
    const [device] = await viewers(world, 1, () => peer)
    const start = world.clock.now()
    for (const index of many(20)) {
      peer.ip = `2001:db8::${index + 2}`
      await device.post('play', NEWS)
    }
    expect(world.clock.now() - start).toBeGreaterThanOrEqual(10_000)
  })
})

describe('forty phones that launch together behind one address', () => {
  it('are each told of a turn of their own, at which they are let in', async () => {
    const world = createWorld()
    const register = () => world.send('/v1/devices', { method: 'POST' })
    async function launch() {
      const { status, headers } = await register()
      if (status === 201) return status
      await world.pause(headers['retry-after'] * 1000)
      return (await register()).status
    }
    expect(await world.until(Promise.all(many(40).map(launch)))).toEqual(many(40).map(() => 201))
  })

  it('all start by themselves', async () => {
    const world = createWorld()
    const phones = many(40).map(() => world.connect())
    for (const phone of phones) phone.setRequestor('EXAMPLE').catch(() => {})
    await world.clock.advance(5 * 60_000)
    expect(phones.map((phone) => phone.getSnapshot().status)).toEqual(phones.map(() => 'signedOut'))
  })
})
