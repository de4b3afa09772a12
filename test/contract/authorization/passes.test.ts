import { describe, expect, it } from 'vitest'
import { createWorld, HOUR, MINUTE } from '../../support/world.ts'

const tempPassIdentity = { email: 'hashed-address' }

describe('a basic TempPass', () => {
  it('plays with no login, and shows the time left', async () => {
    const world = createWorld()
    const app = await world.launch()
    const profile = await app.signIn('temppass')
    expect(profile).toMatchObject({ type: 'temporary', expiresAt: world.clock.now() + 10 * MINUTE })
    expect([(await app.play()).source, app.getSnapshot().provider.isTempPass]).toEqual(['temppass', true])
    expect([app.statusIds(), app.callsOf('navigateToUrl')]).toEqual([['N011', 'Z011'], []])
  })

  it('ends on time, and the next play leads through the picker to a real login', async () => {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'temppass' })
    await app.play()
    await world.clock.advance(10 * MINUTE)
    expect([app.status(), app.statusIds()]).toEqual(['signedOut', expect.arrayContaining(['N111'])])
    const play = app.getAuthorization('news')
    await world.clock.advance(0)
    expect(app.status()).toBe('choosingProvider')
    await app.signIn()
    expect((await world.finish(play)).source).toBe('mvpd')
  })

  it('leads to the picker even if it was chosen again while it lasted', async () => {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'temppass' })
    await app.signIn('temppass')
    await world.clock.advance(HOUR)
    app.getAuthorization('news')
    await world.clock.advance(0)
    expect(app.status()).toBe('choosingProvider')
  })

  it('cannot be had again once it has ended', async () => {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'temppass' })
    await app.play()
    await world.clock.advance(HOUR)
    app.heard.length = 0
    const error = await world.failure((await app.beginLogin('temppass')).promise)
    expect([error.code, app.statusIds()]).toEqual(['temporary_access_duration_limit_exceeded', ['N111']])
  })

  it('gives way to a real login before it ends', async () => {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'temppass' })
    app.getAuthentication({ force: true })
    await world.clock.advance(0)
    expect(app.status()).toBe('choosingProvider')
    await app.signIn('skyband', { force: true })
    await world.clock.advance(HOUR)
    expect([(await app.play()).source, app.statusIds()]).toEqual(['mvpd', []])
  })
})

describe('a promotional TempPass', () => {
  it('counts each title once, and then leads to the picker', async () => {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'promopass', tempPassIdentity: async () => tempPassIdentity })
    const left = [app.getSnapshot().profile.remainingResources]
    for (const title of ['a', 'a', 'b', 'c']) {
      await app.play(title)
      left.push(app.getSnapshot().profile.remainingResources)
    }
    expect(left).toEqual([3, 2, 2, 1, 0])
    app.getAuthorization('d')
    await world.clock.advance(0)
    expect([app.status(), app.statusIds()]).toEqual(['choosingProvider', expect.arrayContaining(['N111'])])
  })

  it('needs an identity', async () => {
    const world = createWorld()
    const { promise } = await (await world.launch()).beginLogin('promopass')
    expect((await world.failure(promise)).code).toBe('invalid_header_identity_for_temporary_access')
  })

  it('keeps an echoed identity out of errors', async () => {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'promopass', tempPassIdentity })
    world.sandbox.fault({ status: 400, body: { code: 'odd', message: btoa(JSON.stringify(tempPassIdentity)) } })
    expect((await world.failure(app.checkAuthorization('news'))).message).toBe('[redacted]')
  })

  it('sends the identity for no other provider', async () => {
    const world = createWorld()
    await (await world.signedIn({ tempPassIdentity })).play()
    expect(world.sandbox.requests.filter(({ headers }) => 'ap-temppass-identity' in headers)).toEqual([])
  })
})

describe('degraded access', () => {
  it('under AuthNAll needs no login, and asks for one when the rule is lifted', async () => {
    const world = createWorld()
    world.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    const app = await world.launch()
    expect([(await app.signIn()).type, (await app.play()).source]).toEqual(['degraded', 'degradation'])
    expect(app.statusIds()).toEqual(['N010', 'Z010'])

    world.sandbox.degrade('EXAMPLE', 'cablevue', null)
    const play = app.getAuthorization('news')
    await world.clock.advance(0)
    app.handleExternalURL(world.sandbox.login(app.getSnapshot().url))
    expect([(await world.finish(play)).source, app.getSnapshot().profile.type]).toEqual(['mvpd', 'regular'])
  })

  it('under AuthZAll unlocks everything, and only while the rule lasts', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const isUnlocked = async () => (await app.checkPreauthorizedResources(['premium']))[0].authorized
    world.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthZAll')
    expect([(await app.play('premium')).source, await isUnlocked()]).toEqual(['degradation', true])
    world.sandbox.degrade('EXAMPLE', 'cablevue', null)
    expect([await isUnlocked(), app.status()]).toEqual([false, 'signedIn'])
  })

  it('under AuthZNone denies everything, and keeps the sign-in for afterwards', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthZNone')
    expect((await world.failure(app.getAuthorization('news'))).code).toBe('authorization_denied_by_degradation_rule')
    expect(app.statusIds()).toEqual(['Z169'])
    world.sandbox.degrade('EXAMPLE', 'cablevue', null)
    expect((await app.play()).source).toBe('mvpd')
  })
})
