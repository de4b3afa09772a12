import { describe, expect, it } from 'vitest'
import { createWorld } from './world.ts'

const TV = { flow: 'second-screen' }
const deviceValues = ({ store }) =>
  [...store.values].filter(([key]) => key.includes(':device:')).map(([, value]) => value)
const manyProviders = (count) => [
  { id: 'cablevue' },
  ...Array.from({ length: count - 1 }, (_, index) => ({ id: `provider-${index}` })),
]

describe('while the store is away', () => {
  it.each([
    ['status', { launch: true }],
    ['profile', {}],
    ['login', { force: true, providerId: 'skyband' }],
    ['play', { resource: 'news', signIn: true }],
    ['cancel', {}],
    ['logout', {}],
  ])('%s answers 503 with the action retry, and changes nothing', async (route, body) => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    const [stored, requests] = [deviceValues(world), world.sandbox.requests.length]

    world.store.failsWhen = () => true
    const answer = await device.post(route, body)
    expect(answer).toMatchObject({ status: 503, error: { code: 'storage_error', action: 'retry' } })
    expect(answer.snapshot).toBeUndefined()

    world.store.failsWhen = () => false
    expect([deviceValues(world), world.sandbox.requests.length]).toEqual([stored, requests])
    expect((await device.post('status')).snapshot.status).toBe('signedIn')
  })

  it('a logout that cannot be written is neither reported nor sent to the service', async () => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    world.store.failsWhen = (method) => method === 'swap'
    expect((await device.post('logout')).status).toBe(503)
    await world.clock.advance(60_000)
    expect(world.sent('logout')).toEqual([])
    expect(world.clock.pendingTimers()).toBe(0)
  })

  it('a store that stops answering is given up on after three seconds', async () => {
    const world = createWorld()
    const device = await world.newDevice()
    world.store.delay = () => new Promise(() => {})
    const start = world.clock.now()
    expect((await device.post('status')).status).toBe(503)
    expect(world.clock.now() - start).toBe(3000)
  })

  it.each([
    ['a TV', TV],
    ['a phone', {}],
  ])('a failure of any one store call loses no login of %s that the viewer finished', async (_, description) => {
    for (let failing = 0, wasMet = true; wasMet; failing++) {
      const world = createWorld()
      const device = await world.newDevice(description)
      const { snapshot } = await device.post('login', { providerId: 'cablevue' })
      const url = snapshot.code ? world.sandbox.activate(snapshot.code) : world.sandbox.login(snapshot.url)
      const finish = () => (url ? device.post('return', { url }) : device.post('status'))

      let calls = 0
      world.store.failsWhen = () => calls++ === failing
      await finish()
      wasMet = calls > failing
      world.store.failsWhen = () => false
      await world.clock.advance(5000)
      expect((await finish()).snapshot.status, `after call ${failing} failed`).toBe('signedIn')
      expect(world.sandbox.registrations()).toHaveLength(1)
    }
  })
})

describe('requests of one device on two instances', () => {
  it('a play in flight gets no token once a logout has answered', async () => {
    const world = createWorld()
    const device = await (await world.newDevice(TV)).signIn()
    world.sandbox.fault({ endpoint: 'authorize', delayMs: 5000 })
    const play = device.start('play', { resource: 'news' })
    await world.clock.advance(1000)
    expect((await device.post('logout')).status).toBe(200)

    const answer = await world.until(play)
    expect(world.sent('authorize').map(({ status }) => status)).toEqual([200])
    expect(answer).toMatchObject({ status: 409, error: { code: 'aborted' }, snapshot: { status: 'signedOut' } })
    expect(answer.result).toBeUndefined()
    expect(deviceValues(world).join()).not.toContain('news')
  })

  it('a poll in flight signs nobody in once a logout has answered', async () => {
    const world = createWorld()
    const device = await world.newDevice(TV)
    world.sandbox.activate((await device.post('login', { providerId: 'cablevue' })).snapshot.code)
    world.sandbox.fault({ endpoint: 'profileForCode', delayMs: 5000 })
    const poll = device.start('status')
    await world.clock.advance(1000)
    await device.post('logout')
    expect((await world.until(poll)).snapshot.status).toBe('signedOut')
    expect((await device.post('profile')).result).toBe(null)
  })

  it.each([
    ['a TV', TV, { skipPicker: true }],
    ['a TV that names its provider', TV, { providerId: 'cablevue' }],
    ['a phone', {}, { providerId: 'cablevue' }],
  ])(
    'five logins at once of %s make one registration and one session, which is stored',
    async (_, description, body) => {
      const world = createWorld()
      world.sandbox.setLatency(200)
      const device = await world.newDevice(description)
      const answers = await world.until(Promise.all(Array.from({ length: 5 }, () => device.start('login', body))))

      const [{ code }, ...others] = world.sandbox.sessions()
      expect(others).toEqual([])
      expect(world.sandbox.registrations()).toHaveLength(1)
      for (const { snapshot } of answers) expect(snapshot.code ?? snapshot.url).toContain(code)
      expect(deviceValues(world).join()).toContain(code)
    },
  )

  it('plays at once with an expired access token share one new token', async () => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    world.sandbox.expireAccessTokens()
    world.sandbox.setLatency(200)
    const plays = await world.until(Promise.all([1, 2, 3, 4].map(() => device.start('play', { resource: 'news' }))))
    expect(plays.map(({ status }) => status)).toEqual([200, 200, 200, 200])
    expect(world.sent('token')).toHaveLength(2)
  })

  it('a lock that a crashed instance held is free within five seconds', async () => {
    const world = createWorld()
    const device = await world.newDevice(TV)
    const [key] = world.store.values.keys()
    await world.store.lease(`${key}:login`, 'crashed', 5000)
    const start = world.clock.now()
    expect((await device.post('login', { skipPicker: true })).status).toBe(202)
    expect(world.clock.now() - start).toBeLessThan(6000)
  })
})

describe('a request does what is due, and answers', () => {
  it('a cancel answers only after its write', async () => {
    const world = createWorld()
    const device = await world.newDevice(TV)
    const { code } = (await device.post('login', { skipPicker: true })).snapshot
    world.store.delay = () => world.pause(100)
    const storedAtAnswer = await world.until(device.start('cancel').then(() => deviceValues(world).join()))
    expect(storedAtAnswer).not.toContain(code)
    expect((await device.post('status')).snapshot).toEqual({ status: 'signedOut' })
  })

  it('a stored code is polled at once', async () => {
    const world = createWorld()
    const device = await world.newDevice(TV)
    world.sandbox.activate((await device.post('login', { providerId: 'cablevue' })).snapshot.code)
    const start = world.clock.now()
    expect((await device.post('status')).snapshot.status).toBe('signedIn')
    expect(world.clock.now()).toBe(start)
  })

  it('polls are three seconds apart, however often a device asks', async () => {
    const world = createWorld()
    const device = await world.newDevice(TV)
    await device.post('login', { skipPicker: true })
    for (let asked = 0; asked < 40; asked++) {
      const answers = await world.until(Promise.all([device.start('status'), device.start('status', { launch: true })]))
      for (const { snapshot } of answers) expect(snapshot.status).toBe('awaitingSecondScreen')
      await world.clock.advance(400)
    }
    const times = world.sent('profileForCode').map(({ at }) => at)
    expect(times.length).toBeGreaterThan(4)
    for (let index = 1; index < times.length; index++)
      expect(times[index] - times[index - 1]).toBeGreaterThanOrEqual(3000)
  })

  it("a logout does not wait for the provider's page", async () => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    const start = world.clock.now()
    const { status, snapshot, redirectUrl } = await device.post('logout')
    expect([status, snapshot.status, world.clock.now()]).toEqual([200, 'signingOut', start])
    expect(world.sandbox.finishLogout(snapshot.url)).toBe(redirectUrl)
    expect(world.clock.pendingTimers()).toBe(0)
  })
})

describe('pacing by address', () => {
  const throttled = ({ sandbox }) => sandbox.requests.filter(({ status }) => status === 429)

  it('25 plays at once, from five devices of one home, meet no throttled answer', async () => {
    const world = createWorld({ sandbox: { throttle: 'address' } })
    const devices = []
    while (devices.length < 5) devices.push(await (await world.newDevice()).signIn())
    await world.clock.advance(10_000)
    const plays = devices.flatMap((device) => devices.map(() => device.start('play', { resource: 'news' })))
    const answers = await world.until(Promise.all(plays))
    expect(new Set(answers.map(({ result }) => result.mediaToken)).size).toBe(25)
    expect(throttled(world)).toEqual([])
  })

  it('one home does not hold up another', async () => {
    const world = createWorld({ sandbox: { throttle: 'address' } })
    const [busy, quiet] = [await world.newDevice(), await world.newDevice({}, { ip: '203.0.113.8' })]
    await busy.signIn()
    await quiet.signIn()
    const plays = Array.from({ length: 20 }, () => busy.start('play', { resource: 'news' }))
    const start = world.clock.now()
    expect((await quiet.post('play', { resource: 'news' })).status).toBe(200)
    expect(world.clock.now()).toBe(start)
    await world.until(Promise.all(plays))
  })

  it('a request whose turn is over 20 seconds off gets a 429 at once', async () => {
    const world = createWorld({ sandbox: { throttle: 'address' } })
    const device = await (await world.newDevice()).signIn()
    await world.clock.advance(10_000)
    const plays = Array.from({ length: 40 }, () => device.start('play', { resource: 'news' }))
    const start = world.clock.now()
    const refused = await world.until(Promise.all(plays.slice(26)))
    expect(world.clock.now()).toBe(start)
    for (const answer of refused) {
      expect(answer).toMatchObject({ status: 429, error: { code: 'throttled' }, headers: { 'retry-after': '22' } })
    }
    const served = await world.until(Promise.all(plays))
    expect(served.filter(({ status }) => status === 200)).toHaveLength(25)
    expect(throttled(world)).toEqual([])
  })

  it('a play does not wait behind a long guide', async () => {
    const world = createWorld({ sandbox: { throttle: 'address' } })
    const device = await (await world.newDevice()).signIn()
    const guide = device.start('guide', { resources: Array.from({ length: 200 }, (_, index) => `channel ${index}`) })
    await world.clock.advance(8000)
    const start = world.clock.now()
    await device.post('play', { resource: 'news' })
    expect(world.clock.now()).toBe(start)
    expect((await world.until(guide)).result.filter(({ authorized }) => authorized)).toHaveLength(200)
    expect(throttled(world)).toEqual([])
  })

  it('after a 429 no instance sends for that address for a second', async () => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    world.sandbox.fault({ endpoint: 'authorize', status: 429 })
    const first = device.start('play', { resource: 'news' })
    await world.clock.advance(100)
    await world.until(Promise.all([first, device.start('play', { resource: 'movies' })]))
    const [refused, next] = world.sent('authorize')
    expect(next.at - refused.at).toBeGreaterThanOrEqual(1000)
  })
})

describe('the provider list', () => {
  it('is fetched once for each requestor and platform', async () => {
    const world = createWorld()
    for (const [osName, requestorId] of [
      ['tvOS', 'EXAMPLE'],
      ['tvOS', 'EXAMPLE'],
      ['Roku OS', 'EXAMPLE'],
      ['Roku OS', 'OTHER'],
      ['Roku OS', 'OTHER'],
    ]) {
      const device = await world.newDevice({ deviceInfo: { osName } })
      expect((await device.post('providers', {}, requestorId)).result).not.toEqual([])
    }
    expect(world.sent('configuration')).toHaveLength(3)
  })

  it('is no part of a device, which stays under 2 KB with 1,000 providers and many plays', async () => {
    const world = createWorld({ pacing: false, sandbox: { providers: manyProviders(1000) } })
    const device = await (await world.newDevice({ deviceInfo: { model: 'QN65Q80', osName: 'Linux' } })).signIn()
    for (let title = 0; title < 20; title++)
      await device.post('play', { resource: `<rss>${'x'.repeat(500)}${title}</rss>` })
    expect((await device.post('providers')).result).toHaveLength(1000)
    expect(Buffer.byteLength(deviceValues(world).join())).toBeLessThan(2000)
  })

  it('is not read for a play, which takes two round trips to the store', async () => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    await world.clock.advance(60_000)
    world.store.calls.length = 0
    world.store.delay = () => world.pause(10)
    const start = world.clock.now()
    await device.post('play', { resource: 'news' })
    expect(world.store.calls.map(({ method }) => method)).toEqual(['bookTurn', 'get', 'swap'])
    expect(world.clock.now() - start).toBe(20)
  })

  it.each([
    ['lacks their provider', [{ id: 'skyband' }]],
    ['is empty', []],
  ])('signs nobody out when it %s', async (_, mvpds) => {
    const world = createWorld()
    const viewer = await (await world.newDevice()).signIn()
    await world.clock.advance(10 * 60_000)
    world.sandbox.fault({ endpoint: 'configuration', status: 200, body: { requestor: { id: 'EXAMPLE', mvpds } } })
    await (await world.newDevice()).post('login')
    expect(world.sent('configuration')).toHaveLength(2)

    await world.clock.advance(60_000)
    expect((await viewer.post('status', { launch: true })).snapshot.status).toBe('signedIn')
    expect((await viewer.post('play', { resource: 'news' })).status).toBe(200)
  })

  it("ends a sign-in when the service tells that viewer's play that the provider has gone", async () => {
    const world = createWorld()
    const viewer = await (await world.newDevice()).signIn()
    world.sandbox.removeProvider('cablevue')
    const { status, snapshot } = await viewer.post('play', { resource: 'news', signIn: true })
    expect([status, snapshot.status]).toEqual([202, 'choosingProvider'])
    expect(snapshot.providers.map(({ id }) => id)).not.toContain('cablevue')
  })
})
