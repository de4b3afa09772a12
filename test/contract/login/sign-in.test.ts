import { describe, expect, it } from 'vitest'
import { createWorld, DAY, isRemote, MINUTE, plainStorage, SECOND, track } from '../../support/world.ts'

const IOS_SCHEME = 'adbe.u-XFXJeTSDuJiIQs0HVRAg://adobe.com'

describe('a login on the same device', () => {
  it('goes from the picker to the provider and back', async () => {
    const world = createWorld()
    const app = await world.launch({ handleSVC: true })
    const login = app.getAuthentication()
    await world.clock.advance(0)
    const [[providers]] = app.callsOf('displayProviderDialog')
    expect(providers[0]).toEqual({
      id: 'cablevue',
      displayName: 'CableVue',
      logoUrl: expect.stringMatching(/^https:/),
      isTempPass: false,
    })
    expect(app.getSnapshot()).toEqual({ status: 'choosingProvider', providers })

    app.setSelectedProvider('cablevue')
    await world.clock.advance(0)
    const [[url, options]] = app.callsOf('navigateToUrl')
    expect(url).toMatch(/^https:\/\/sandbox\.invalid\/api\/v2\/authenticate\/EXAMPLE\//)
    expect(options).toEqual({ purpose: 'login', useSVC: true })
    expect(app.getSnapshot()).toEqual({ status: 'navigating', url, provider: providers[0] })

    expect(await world.finish(app.handleExternalURL(world.sandbox.login(url)))).toBe(true)
    const profile = await login
    expect(profile).toMatchObject({ providerId: 'cablevue', type: 'regular', expiresAt: world.clock.now() + 30 * DAY })
    expect(app.getSnapshot()).toEqual({ status: 'signedIn', profile, provider: providers[0] })
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[1, '']])
  })

  it('ends at once when the viewer is signed in', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    await app.getAuthentication()
    expect([app.heard, world.newRequests()]).toEqual([[['setAuthenticationStatus', 1, '']], []])
  })

  it('logs in again with force, with another provider if one is chosen', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    expect(await app.signIn('skyband', { force: true })).toMatchObject({ providerId: 'skyband' })
    expect((await world.launch()).getSnapshot().provider.id).toBe('skyband')
  })

  it('keeps the earlier sign-in when a forced login fails, and shows why', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const { url } = await app.beginLogin('skyband', { force: true })
    await world.finish(app.handleExternalURL(world.sandbox.failLogin(url)))
    expect(app.getSnapshot()).toMatchObject({
      status: 'signedIn',
      provider: { id: 'cablevue' },
      error: { code: 'authentication_incomplete' },
    })
  })

  it('opens nothing when the service needs no login', async () => {
    const world = createWorld()
    const app = await world.launch()
    world.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    world.newRequests()
    await app.signIn()
    expect([app.callsOf('navigateToUrl'), world.newRequests()]).toEqual([[], ['sessions', 'profile']])
  })

  it('refuses a provider that is not listed, with no request', async () => {
    const world = createWorld()
    const app = await world.launch()
    world.newRequests()
    const error = await world.failure((await app.beginLogin('nobody')).promise)
    expect(error).toMatchObject({ code: 'unknown_provider', message: expect.stringContaining('"nobody"') })
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, 'Provider not Available Error']])
    expect(world.newRequests()).toEqual([])
  })

  it('ends the login when such a provider is chosen in the picker', async () => {
    const world = createWorld()
    const app = await world.launch()
    const login = app.getAuthentication()
    await world.clock.advance(0)
    app.setSelectedProvider('nobody')
    expect([(await world.failure(login)).code, app.status()]).toEqual(['unknown_provider', 'signedOut'])
    expect(app.callsOf('status')).toHaveLength(1)
  })

  it('never opens a URL that is not http(s)', async () => {
    const world = createWorld()
    const app = await world.launch()
    const body = { actionName: 'authenticate', code: 'ABC', url: 'javascript:alert(1)', notAfter: '9999999999999' }
    world.sandbox.fault({ endpoint: 'sessions', status: 200, body })
    expect((await world.failure((await app.beginLogin()).promise)).code).toBe('invalid_response')
    expect(app.callsOf('navigateToUrl')).toEqual([])
  })

  it('gives up when the viewer never comes back', async () => {
    const world = createWorld()
    const { outcome } = await (await world.launch()).beginLogin()
    await world.clock.advance(30 * MINUTE)
    expect(outcome.error.code).toBe('code_expired')
  })
})

describe('the picker', () => {
  const nextLoginStep = async (world, app) => {
    app.getAuthentication()
    await world.clock.advance(0)
    return app.status()
  }

  it('is skipped for a provider chosen before the call, or just after it', async () => {
    const world = createWorld()
    const app = await world.launch()
    app.setSelectedProvider('skyband')
    expect(await nextLoginStep(world, app)).toBe('navigating')
    app.setSelectedProvider(null)
    expect((await app.beginLogin('orbit')).provider.id).toBe('orbit')
    expect(app.callsOf('displayProviderDialog')).toEqual([])
  })

  it('is skipped after a successful login has expired, also across a restart', async () => {
    const world = createWorld()
    ;(await world.signedIn({ providerId: 'skyband' })).stop()
    await world.clock.advance(31 * DAY)
    const app = await world.launch()
    expect(await nextLoginStep(world, app)).toBe('navigating')
    expect(app.getSnapshot().provider.id).toBe('skyband')
  })

  it.each([
    ['a failed login', (world, app) => app.handleExternalURL(world.sandbox.failLogin(app.getSnapshot().url))],
    ['a cancel', (world, app) => app.setSelectedProvider(null)],
    ['a logout', (world, app) => app.logout()],
  ])('shows again after %s, also across a restart', async (_, endLogin) => {
    const world = createWorld()
    const app = await world.signedIn()
    await world.clock.advance(31 * DAY)
    expect(await nextLoginStep(world, app)).toBe('navigating')
    endLogin(world, app)
    await world.clock.advance(MINUTE)
    app.stop()
    expect(await nextLoginStep(world, await world.launch())).toBe('choosingProvider')
  })
})

describe('an app with its own list of providers', () => {
  it('can choose one that was added after the list was stored', async () => {
    const world = createWorld()
    const app = await world.launch({ requestorId: 'OTHER' })
    world.sandbox.setProviders('OTHER', ['fiberline', 'orbit'])
    await world.clock.advance(DAY)
    expect((await app.signIn('orbit')).providerId).toBe('orbit')
  })

  it('can sign in after the storage was wiped, and hears of an outage as one', async () => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.launch()
    world.storage.items.clear()
    world.sandbox.setOffline(true)
    expect((await world.failure(app.getAuthentication())).code).toBe('network_error')
    world.sandbox.setOffline(false)
    expect((await app.signIn()).providerId).toBe('cablevue')
  })
})

describe('a requestor with no providers', () => {
  it('fails the login instead of showing an empty picker', async () => {
    const world = createWorld()
    world.sandbox.setProviders('EXAMPLE', [])
    const app = await world.launch()
    expect((await world.failure(app.getAuthentication())).message).toMatch(/has no providers/)
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, 'Provider not Available Error']])
  })
})

describe("Back on the provider's page, when it loads the app afresh", () => {
  it.each([
    [0, 'signingIn', 'only joins, since the login may have worked'],
    [SECOND, 'navigating', 'opens the provider again'],
    [3 * SECOND + 150, 'navigating', 'opens the provider again'],
  ])('a getAuthentication after %i ms leaves the status %s: it %s', async (delay, status) => {
    const world = createWorld()
    const before = await world.launch()
    const { url } = await before.beginLogin()
    before.stop()
    const app = await world.launch()
    world.sandbox.setLatency(100)
    app.handleExternalURL('adobepass://ios.app')
    await world.clock.advance(delay)
    const login = app.getAuthentication()
    // Requests to a gateway take turns, so this one waits for the check that is on its way.
    await world.clock.advance(isRemote && delay ? 100 : 0)
    expect(app.status()).toBe(status)
    app.handleExternalURL(world.sandbox.login(url))
    expect((await world.finish(login)).providerId).toBe('cablevue')
  })
})

describe('handleExternalURL', () => {
  it.each([
    [IOS_SCHEME, IOS_SCHEME.toLowerCase(), true],
    [IOS_SCHEME, `${IOS_SCHEME}/?a=1#b`, true],
    [IOS_SCHEME, `${IOS_SCHEME}.example`, false],
    ['https://example.tv/back?from=app', 'HTTPS://EXAMPLE.TV:443/back/', true],
    ['https://example.tv/à suivre', 'https://example.tv/%C3%A0%20suivre', true],
    ['https://example.tv/back', 'https://example.tv/backstage', false],
    ['https://example.tv/back', 'https://example.tv/back/more', false],
    ['https://example.tv/back', 'https://example.tv/BACK', false],
    ['https://example.tv/back', 'http://example.tv/back', false],
    ['https://example.tv/back', 'https://other.test/?https://example.tv/back', false],
    ['https://example.tv/back', '%', false],
    ['https://example.tv/back', undefined, false],
  ])('waiting for %s, answers %s with %s', async (redirectUrl, given, isOurs) => {
    const world = createWorld()
    const app = await world.launch({ redirectUrl })
    world.sandbox.login((await app.beginLogin()).url)
    expect(await world.finish(app.handleExternalURL(given))).toBe(isOurs)
    expect(app.status()).toBe(isOurs ? 'signedIn' : 'navigating')
  })

  it('changes nothing when no login is pending', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    expect(await app.handleExternalURL('adobepass://ios.app')).toBe(false)
    expect([app.heard, world.newRequests()]).toEqual([[], []])
  })

  it('does not trust the URL: it asks five times, three seconds apart, then fails', async () => {
    const world = createWorld()
    const app = await world.launch()
    const { outcome, url } = await app.beginLogin()
    const start = world.clock.now()
    expect(await world.finish(app.handleExternalURL(world.sandbox.failLogin(url)))).toBe(true)
    const checks = world.sandbox.requests.filter(({ endpoint }) => endpoint === 'profileForCode')
    expect(checks.map(({ at }) => at - start)).toEqual([0, 3000, 6000, 9000, 12000])
    expect(outcome.error.code).toBe('authentication_incomplete')
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, 'Generic Authentication Error']])
    expect(app.getSnapshot()).toMatchObject({ status: 'signedOut', error: { code: 'authentication_incomplete' } })
  })

  it('names an outage as the cause, and takes the same URL again afterwards', async () => {
    const world = createWorld()
    const app = await world.launch()
    const { promise, url } = await app.beginLogin()
    const returnUrl = world.sandbox.login(url)
    world.sandbox.setOffline(true)
    app.handleExternalURL(returnUrl)
    expect((await world.failure(promise)).code).toBe('network_error')
    world.sandbox.setOffline(false)
    expect([await world.finish(app.handleExternalURL(returnUrl)), app.status()]).toEqual([true, 'signedIn'])
  })

  it('does not open the provider again for a play, when a check has merely failed', async () => {
    const world = createWorld()
    const app = await world.launch()
    const { url } = await app.beginLogin()
    world.sandbox.fault({ status: 503 })
    app.handleExternalURL(world.sandbox.login(url))
    await world.clock.advance(SECOND)
    await world.finish(app.getAuthorization('news'))
    expect(app.callsOf('navigateToUrl')).toHaveLength(1)
  })

  it('accepts a profile that the service shows late', async () => {
    const world = createWorld()
    const app = await world.launch()
    const { outcome, url } = await app.beginLogin()
    world.sandbox.fault({ endpoint: 'profileForCode', status: 200, body: { profiles: {} }, times: 4 })
    app.handleExternalURL(world.sandbox.login(url))
    await world.clock.advance(12 * SECOND)
    expect(outcome.state).toBe('resolved')
  })

  it('finishes a login after a restart, which never navigates by itself', async () => {
    const world = createWorld()
    const before = await world.launch()
    const { url } = await before.beginLogin()
    before.stop()
    const app = await world.launch()
    expect([app.status(), app.callsOf('navigateToUrl')]).toEqual(['signedOut', []])
    expect(await world.finish(app.handleExternalURL(world.sandbox.login(url)))).toBe(true)
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[1, '']])
  })

  it('finds the login stored by the time that the app is told to navigate', async () => {
    const world = createWorld()
    const app = await world.launch({ delegate: { navigateToUrl: () => app.stop() } })
    const { url } = await app.beginLogin()
    const next = await world.launch()
    await world.finish(next.handleExternalURL(world.sandbox.login(url)))
    expect(next.status()).toBe('signedIn')
  })
})

describe('a cancel', () => {
  it.each([
    ['choosingProvider', () => {}],
    ['signingIn', (world, app) => (world.sandbox.setLatency(SECOND), app.setSelectedProvider('cablevue'))],
    ['navigating', (world, app) => app.setSelectedProvider('cablevue')],
  ])('ends the login while %s', async (status, reach) => {
    const world = createWorld()
    const app = await world.launch()
    const login = track(app.getAuthentication())
    await world.clock.advance(0)
    reach(world, app)
    await world.clock.advance(0)
    expect(app.status()).toBe(status)
    app.setSelectedProvider(null)
    await world.clock.advance(MINUTE)
    expect(login.error.code).toBe('provider_not_selected')
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, 'Provider not Selected Error']])
    expect(app.statusIds()).toEqual(['N005'])
    expect([await app.handleExternalURL('adobepass://ios.app'), await app.getSelectedProvider()]).toEqual([false, null])
  })

  it('removes no token, of this requestor or another', async () => {
    const world = createWorld()
    const sister = await world.signedIn({ requestorId: 'SISTER', providerId: 'solonet' })
    const app = await world.signedIn()
    await app.beginLogin('skyband', { force: true })
    app.setSelectedProvider(null)
    await world.clock.advance(0)
    expect([app.getSnapshot().provider.id, sister.getSnapshot().provider.id]).toEqual(['cablevue', 'solonet'])
  })
})

describe('a second getAuthentication', () => {
  it('joins the login and announces its step again', async () => {
    const world = createWorld()
    const app = await world.launch()
    const calls = [app.getAuthentication()]
    await world.clock.advance(0)
    calls.push(app.getAuthentication())
    await world.clock.advance(0)
    app.setSelectedProvider('cablevue')
    await world.clock.advance(0)
    calls.push(app.getAuthentication())
    await world.clock.advance(0)
    expect(app.callsOf('displayProviderDialog')).toHaveLength(2)
    const [first, second] = app.callsOf('navigateToUrl')
    expect(second).toEqual(first)

    app.handleExternalURL(world.sandbox.login(first[0]))
    expect(await world.finish(Promise.all(calls))).toHaveLength(3)
    expect(world.newRequests().filter((endpoint) => endpoint === 'sessions')).toHaveLength(1)
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[1, '']])
  })
})

describe('checkAuthentication', () => {
  it('answers from storage, with no request and no UI', async () => {
    const world = createWorld()
    const app = await world.launch()
    world.newRequests()
    expect(await app.checkAuthentication()).toBeNull()
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, 'User Not Authenticated Error']])
    expect([app.statusIds(), app.status(), world.newRequests()]).toEqual([['N000'], 'signedOut', []])
  })
})
