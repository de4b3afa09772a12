// Each case differs from a usual one in a single condition.
import { describe, expect, it } from 'vitest'
import { createDevice, DAY, HOUR, MINUTE, SECOND, signInOf, track, TV } from '../recovery/device.ts'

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

  it('does not count for a running app that has another device id', async () => {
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

describe('a code that the service refuses with HTTP 403', () => {
  const refusal = {
    endpoint: 'profileForCode',
    status: 403,
    body: { code: 'blocked_session', action: 'none', status: 403 },
  }

  it('is polled no more', async () => {
    const world = createDevice()
    const { outcome } = await (await world.launch(TV)).beginLogin()
    world.sandbox.fault(refusal)
    await world.clock.advance(MINUTE)
    expect(outcome.error?.code).toBe('blocked_session')
  })

  it('is not shown again by the next login', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    const refused = await app.beginLogin()
    world.sandbox.fault({ ...refusal, times: Infinity })
    await world.clock.advance(MINUTE)
    const next = await app.beginLogin()
    expect(next.status).toBe('awaitingSecondScreen')
    expect(next.code).not.toBe(refused.code)
  })
})

describe('an open login with under a minute left', () => {
  it('is not taken over, since the viewer could not finish it', async () => {
    const world = createDevice()
    const app = await world.launch()
    const first = await world.returnEarly(app)
    await world.clock.advance(29 * MINUTE)
    const next = await app.beginLogin()
    expect(next.status).toBe('navigating')
    expect(next.url).not.toBe(first.url)
  })
})

describe('the second of two owed logouts', () => {
  it('is sent before a login with its provider, though the first got no answer', async () => {
    const world = createDevice()
    const app = await world.signedIn(TV)
    const mend = world.sandbox.fault({ endpoint: 'logout', drop: 'request', times: Infinity })
    await app.signOut()
    const other = await app.beginLogin('skyband')
    await world.clock.advance(MINUTE)
    world.sandbox.activate(app.getSnapshot().code)
    await world.finish(other.promise)
    await app.signOut()
    mend()
    const triesOfOneLogout = 4
    world.sandbox.fault({ endpoint: 'logout', drop: 'request', times: triesOfOneLogout })
    await app.beginLogin('skyband')
    await world.clock.advance(MINUTE)
    expect([signInOf(app), world.heldProviders()]).toEqual(['awaitingSecondScreen', ['cablevue']])
  })
})

describe('a second tap during a login', () => {
  it("opens the page again without waiting for another provider's owed logout", async () => {
    const world = createDevice()
    const app = await world.signedIn()
    world.sandbox.fault({ endpoint: 'logout', status: 500, times: Infinity })
    await app.signOut()
    const { url } = await app.beginLogin('skyband')
    world.newRequests()
    track(app.getAuthentication())
    await world.clock.advance(MINUTE)
    expect(world.newRequests()).not.toContain('logout')
    expect(app.getSnapshot()).toMatchObject({ status: 'navigating', url })
  })
})

describe("the service's answer", () => {
  it('is refused when its access token could start another header', async () => {
    const world = createDevice()
    world.sandbox.fault({ endpoint: 'token', status: 200, body: { access_token: 'a\r\nHost: b', expires_in: 3600 } })
    const error = await world.failure(world.create().setRequestor('EXAMPLE'))
    expect(error).toMatchObject({ code: 'invalid_response', message: expect.stringContaining('access_token') })
    expect(world.newRequests()).toEqual(['register', 'token'])
  })

  it('loses a logo that is no web address', async () => {
    const world = createDevice()
    const mvpds = [{ id: 'odd', logoUrl: 'javascript:alert(1)' }]
    world.sandbox.fault({ endpoint: 'configuration', status: 200, body: { requestor: { mvpds } } })
    expect(await (await world.launch()).getProviders()).toMatchObject([{ id: 'odd', logoUrl: '' }])
  })

  it('to a poll shows beside the code when only its status has changed', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    await app.beginLogin()
    const endOutage = world.sandbox.fault({ status: 502, times: Infinity })
    await world.clock.advance(MINUTE)
    endOutage()
    world.sandbox.fault({ status: 504, times: Infinity })
    await world.clock.advance(MINUTE)
    expect(app.getSnapshot().error).toMatchObject({ code: 'http_error', status: 504 })
  })

  it('to a guide gives each denial as plain data, which keeps its message in JSON', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    const error = {
      code: 'preauthorization_denied_by_mvpd',
      message: 'Not in the package.',
      action: 'none',
      status: 403,
    }
    world.sandbox.fault({ status: 200, body: { decisions: [{ resource: 'news', authorized: false, error }] } })
    const [item] = await world.finish(app.checkPreauthorizedResources(['news']))
    expect(structuredClone(item)).toStrictEqual({ resource: 'news', authorized: false, error })
  })
})
