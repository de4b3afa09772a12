import { memoryStorage } from 'tve-enabler'
import { bucketTokenStore, privateTokenStore, sharedTokenStore } from 'tve-enabler/tokens'
import { describe, expect, it, vi } from 'vitest'
import { authenticationToken } from '../tokens/build-token.ts'
import { createWorld, DAY, plainStorage } from '../support/world.ts'

const xmlToken = (world, claims = {}) =>
  authenticationToken({ requestorId: 'EXAMPLE', providerId: 'skyband', expiresAt: world.clock.now() + DAY, ...claims })

async function firstLoginStep(world, app) {
  app.getAuthentication()
  await world.clock.advance(0)
  return app.getSnapshot().provider?.id ?? app.status()
}

describe.each([
  ["AccessEnabler 1.6's shared token", sharedTokenStore],
  ["AccessEnabler 1.6's private token", privateTokenStore],
  ["AccessEnabler 1.7's buckets", (token) => bucketTokenStore({ EXAMPLE: { skyband: token } })],
])('an upgrade from %s', (_, toStore) => {
  it('asks the service for a profile, and otherwise skips the picker', async () => {
    const world = createWorld()
    const app = await world.launch({ legacyStorages: [toStore(xmlToken(world))] })
    expect([app.status(), world.newRequests().at(-1)]).toEqual(['signedOut', 'profiles'])
    expect(await firstLoginStep(world, app)).toBe('skyband')
  })

  it('signs in when the service holds a profile', async () => {
    const world = createWorld()
    const profiles = { skyband: { notBefore: world.clock.now(), notAfter: world.clock.now() + DAY, type: 'regular' } }
    world.sandbox.fault({ endpoint: 'profiles', status: 200, body: { profiles } })
    const app = await world.launch({ legacyStorages: [toStore(xmlToken(world))] })
    expect(app.getSnapshot().provider.id).toBe('skyband')
  })

  it('happens once', async () => {
    const world = createWorld()
    const legacyStorages = [toStore(xmlToken(world))]
    ;(await world.launch({ legacyStorages })).setSelectedProvider(null)
    world.newRequests()
    const app = await world.launch({ legacyStorages })
    expect([await firstLoginStep(world, app), world.newRequests()]).toEqual(['choosingProvider', []])
  })

  it.each([
    ['has expired', (world) => xmlToken(world, { expiresAt: world.clock.now() })],
    ['names a provider that is not listed', (world) => xmlToken(world, { providerId: 'gone' })],
    ['is damaged', (world) => xmlToken(world).slice(0, -40)],
  ])('takes nothing from a token that %s', async (_, toToken) => {
    const world = createWorld()
    const app = await world.launch({ legacyStorages: [toStore(toToken(world))] })
    expect(await firstLoginStep(world, app)).toBe('choosingProvider')
  })
})

describe('the importer', () => {
  it('gives a shared token to any requestor, and a private one to its own alone', async () => {
    const world = createWorld()
    const launch = (store) => world.launch({ requestorId: 'SISTER', storage: memoryStorage(), legacyStorages: [store] })
    expect(await firstLoginStep(world, await launch(sharedTokenStore(xmlToken(world))))).toBe('skyband')
    expect(await firstLoginStep(world, await launch(privateTokenStore(xmlToken(world))))).toBe('choosingProvider')
  })

  it('does not run while there is a valid token', async () => {
    const world = createWorld()
    await world.signedIn()
    const read = vi.fn()
    await world.launch({ legacyStorages: [sharedTokenStore(read)] })
    expect(read).not.toHaveBeenCalled()
  })

  it.each([
    ['fails', () => Promise.reject(new Error('The keychain is locked.'))],
    ['never answers', () => new Promise(() => {})],
  ])('reports a source that %s, and goes on to the next', async (_, read) => {
    const world = createWorld()
    const app = await world.launch({ legacyStorages: [sharedTokenStore(read), privateTokenStore(xmlToken(world))] })
    expect(app.callsOf('status')[0][0].message).toBe('One of legacyStorages could not be read.')
    expect([app.statusIds(), await firstLoginStep(world, app)]).toEqual([['LS011', 'N001'], 'skyband'])
  })
})

describe("an upgrade from this package's store in another place", () => {
  async function oldStore() {
    const world = createWorld()
    const old = plainStorage()
    ;(await world.signedIn({ storage: old })).stop()
    ;(await world.signedIn({ storage: old, requestorId: 'OTHER', providerId: 'fiberline' })).stop()
    return { world, old, legacyStorages: [old] }
  }

  it('carries each sign-in over whole, with no request, and leaves the source unchanged', async () => {
    const { world, old, legacyStorages } = await oldStore()
    const before = new Map(old.items)
    const app = await world.launch({ legacyStorages })
    expect([app.status(), world.newRequests()]).toEqual(['signedIn', []])
    expect((await app.play()).source).toBe('mvpd')
    expect((await (await world.launch({ requestorId: 'OTHER' })).play()).source).toBe('mvpd')
    expect(old.items).toEqual(before)
  })

  it('does not bring the viewer back after a logout', async () => {
    const { world, legacyStorages } = await oldStore()
    const app = await world.launch({ legacyStorages })
    world.sandbox.setOffline(true)
    await app.signOut()
    expect((await world.launch({ legacyStorages })).status()).toBe('signedOut')
  })

  it('does not bring back a token that the service has dropped', async () => {
    const { world, legacyStorages } = await oldStore()
    world.sandbox.dropProfiles()
    await world.failure((await world.launch({ legacyStorages })).checkAuthorization('news'))
    expect((await world.launch({ legacyStorages })).status()).toBe('signedOut')
  })

  it('costs no sign-in that is already in the new store', async () => {
    const { world, legacyStorages } = await oldStore()
    const sister = await world.signedIn({ requestorId: 'SISTER', providerId: 'solonet' })
    const app = await world.launch({ legacyStorages })
    expect(await firstLoginStep(world, app)).toBe('cablevue')
    expect((await sister.play()).source).toBe('mvpd')
  })
})
