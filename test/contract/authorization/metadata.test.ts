import { describe, expect, it } from 'vitest'
import { createWorld, DAY, HOUR, SECOND } from '../../support/world.ts'

const answerWith = (world, attributes) => {
  const profile = { notBefore: world.clock.now(), notAfter: world.clock.now() + DAY, type: 'regular', attributes }
  world.sandbox.fault({ endpoint: 'profile', status: 200, body: { profiles: { cablevue: profile } } })
}

describe('getMetadata', () => {
  it('gives the lifetimes and the device id, with no request', async () => {
    const world = createWorld()
    const app = await world.signedIn({ deviceId: 'den' })
    expect(await app.getMetadata('TTL_AUTHZ', 'news')).toBeNull()
    await app.play()
    const now = world.clock.now()
    expect([
      await app.getMetadata('TTL_AUTHN'),
      await app.getMetadata('TTL_AUTHZ', 'news'),
      await app.getMetadata('DEVICEID'),
    ]).toEqual([now + 30 * DAY, now + HOUR, 'den'].map((value) => ({ value, encrypted: false })))
    await world.clock.advance(HOUR)
    expect([await app.getMetadata('TTL_AUTHZ', 'news'), world.newRequests()]).toEqual([null, ['authorize']])
  })

  it('passes attributes on untouched, and flags the encrypted ones', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    answerWith(world, { zip: { value: 'c2VhbGVk', state: 'enc' }, channelID: { value: ['007'], state: 'plain' } })
    await app.refreshProfile()
    const later = await world.launch()
    expect(await later.getMetadata('zip')).toEqual({ value: 'c2VhbGVk', encrypted: true })
    expect(await later.getMetadata('channelID')).toEqual({ value: ['007'], encrypted: false })
  })

  it.each(['unheardOf', '__proto__', 'constructor'])('gives null for %s', async (key) => {
    expect(await (await createWorld().signedIn()).getMetadata(key)).toBeNull()
  })

  it('gives nothing of the viewer after a logout', async () => {
    const app = await createWorld().signedIn()
    expect(await app.getMetadata('userID')).not.toBeNull()
    await app.signOut()
    expect([await app.getMetadata('userID'), await app.getMetadata('TTL_AUTHN')]).toEqual([null, null])
  })
})

describe('getSelectedProvider', () => {
  it('follows the login, the sign-in and the logout', async () => {
    const world = createWorld()
    const app = await world.launch()
    const seen = [await app.getSelectedProvider()]
    await app.beginLogin('skyband')
    seen.push(await app.getSelectedProvider())
    await app.signIn('orbit')
    seen.push(await app.getSelectedProvider())
    await app.signOut()
    seen.push(await app.getSelectedProvider())
    expect(seen.map((provider) => provider?.displayName ?? provider)).toEqual([null, 'SkyBand', 'Orbit', null])
  })
})

describe('refreshProfile', () => {
  it('updates the snapshot', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    answerWith(world, { maxRating: { value: 'PG' } })
    const profile = await app.refreshProfile()
    expect(profile).toMatchObject({ expiresAt: world.clock.now() + DAY, attributes: { maxRating: { value: 'PG' } } })
    expect(app.getSnapshot().profile).toEqual(profile)
  })

  it('signs out when the service no longer holds the profile', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.dropProfiles()
    expect([await app.refreshProfile(), app.status()]).toEqual([null, 'signedOut'])
    expect([await app.refreshProfile(), world.newRequests()]).toEqual([null, ['profile']])
  })

  it('keeps the sign-in through an outage', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.setOffline(true)
    expect([(await world.failure(app.refreshProfile())).code, app.status()]).toEqual(['network_error', 'signedIn'])
  })

  it("does not undo another tab's logout", async () => {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'fiberline' })
    world.sandbox.fault({ endpoint: 'profile', delayMs: SECOND })
    const refresh = app.refreshProfile()
    await (await world.launch()).signOut()
    expect([await world.finish(refresh), app.status()]).toEqual([null, 'signedOut'])
  })
})
