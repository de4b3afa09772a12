import { describe, expect, it } from 'vitest'
import { createDevice, DAY, HOUR, isRemote, MINUTE, SECOND, signInOf, track, TV } from '../../support/device.ts'

/** Each profile lasts 30 days, but the service says that this provider's ends after an hour. */
function withShortProfiles(world, providerId) {
  return async (request) => {
    const answer = await world.sandbox.http(request)
    const json = JSON.parse(answer.body)
    const profile = json.profiles?.[providerId]
    if (profile) profile.notAfter = profile.notBefore + HOUR
    return { ...answer, body: JSON.stringify(json) }
  }
}

async function changedProvider(more) {
  const world = createDevice()
  const options = { ...TV, http: withShortProfiles(world, 'skyband'), ...more }
  const app = await world.signedIn(options)
  await world.clock.advance(MINUTE)
  await app.signIn('skyband', { force: true })
  return { world, app, options }
}

describe('a viewer who changes provider', () => {
  it('is signed out when the new sign-in expires first, also at the next launch', async () => {
    const { world, app, options } = await changedProvider()
    await world.clock.advance(HOUR)
    expect([signInOf(app), signInOf(await world.relaunch(app, options))]).toEqual(['signedOut', 'signedOut'])
  })

  it('does not get the old sign-in back through single sign-on', async () => {
    const { world, app, options } = await changedProvider({ sso: { platformToken: 'the-viewer' } })
    await world.clock.advance(HOUR)
    expect(signInOf(await world.relaunch(app, options))).toBe('signedOut')
  })

  it('does not play on the old sign-in when the service drops the new one', async () => {
    const { world, app } = await changedProvider()
    world.sandbox.dropProfiles({ providerId: 'skyband' })
    await world.failure(app.checkAuthorization('news'))
    expect(signInOf(app)).toBe('signedOut')
  })

  it('does not get the old sign-in back when the new provider leaves the list', async () => {
    const { world, app } = await changedProvider()
    world.sandbox.setProviders('EXAMPLE', ['cablevue', 'orbit'])
    await world.pressPlay(app)
    expect(app.status()).toBe('choosingProvider')
  })

  it('ends both sign-ins at the service with one logout', async () => {
    const { world, app } = await changedProvider()
    expect(world.heldProviders()).toEqual(['cablevue', 'skyband'])
    await app.signOut()
    expect(world.heldProviders()).toEqual([])
  })

  it('ends the old one with a logout that comes after the new one has expired', async () => {
    const { world, app, options } = await changedProvider()
    await world.clock.advance(HOUR)
    await (await world.relaunch(app, options)).signOut()
    expect(world.heldProviders()).not.toContain('cablevue')
  })

  it('can change back', async () => {
    const { world, app, options } = await changedProvider()
    await app.signIn('cablevue', { force: true })
    await world.clock.advance(HOUR)
    expect(signInOf(await world.relaunch(app, options))).toBe('cablevue')
  })

  it('keeps the old sign-in when the new login is not finished', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    await app.beginLogin('skyband', { force: true })
    await world.clock.advance(HOUR)
    expect([signInOf(app), (await app.play()).source]).toEqual(['cablevue', 'mvpd'])
  })

  it("keeps another requestor's sign-in", async () => {
    const { world, app } = await changedProvider()
    const sister = await world.signedIn({ requestorId: 'SISTER', providerId: 'solonet' })
    await app.signIn('orbit', { force: true })
    expect([signInOf(app), signInOf(sister)]).toEqual(['orbit', 'solonet'])
  })
})

describe('a pass that a real login has replaced', () => {
  it('does not come back when the service drops that login', async () => {
    const world = createDevice()
    const app = await world.signedIn({ providerId: 'temppass' })
    await app.signIn('skyband', { force: true })
    world.sandbox.dropProfiles()
    await world.failure(app.checkAuthorization('news'))
    expect(signInOf(app)).toBe('signedOut')
  })
})

const SSO = { sso: { platformToken: 'the-viewer' } }

describe('a sign-in', () => {
  it('outlives a late refusal of the earlier one with the same provider', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    const otherTab = await world.launch()
    world.sandbox.fault({ endpoint: 'authorize', error: 'authenticated_profile_expired', delayMs: 10 * SECOND })
    const play = track(app.checkAuthorization('news'))
    await world.clock.advance(SECOND)
    world.sandbox.dropProfiles({ providerId: 'cablevue' })
    await otherTab.signIn('cablevue', { force: true })
    await world.clock.advance(10 * SECOND)
    expect(play.error?.code).toBe('authenticated_profile_expired')
    expect([signInOf(app), signInOf(otherTab)]).toEqual(['cablevue', 'cablevue'])
  })

  // With a gateway, a device is known by its secret.
  it.skipIf(isRemote)('does not count for a running app that has another device id', async () => {
    const world = createDevice()
    const app = await world.launch({ deviceId: 'one' })
    await world.signedIn({ deviceId: 'another' })
    expect([signInOf(app), await world.finish(app.checkAuthentication())]).toEqual(['signedOut', null])
  })

  it('with a provider is taken before degraded access that lasts longer', async () => {
    const world = createDevice()
    const now = world.clock.now()
    const profiles = {
      cablevue: { type: 'platformSSO', notBefore: now, notAfter: now + HOUR },
      skyband: { type: 'degraded', notBefore: now, notAfter: now + DAY },
    }
    world.sandbox.fault({ endpoint: 'profiles', status: 200, body: { profiles } })
    expect(signInOf(await world.launch(SSO))).toBe('cablevue')
  })

  it('that ended during a sleep gives way to single sign-on at the next foreground', async () => {
    const world = createDevice()
    const app = await world.signedIn(SSO)
    world.clock.jump(31 * DAY)
    const now = world.clock.now()
    const profiles = { skyband: { type: 'platformSSO', notBefore: now, notAfter: now + DAY } }
    world.sandbox.fault({ endpoint: 'profiles', status: 200, body: { profiles } })
    await world.foreground(app)
    expect(signInOf(app)).toBe('skyband')
  })

  it('on a pass ends with the pass, though the error names no action', async () => {
    const world = createDevice()
    const app = await world.launch()
    const pass = (await app.getProviders()).find(({ isTempPass }) => isTempPass)
    await app.signIn(pass.id)
    const body = { code: 'temporary_access_duration_limit_exceeded', action: 'none', status: 403 }
    world.sandbox.fault({ endpoint: 'authorize', status: 403, body })
    await world.failure(app.checkAuthorization('news'))
    expect(signInOf(app)).toBe('signedOut')
  })
})
