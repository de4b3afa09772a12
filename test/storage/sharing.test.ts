import { memoryStorage } from 'tve-enabler'
import { describe, expect, it } from 'vitest'
import { createWorld, MINUTE, plainStorage, SECOND, track } from '../support/world.ts'

describe('apps on one storage', () => {
  it('keep App 1 signed in with provider 1 after App 2 signs in with provider 2', async () => {
    const world = createWorld()
    ;(await world.signedIn()).stop()
    ;(await world.signedIn({ requestorId: 'OTHER', providerId: 'fiberline' })).stop()
    const [app1, app2] = [await world.launch(), await world.launch({ requestorId: 'OTHER' })]
    expect([app1.getSnapshot().provider.id, app2.getSnapshot().provider.id]).toEqual(['cablevue', 'fiberline'])
    expect(world.newRequests()).toEqual([])
    expect((await app1.play()).mediaToken).not.toBe((await app2.play()).mediaToken)

    await app2.signOut()
    expect([app1.status(), (await world.launch()).status()]).toEqual(['signedOut', 'signedOut'])
  })

  it('keep a registration each when their software statements differ', async () => {
    const world = createWorld()
    const own = (requestorId) => ({ requestorId, softwareStatement: world.sandbox.softwareStatementFor(requestorId) })
    await world.signedIn(own('EXAMPLE'))
    await world.signedIn({ ...own('OTHER'), providerId: 'fiberline' })
    expect((await (await world.launch(own('EXAMPLE'))).play()).source).toBe('mvpd')
    expect(world.sandbox.registrations()).toHaveLength(2)
  })

  it('never mix staging and production, however an origin is spelt', async () => {
    const world = createWorld()
    await world.signedIn()
    const staging = createWorld({ storage: world.storage, baseUrl: 'https://staging.invalid' })
    const app = await staging.launch()
    expect(app.status()).toBe('signedOut')
    await app.signOut()
    expect((await world.launch({ baseUrl: ' HTTPS://Sandbox.invalid:443/' })).status()).toBe('signedIn')
  })

  it("follow each other's login and logout", async () => {
    const world = createWorld()
    const [first, second] = [await world.launch(), await world.launch()]
    const waiting = track(second.getAuthorization('news'))
    await first.signIn()
    await world.clock.advance(0)
    expect([second.status(), waiting.state]).toEqual(['signedIn', 'resolved'])
    await first.signOut()
    expect(second.callsOf('setAuthenticationStatus')).toEqual([
      [1, ''],
      [0, ''],
    ])
  })

  it('end a forced login when another of them finishes it', async () => {
    const world = createWorld()
    const { promise, url } = await (
      await world.signedIn({ providerId: 'temppass' })
    ).beginLogin('orbit', { force: true })
    ;(await world.launch()).handleExternalURL(world.sandbox.login(url))
    expect((await world.finish(promise)).providerId).toBe('orbit')
  })

  it("lose none of each other's writes", async () => {
    const world = createWorld({ storage: plainStorage() })
    const first = await world.signedIn()
    const apps = [first, await world.launch(), await world.launch()]
    const resources = Array.from({ length: 30 }, (_, index) => `channel-${index}`)
    await world.finish(Promise.all(resources.map((resource, index) => apps[index % 3].checkAuthorization(resource))))
    const later = await world.launch()
    for (const resource of resources) expect(await later.getMetadata('TTL_AUTHZ', resource)).not.toBeNull()
  })

  it("cannot undo another tab's logout with a login that began before it, even with no watch", async () => {
    const world = createWorld({ storage: plainStorage() })
    const [first, second] = [await world.launch(), await world.launch()]
    const { promise, url } = await first.beginLogin()
    world.sandbox.fault({ endpoint: 'profileForCode', delayMs: SECOND })
    first.handleExternalURL(world.sandbox.login(url))
    await world.clock.advance(0)
    await second.signOut()
    expect((await world.failure(promise)).code).toBe('aborted')
    expect([(await world.launch()).status(), world.sandbox.profiles()]).toEqual(['signedOut', []])
  })
})

describe('apps on separate storages', () => {
  it('share nothing', async () => {
    const world = createWorld()
    const first = await world.signedIn()
    const second = await world.launch({ storage: memoryStorage() })
    expect(second.status()).toBe('signedOut')
    await second.signOut()
    expect((await first.play()).source).toBe('mvpd')
  })

  it('get a memory each where there is no localStorage', async () => {
    const world = createWorld()
    await world.signedIn({ storage: undefined })
    const second = await world.launch({ storage: undefined })
    expect([second.status(), second.statusIds()]).toEqual(['signedOut', []])
  })

  it('need a new login once the storage is wiped, with no error', async () => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.signedIn()
    world.storage.items.clear()
    await world.finish(app.setRequestor('EXAMPLE'))
    expect(app.getSnapshot()).toEqual({ status: 'signedOut' })
    await app.signIn()
    expect(app.callsOf('status').filter(([{ level }]) => level !== 'info')).toEqual([])
    expect((await (await world.launch()).play()).source).toBe('mvpd')
  })
})

describe('passive sign-in', () => {
  it.each([
    ['platformSSO', { platformToken: 'fire-tv-identity' }],
    ['serviceTokenSSO', { serviceToken: async () => 'broadcaster-identity' }],
  ])('signs another app in by %s, with no UI, until a single logout', async (type, sso) => {
    const world = createWorld()
    const first = await world.signedIn({ sso })
    const second = await world.launch({ requestorId: 'SISTER', storage: memoryStorage(), sso })
    expect(second.getSnapshot().profile).toMatchObject({ providerId: 'cablevue', type })
    expect(second.heard.map(([name]) => name)).toEqual(['status', 'setRequestorComplete'])
    expect(second.statusIds()).toEqual(['N001'])
    expect((await second.play()).source).toBe('mvpd')

    await first.signOut()
    expect((await world.failure(second.checkAuthorization('news'))).action).toBe('authentication')
  })

  it("never uses another requestor's token, but skips the picker with its provider", async () => {
    const world = createWorld()
    await world.signedIn({ providerId: 'skyband' })
    const sister = await world.launch({ requestorId: 'SISTER' })
    expect([sister.status(), world.newRequests()]).toEqual(['signedOut', ['configuration', 'profiles']])
    sister.getAuthentication()
    await world.clock.advance(0)
    expect(sister.getSnapshot()).toMatchObject({ status: 'navigating', provider: { id: 'skyband' } })
  })

  it.each([
    ['orbit', 'SISTER', ['N001'], 'allows passive sign-in'],
    ['solonet', 'SISTER', [], 'wants a login for each requestor'],
    ['temppass', 'SISTER', [], 'is a pass'],
    ['cablevue', 'OTHER', [], 'is not listed there'],
  ])('after a sign-in with %s, %s reports %j, since the provider %s', async (providerId, requestorId, ids) => {
    const world = createWorld()
    await world.signedIn({ providerId })
    expect((await world.launch({ requestorId })).statusIds()).toEqual(ids)
  })

  it.each([
    ['refuses', { error: 'internal_server_error', times: Infinity }],
    ['never answers', { hang: true, times: Infinity }],
    ['answers nonsense', { status: 200, body: '<html>' }],
  ])('does not fail or hold up setRequestor when the service %s', async (_, fault) => {
    const world = createWorld()
    world.sandbox.fault({ endpoint: 'profiles', ...fault })
    const app = world.create({ sso: { platformToken: 'identity' } })
    app.setRequestor('EXAMPLE')
    await world.clock.advance(15 * SECOND)
    expect([app.callsOf('setRequestorComplete'), app.getSnapshot()]).toEqual([[[1]], { status: 'signedOut' }])
  })

  it('takes a real provider over a pass, whichever came later', async () => {
    const world = createWorld()
    const sso = { platformToken: 'identity' }
    const app = await world.signedIn({ sso })
    await world.clock.advance(MINUTE)
    expect(await app.signIn('temppass', { force: true })).toMatchObject({ providerId: 'cablevue' })
    expect((await world.launch({ sso })).getSnapshot().provider.id).toBe('cablevue')
  })
})

describe('a store copied to a device with another id', () => {
  it('signs nobody in, and its tokens are removed', async () => {
    const world = createWorld({ storage: plainStorage() })
    await world.signedIn({ deviceId: 'living-room' })
    const storage = plainStorage(new Map(world.storage.items))
    const copy = await world.launch({ storage, deviceId: () => Promise.resolve('bedroom') })
    expect([copy.status(), copy.statusIds()]).toEqual(['signedOut', ['SEC412']])
    expect([...storage.items.values()].join()).not.toContain('"kind":"token"')
    expect((await world.launch({ storage, deviceId: 'bedroom' })).statusIds()).toEqual([])
  })

  it('is refused by the service too, when its stamps are rewritten', async () => {
    const world = createWorld({ storage: plainStorage() })
    const stamp = ({ items }) => /"device":"[^"]+"/.exec([...items.values()].join())[0]
    const other = plainStorage()
    await world.signedIn({ deviceId: 'living-room' })
    await world.signedIn({ deviceId: 'bedroom', storage: other })
    const restamp = ([key, text]) => [key, text.replaceAll(stamp(world.storage), stamp(other))]
    const storage = plainStorage(new Map([...world.storage.items].map(restamp)))
    const copy = await world.launch({ storage, deviceId: 'bedroom' })
    expect(copy.status()).toBe('signedIn')
    expect((await world.failure(copy.checkAuthorization('news'))).code).toBe('authenticated_profile_missing')
  })
})

describe('a stored token', () => {
  it('does not count once its provider has left the list', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.setProviders('EXAMPLE', ['orbit'])
    await world.clock.advance(6 * MINUTE)
    app.setSelectedProvider(null)
    app.getAuthentication({ force: true })
    await world.clock.advance(0)
    expect(await app.checkAuthentication()).toBeNull()
  })
})

describe('two tabs that start together on an empty storage', () => {
  it('end with one device id and one registration', async () => {
    const world = createWorld({ storage: plainStorage() })
    world.sandbox.setLatency(50)
    const apps = [world.create(), world.create()]
    await world.finish(Promise.all(apps.map((app) => app.setRequestor('EXAMPLE'))))
    expect(await apps[0].getMetadata('DEVICEID')).toEqual(await apps[1].getMetadata('DEVICEID'))
    expect(world.sandbox.registrations()).toHaveLength(1)
  })
})
