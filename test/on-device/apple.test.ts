import { appleSso } from 'tve-enabler'
import { describe, expect, it, vi } from 'vitest'
import { createWorld, DAY } from '../support/world.ts'

const fail = () => Promise.reject(new Error('The framework failed.'))

async function onApple(status = {}, overrides = {}) {
  const world = createWorld()
  const device = { access: 'granted', providerId: 'apple-cablevue', expiresAt: world.clock.now() + DAY, ...status }
  const bridge = {
    getStatus: vi.fn(async () => device),
    getSamlResponse: async ({ request }) => world.sandbox.appleResponse(request),
    ...overrides,
  }
  const app = await world.launch({ sso: { partner: appleSso(bridge) } })
  world.newRequests()
  app.heard.length = 0
  return { world, app, bridge, device }
}

describe("Apple's single sign-on", () => {
  it('signs in with no picker and no browser, and prompts only for the login', async () => {
    const { world, app, bridge } = await onApple()
    expect(await app.getAuthentication()).toMatchObject({ providerId: 'cablevue', type: 'appleSSO' })
    await app.play()
    expect(world.newRequests()).toEqual(['partnerSession', 'partnerProfile', 'authorize'])
    expect(app.heard.map(([name]) => name)).toEqual(['setAuthenticationStatus', 'setToken'])
    const providerIds = ['apple-cablevue', 'apple-skyband']
    expect(bridge.getStatus.mock.calls).toEqual([
      [{ interactive: true, providerIds }],
      [{ interactive: false, providerIds }],
    ])
  })

  it("points to Apple's settings on logout", async () => {
    const { app } = await onApple()
    await app.getAuthentication()
    await app.logout()
    expect([app.statusIds(), app.callsOf('navigateToUrl'), app.status()]).toEqual([['VSA203'], [], 'signedOut'])
  })

  it("signs out at the next play once the viewer has signed out in Apple's settings", async () => {
    const { world, app, device } = await onApple()
    await app.getAuthentication()
    device.providerId = device.expiresAt = undefined
    await world.failure(app.checkAuthorization('news'))
    expect(app.status()).toBe('signedOut')
  })

  it('stays signed in when the bridge fails at a play', async () => {
    const { world, app, bridge } = await onApple()
    await app.getAuthentication()
    bridge.getStatus.mockImplementationOnce(fail)
    expect((await world.failure(app.checkAuthorization('news'))).message).toMatch(/bridge/)
    expect((await app.play()).source).toBe('mvpd')
  })

  it('is not asked when the app has chosen a provider', async () => {
    const { app, bridge } = await onApple()
    expect((await app.signIn('orbit')).type).toBe('regular')
    expect(bridge.getStatus).not.toHaveBeenCalled()
  })
})

describe('the ordinary login takes over', () => {
  it.each([
    ['access is denied', { access: 'denied' }, {}, undefined, ['VSA403']],
    ['access is restricted', { access: 'restricted' }, {}, undefined, ['VSA403']],
    ['access is not determined', { access: 'notDetermined' }, {}, undefined, ['VSA404']],
    ['the viewer is not signed in at Apple', { providerId: undefined }, {}, undefined, ['N003']],
    ["Apple's provider is not listed", { providerId: 'apple-unknown' }, {}, undefined, ['N004']],
    ['the status cannot be had', {}, { getStatus: fail }, undefined, ['VSA503']],
    ['the sign-in at Apple has expired', { expiresAt: 1 }, {}, 'cablevue', ['N003']],
    ['Apple gives no SAML response', {}, { getSamlResponse: fail }, 'cablevue', ['VSA503']],
    ['the service refuses the SAML response', {}, { getSamlResponse: async () => '<junk/>' }, 'cablevue', ['AAPL']],
    ['the provider does not take part', { providerId: 'apple-skyband' }, {}, 'skyband', []],
    [
      'Apple does not support it',
      { providerId: undefined, unsupportedProviderId: 'apple-skyband' },
      {},
      'skyband',
      ['N003'],
    ],
  ])('when %s', async (_, status, overrides, providerId, statusIds) => {
    const { world, app } = await onApple(status, overrides)
    const login = app.getAuthentication()
    await world.clock.advance(0)
    expect(app.status()).toBe(providerId ? 'navigating' : 'choosingProvider')
    expect(app.statusIds()).toEqual(statusIds)
    if (!providerId) app.setSelectedProvider('orbit')
    await world.clock.advance(0)
    app.handleExternalURL(world.sandbox.login(app.getSnapshot().url))
    expect(await world.finish(login)).toMatchObject({ providerId: providerId ?? 'orbit', type: 'regular' })
  })

  it('when Apple never answers', async () => {
    const { world, app } = await onApple({}, { getSamlResponse: () => new Promise(() => {}) })
    app.getAuthentication()
    await world.clock.advance(15_000)
    expect([app.status(), app.statusIds()]).toEqual(['navigating', ['VSA503']])
  })

  it('when the service refuses the partner session', async () => {
    const { world, app } = await onApple()
    world.sandbox.fault({ endpoint: 'partnerSession', error: 'internal_server_error' })
    app.getAuthentication()
    await world.clock.advance(0)
    expect(app.getSnapshot()).toMatchObject({ status: 'navigating', provider: { id: 'cablevue' } })
  })

  it('and needs no login while the provider is degraded', async () => {
    const { world, app } = await onApple()
    world.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    expect((await app.getAuthentication()).type).toBe('degraded')
  })
})
