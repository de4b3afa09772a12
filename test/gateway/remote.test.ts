// What only the remote client has. What it shares with the client on the device is in test/contract.
import { createAccessEnabler, EntitlementError, memoryStorage } from 'tve-enabler'
import { connectAccessEnabler } from 'tve-enabler/remote'
import { describe, expect, it } from 'vitest'
import { bundle } from '../bench/bundle.ts'
import { createWorld, GATEWAY_URL } from './world.ts'

const failureOf = (promise) =>
  promise.then(
    () => expect.fail('It did not reject.'),
    (error) => error,
  )

async function launched(world, options = {}) {
  const tv = world.connect(options)
  await world.until(tv.setRequestor('EXAMPLE'))
  return tv
}

async function signIn({ clock, sandbox, until }, tv) {
  const signedIn = tv.getAuthentication()
  tv.setSelectedProvider('cablevue')
  await clock.advance(0)
  const { code, url } = tv.getSnapshot()
  if (code) sandbox.activate(code)
  else void tv.handleExternalURL(sandbox.login(url))
  await until(signedIn)
  return tv
}

describe('the remote client', () => {
  it('is at most 16,000 bytes gzipped, and needs no XState', async () => {
    const { gzipped, reached } = await bundle('./src/remote/index.ts', '*')
    expect(reached.filter((path) => /node_modules\/(?!nanoid)/.test(path))).toEqual([])
    expect(gzipped).toBeLessThanOrEqual(16_000)
  })

  it("has each of the client's methods", () => {
    const { baseUrl, softwareStatement } = createWorld().sandbox
    const { actor, ...client } = createAccessEnabler({ baseUrl, softwareStatement })
    expect(Object.keys(connectAccessEnabler({ gatewayUrl: '/tve' })).sort()).toEqual(Object.keys(client).sort())
  })

  it.each(['http://example.tv', 'example.tv', '//example.tv', 'http://localhost.example.tv', undefined])(
    'does not send its secret to %s',
    (gatewayUrl) => expect(() => connectAccessEnabler({ gatewayUrl })).toThrow(/^gatewayUrl must be/),
  )

  it("gives times by the device's clock, when that is hours off", async () => {
    const world = createWorld()
    const clock = { ...world.clock, now: () => world.clock.now() - 5 * 3_600_000 }
    const tv = await signIn(world, await launched(world, { clock }))
    const expiresAt = world.sandbox.profiles()[0].expiresAt - 5 * 3_600_000
    expect(tv.getSnapshot().profile.expiresAt).toBe(expiresAt)
    expect((await tv.getMetadata('TTL_AUTHN')).value).toBe(expiresAt)
  })

  it('asks about a guide in parts, and not again about its permits until the sign-in changes', async () => {
    const world = createWorld()
    const tv = await signIn(world, await launched(world, { flow: 'second-screen' }))
    const channels = ['premium', ...Array.from({ length: 119 }, (_, index) => `channel ${index}`)]
    const asked = async (options?) => {
      const before = world.sent('preauthorize').length
      const guide = await world.until(tv.checkPreauthorizedResources(channels, options))
      expect(guide.map(({ authorized }) => authorized)).toEqual(channels.map((name) => name !== 'premium'))
      return world.sent('preauthorize').length - before
    }
    expect([await asked(), await asked(), await asked({ cache: false })]).toEqual([24, 1, 24])
    await world.until(tv.logout())
    expect((await failureOf(tv.checkPreauthorizedResources(['channel 1']))).code).toBe('not_authenticated')
  })

  it('sends a logout at once, and also when another requestor or a stop comes straight after', async () => {
    for (const next of [(tv) => tv.setRequestor('OTHER'), (tv) => tv.stop()]) {
      const world = createWorld()
      const tv = await signIn(world, await launched(world, { flow: 'second-screen' }))
      world.sandbox.fault({ endpoint: 'sessions', hang: true })
      const forced = tv.getAuthentication({ force: true })
      tv.setSelectedProvider('skyband')
      await world.clock.advance(0)
      void tv.logout()
      next(tv)
      await world.clock.advance(0)
      expect([(await failureOf(forced)).code, world.sandbox.profiles()]).toEqual(['aborted', []])
    }
  })
})

describe("the remote client's secret", () => {
  it.each(['x'.repeat(43), 'damaged\ntext'])('is replaced when it is of no use: %j', async (stored) => {
    const world = createWorld()
    const storage = memoryStorage()
    const key = `tve-enabler:remote:${GATEWAY_URL}`
    storage.setItem(key, stored)
    await signIn(world, await launched(world, { storage }))
    expect((await launched(world, { storage })).getSnapshot().status).toBe('signedIn')
  })

  it('lasts while the app runs where storage cannot be read, which is then not written', async () => {
    const world = createWorld()
    const written = []
    const storage = { getItem: () => Promise.reject(new Error('Busy')), setItem: (key) => written.push(key) }
    const tv = await signIn(world, await launched(world, { storage }))
    expect((await tv.getAuthorization('news')).resource).toBe('news')
    expect(written).toEqual([])
  })
})

describe('the remote client in an outage', () => {
  it("opens the provider's logout page although the answer to its logout was lost", async () => {
    const world = createWorld()
    let losses = 1
    async function http(request) {
      const answer = await world.http(request)
      if (request.url.endsWith('/logout') && losses-- > 0) throw new TypeError('The connection was reset.')
      return answer
    }
    const tv = await signIn(world, await launched(world, { http }))
    void tv.logout()
    await world.clock.advance(5000)
    expect([tv.getSnapshot(), world.sent('logout').length]).toEqual([
      { status: 'signingOut', url: expect.any(String) },
      1,
    ])
  })

  it('rides out a short one', async () => {
    const world = createWorld()
    const tv = await signIn(world, await launched(world))
    const end = world.clock.now() + 1000
    world.store.failsWhen = () => world.clock.now() < end
    expect((await world.until(tv.getAuthorization('news'))).resource).toBe('news')
  })

  it('fails a play with the action retry, and stays signed in', async () => {
    const world = createWorld()
    const tv = await signIn(world, await launched(world))
    world.store.failsWhen = () => true
    const error = await world.until(failureOf(tv.getAuthorization('news')))
    expect(error).toBeInstanceOf(EntitlementError)
    expect([error.code, error.action, tv.getSnapshot().status]).toEqual(['storage_error', 'retry', 'signedIn'])
  })

  it('still signs out at the expiry after a forced login that failed', async () => {
    const world = createWorld()
    const tv = await signIn(world, await launched(world))
    world.store.failsWhen = () => true
    await world.until(failureOf(tv.getAuthentication({ force: true })))
    world.store.failsWhen = () => false
    await world.clock.advance(tv.getSnapshot().profile.expiresAt - world.clock.now() - 1000)
    expect(tv.getSnapshot().status).toBe('signedIn')
    await world.clock.advance(2000)
    expect(tv.getSnapshot().status).toBe('signedOut')
  })

  it('keeps its code on screen with the error, and signs in afterwards', async () => {
    const world = createWorld()
    const tv = await launched(world, { flow: 'second-screen' })
    const signedIn = tv.getAuthentication({ skipPicker: true })
    await world.clock.advance(0)
    const { code } = tv.getSnapshot()
    world.store.failsWhen = () => true
    world.sandbox.activate(code, { providerId: 'skyband' })
    await world.clock.advance(60_000)
    expect(tv.getSnapshot()).toMatchObject({ code, error: { code: 'storage_error' } })
    world.store.failsWhen = () => false
    expect((await world.until(signedIn)).providerId).toBe('skyband')
  })

  it.each([
    ['network_error', () => Promise.reject(new TypeError('Failed to fetch'))],
    ['timeout', () => new Promise(() => {})],
    ['invalid_response', async () => ({ status: 200, headers: {}, body: '<h1>Log in to the Wi-Fi</h1>' })],
    ['invalid_response', async () => ({ status: 403, headers: {}, body: '{"message":"Forbidden"}' })],
  ])('fails its launch and the calls behind it with %s, and may launch again', async (code, broken) => {
    const world = createWorld()
    let http = broken
    const tv = world.connect({ http: (request) => http(request) })
    const failures = await world.until(Promise.all([tv.setRequestor('EXAMPLE'), tv.getProviders()].map(failureOf)))
    expect([...failures, tv.getSnapshot().error].map((error) => error.code)).toEqual([code, code, code])
    http = world.http
    await world.until(tv.setRequestor('EXAMPLE'))
    expect(tv.getSnapshot()).toEqual({ status: 'signedOut' })
  })
})
