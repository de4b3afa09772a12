import { describe, expect, it } from 'vitest'
import { createWorld, DAY, isRemote, MINUTE, plainStorage, SECOND, track } from '../../support/world.ts'

const sso = { platformToken: 'platform-identity' }
const logoutsSent = ({ sandbox }) =>
  sandbox.requests
    .filter(({ endpoint, status }) => endpoint === 'logout' && status === 200)
    .map(({ path, headers }) => [path, headers['adobe-subject-token']])

describe('logout', () => {
  it('wipes local state before the service answers, and keeps the device, the credentials and other keys', async () => {
    const world = createWorld({ storage: plainStorage(new Map([['theme', 'dark']])) })
    const sister = await world.signedIn({ requestorId: 'SISTER', providerId: 'solonet' })
    await sister.play('films')
    const app = await world.signedIn()
    await app.play()
    const deviceId = await app.getMetadata('DEVICEID')
    world.sandbox.fault({ endpoint: 'logout', hang: true })
    app.logout()
    await world.clock.advance(0)

    expect(app.status()).toBe('signingOut')
    expect([...world.storage.items.values()].join()).not.toMatch(/"kind":"token"|resourceKey/)
    expect(world.storage.items.get('theme')).toBe('dark')
    const next = await world.launch({ requestorId: 'SISTER' })
    expect([next.status(), await next.getSelectedProvider()]).toEqual(['signedOut', null])
    expect([await next.getMetadata('DEVICEID'), world.sandbox.registrations().length]).toEqual([deviceId, 1])
  })

  it('aborts pending calls', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.setLatency(SECOND)
    const calls = [app.getAuthorization('news'), app.checkPreauthorizedResources(['news']), app.refreshProfile()]
    await app.signOut()
    for (const call of calls) expect((await world.failure(call)).code).toBe('aborted')
    expect(app.callsOf('setToken')).toEqual([])
  })

  it("opens the provider's page, and ends when it redirects back", async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const logout = track(app.logout())
    await world.clock.advance(0)
    const [[url, options]] = app.callsOf('navigateToUrl')
    expect([options, logout.state, world.sandbox.profiles()]).toEqual([
      { purpose: 'logout', useSVC: false },
      'pending',
      [],
    ])
    expect(app.getSnapshot()).toEqual({ status: 'signingOut', url })
    expect(await app.handleExternalURL('https://elsewhere.test')).toBe(false)
    expect(await app.handleExternalURL(world.sandbox.finishLogout(url))).toBe(true)
    await world.clock.advance(0)
    expect([logout.state, app.getSnapshot()]).toEqual(['resolved', { status: 'signedOut' }])
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, '']])
  })

  it('ends after 30 seconds if that page never comes back', async () => {
    const world = createWorld()
    const logout = track((await world.signedIn()).logout())
    await world.clock.advance(30 * SECOND - 1)
    expect(logout.state).toBe('pending')
    await world.clock.advance(1)
    expect(logout.state).toBe('resolved')
  })

  it.each([
    ['on a TV', { flow: 'second-screen' }],
    ['for a provider with no logout page', { providerId: 'fiberline' }],
  ])('opens nothing %s', async (_, options) => {
    const world = createWorld()
    const app = await world.signedIn(options)
    await app.logout()
    expect([app.heard, world.sandbox.profiles()]).toEqual([[['setAuthenticationStatus', 0, '']], []])
  })

  it('also ends a login that the viewer finished after the app had given it up', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const { url } = await app.beginLogin('skyband', { force: true })
    app.setSelectedProvider(null)
    world.sandbox.login(url)
    await app.signOut()
    expect(world.sandbox.profiles()).toEqual([])
    expect(app.callsOf('navigateToUrl').at(-1)[0]).toContain('cablevue')
  })

  it('ends the profile of each app, when two have one requestor and a statement each', async () => {
    const world = createWorld()
    const first = await world.signedIn()
    const second = await world.signedIn({ softwareStatement: world.sandbox.softwareStatementFor('EXAMPLE') })
    await first.signOut()
    expect([(await second.beginLogin()).status, world.sandbox.profiles()]).toEqual(['navigating', []])
  })

  it('still happens when a switch of requestor overtakes it', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    app.setRequestor('EXAMPLE')
    app.logout()
    await world.finish(app.setRequestor('SISTER'))
    expect((await world.launch()).status()).toBe('signedOut')
  })

  it('that keeps failing bars only a login with its provider, and only until the profile has expired', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ endpoint: 'logout', error: 'internal_server_error', times: Infinity })
    await app.signOut()
    expect((await app.beginLogin('cablevue')).error.code).toBe('internal_server_error')
    expect((await app.beginLogin('skyband')).status).toBe('navigating')
    await world.clock.advance(30 * DAY)
    expect((await app.beginLogin('cablevue')).status).toBe('navigating')
  })

  it('that never gets an answer bars no login once the profile has gone', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ endpoint: 'logout', hang: true, times: Infinity })
    await app.signOut()
    world.sandbox.dropProfiles()
    await app.beginLogin()
    await world.clock.advance(20 * SECOND)
    expect(app.status()).toBe('navigating')
  })

  it('makes no request when nobody is signed in', async () => {
    const world = createWorld()
    const app = await world.launch()
    world.newRequests()
    await app.logout()
    expect([app.callsOf('setAuthenticationStatus'), world.newRequests()]).toEqual([[[0, '']], []])
  })

  it('runs a call made meanwhile once it has ended', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    app.logout()
    app.getAuthentication()
    await world.clock.advance(MINUTE)
    expect(app.status()).toBe('choosingProvider')
  })
})

describe('a logout while offline', () => {
  async function logOutOffline() {
    const world = createWorld()
    const app = await world.signedIn({ sso })
    const sister = await world.launch({ requestorId: 'SISTER', sso })
    expect(sister.status()).toBe('signedIn')
    sister.stop()
    world.sandbox.setOffline(true)
    await app.signOut()
    world.sandbox.setOffline(false)
    world.newRequests()
    return { world, app }
  }

  it('ends as any other does', async () => {
    const { app } = await logOutOffline()
    expect([app.getSnapshot(), app.callsOf('setAuthenticationStatus')]).toEqual([{ status: 'signedOut' }, [[0, '']]])
  })

  it('reaches the service before the next login', async () => {
    const { world, app } = await logOutOffline()
    expect((await app.beginLogin()).status).toBe('navigating')
    expect(world.newRequests()).toEqual(['logout', 'sessions'])
  })

  it('reaches the service before the next passive sign-in', async () => {
    const { world } = await logOutOffline()
    expect((await world.launch({ sso })).status()).toBe('signedOut')
    expect(world.newRequests()).toEqual(['logout', 'profiles'])
  })

  it('bars passive sign-in for each other app until then', async () => {
    const { world } = await logOutOffline()
    expect((await world.launch({ requestorId: 'SISTER', sso })).status()).toBe('signedOut')
    // Any app on the device can send a gateway what is owed, and is then free to ask.
    expect(world.newRequests()).toEqual(isRemote ? ['logout', 'profiles'] : [])
  })

  it('is sent by each other requestor without the identity, so that a newer sign-in survives', async () => {
    const { world, app } = await logOutOffline()
    await app.signIn()
    await world.launch({ requestorId: 'SISTER', sso })
    expect(logoutsSent(world)).toEqual([
      ['/api/v2/EXAMPLE/logout/cablevue', 'platform-identity'],
      ['/api/v2/SISTER/logout/cablevue', undefined],
    ])
    expect((await app.play()).source).toBe('mvpd')
  })

  it('does not bar logins for ever when the service refuses it', async () => {
    const { world, app } = await logOutOffline()
    world.sandbox.fault({ endpoint: 'logout', error: 'invalid_integration', times: Infinity })
    expect(await app.signIn('skyband')).toMatchObject({ providerId: 'skyband' })
  })
})
