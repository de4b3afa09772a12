import { describe, expect, it } from 'vitest'
import { createDevice, DAY, HOUR, MINUTE, signInOf, TV } from '../../support/device.ts'

async function reloadOffline(options?) {
  const world = createDevice(options)
  const first = await world.signedIn()
  const online = first.getSnapshot()
  world.sandbox.setOffline(true)
  return { world, online, app: await world.relaunch(first) }
}

describe('a launch with no network', () => {
  it('shows the sign-in as it was, and answers from it', async () => {
    const { world, app, online } = await reloadOffline()
    expect([app.getSnapshot(), app.callsOf('setRequestorComplete')]).toEqual([online, [[1]]])
    expect(await world.finish(app.checkAuthentication())).toEqual(online.profile)
    expect(await world.finish(app.getAuthentication())).toEqual(online.profile)
    expect(await world.finish(app.getSelectedProvider())).toEqual(online.provider)
    expect((await world.finish(app.getMetadata('TTL_AUTHN'))).value).toBe(online.profile.expiresAt)
    expect((await world.finish(app.getMetadata('zip'))).value).toBe(online.profile.attributes.zip.value)
  })

  it('fails a play, stays signed in, and plays when the network is back', async () => {
    const { world, app } = await reloadOffline()
    expect([(await world.failure(app.getAuthorization('news'))).code, signInOf(app)]).toEqual([
      'network_error',
      'cablevue',
    ])
    world.sandbox.setOffline(false)
    expect((await app.play()).resource).toBe('news')
  })

  it('gives a reason when the sign-in turns out to have ended with its registration', async () => {
    const { world, app } = await reloadOffline()
    world.sandbox.setOffline(false)
    world.sandbox.revokeClients()
    await world.failure(app.checkAuthorization('news'))
    expect(app.getSnapshot()).toEqual({ status: 'signedOut', reason: 'endedByService' })
  })

  it("is signed in until the profile's end, and no longer", async () => {
    const { world, app, online } = await reloadOffline({ lifetimes: { profile: HOUR } })
    await world.clock.advance(online.profile.expiresAt - world.clock.now() - 1)
    expect(signInOf(app)).toBe('cablevue')
    await world.clock.advance(MINUTE)
    expect(app.getSnapshot()).toEqual({ status: 'signedOut', reason: 'expired' })
  })

  it.each([
    ['has expired', (world) => world.clock.jump(31 * DAY)],
    ['was ended by a logout', (_, app) => app.signOut()],
    ['was ended by the service', (world, app) => (world.sandbox.dropProfiles(), world.failure(app.play()))],
  ])('is signed out when the sign-in %s', async (_, end) => {
    const world = createDevice()
    const first = await world.signedIn(TV)
    await end(world, first)
    world.sandbox.setOffline(true)
    expect(signInOf(await world.relaunch(first, TV))).toBe('signedOut')
  })

  it("does not show one requestor another's sign-in", async () => {
    const world = createDevice()
    await world.launch({ requestorId: 'OTHER' })
    await world.signedIn()
    world.sandbox.setOffline(true)
    expect(signInOf(await world.launch({ requestorId: 'OTHER' }))).toBe('signedOut')
  })
})

describe('a return to the foreground with no network', () => {
  it('leaves the sign-in alone', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    const before = app.getSnapshot()
    world.sandbox.setOffline(true)
    await world.foreground(app)
    expect(app.getSnapshot()).toBe(before)
  })

  it('leaves a code on screen, which still signs in', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    const { code, promise } = await app.beginLogin()
    world.sandbox.setOffline(true)
    await world.foreground(app)
    expect(app.getSnapshot().code).toBe(code)
    world.sandbox.setOffline(false)
    world.sandbox.activate(code)
    expect((await world.finish(promise)).providerId).toBe('cablevue')
  })
})
