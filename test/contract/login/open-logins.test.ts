// A viewer who has typed their password ends up signed in, however the return to the app goes.
import { describe, expect, it } from 'vitest'
import {
  AFTER_THE_CHECKS,
  createDevice,
  isRemote,
  MINUTE,
  plainStorage,
  SECOND,
  signInOf,
  track,
} from '../../support/device.ts'

describe('a return that comes as the login sheet opens', () => {
  it('fails the waiting call, and the real return 20 seconds later signs in', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url, outcome } = await world.returnEarly(app)
    expect([outcome.error.code, app.status()]).toEqual(['authentication_incomplete', 'signedOut'])

    expect(await world.finish(app.handleExternalURL(world.sandbox.login(url)))).toBe(true)
    expect([signInOf(app), app.callsOf('setAuthenticationStatus').at(-1)]).toEqual(['cablevue', [1, '']])
    expect((await app.play()).source).toBe('mvpd')
  })

  it('is made good by the foreground, when no second return comes', async () => {
    const world = createDevice()
    const app = await world.launch()
    world.sandbox.login((await world.returnEarly(app)).url)
    await world.foreground(app)
    expect([signInOf(app), app.callsOf('setAuthenticationStatus').at(-1)]).toEqual(['cablevue', [1, '']])
  })

  it('is made good by the next launch', async () => {
    const world = createDevice({ storage: plainStorage() })
    const app = await world.launch()
    world.sandbox.login((await world.returnEarly(app)).url)
    expect(signInOf(await world.relaunch(app))).toBe('cablevue')
  })

  it('is not followed by its page again while the service cannot be reached', async () => {
    const world = createDevice()
    const app = await world.launch()
    world.sandbox.login((await world.returnEarly(app)).url)
    world.sandbox.setOffline(true)
    const error = await world.failure((await app.beginLogin()).promise)
    expect([error.code, app.callsOf('navigateToUrl').length]).toEqual(['network_error', 1])

    world.sandbox.setOffline(false)
    await world.foreground(app)
    expect(signInOf(app)).toBe('cablevue')
  })

  it('may come three times before the real one', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url } = await world.returnEarly(app)
    for (let more = 0; more < 2; more++) await world.finish(app.handleExternalURL(world.sandbox.failLogin(url)))
    await world.finish(app.handleExternalURL(world.sandbox.login(url)))
    expect(signInOf(app)).toBe('cablevue')
  })

  it('costs one request at each later return, with no change of status', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url } = await world.returnEarly(app)
    const statuses = new Set()
    app.subscribe(({ status }) => statuses.add(status))
    world.newRequests()
    await world.finish(app.handleExternalURL(world.sandbox.failLogin(url)))
    await world.clock.advance(AFTER_THE_CHECKS)
    expect([world.newRequests().length, [...statuses]]).toEqual([1, ['signedOut']])
  })

  it('leaves a foreign URL a foreign URL', async () => {
    const world = createDevice()
    const app = await world.launch()
    await world.returnEarly(app)
    world.newRequests()
    expect([await app.handleExternalURL('https://example.tv/other'), world.newRequests()]).toEqual([false, []])
  })
})

describe('a second tab that opens on the redirect URL', () => {
  it('leaves the login to the first, and both end signed in', async () => {
    const world = createDevice()
    const first = await world.launch()
    const { url } = await first.beginLogin()
    const second = await world.launch()
    second.handleExternalURL(world.sandbox.failLogin(url))
    await world.clock.advance(AFTER_THE_CHECKS)

    const back = await world.relaunch(first)
    expect(await world.finish(back.handleExternalURL(world.sandbox.login(url)))).toBe(true)
    expect([signInOf(back), signInOf(second)]).toEqual(['cablevue', 'cablevue'])
  })
})

describe('a return during an outage', () => {
  it.each([
    ['no network', { drop: 'request' }],
    ['answers that are lost', { drop: 'response' }],
    ['a 502', { status: 502, body: '<html>Bad Gateway</html>' }],
    ['a captive portal', { status: 200, body: '<html>Hotel Wi-Fi</html>' }],
    ["a proxy's 403", { status: 403, body: '<html>Blocked</html>' }],
    ['an internal error', { error: 'internal_server_error' }],
  ])('(%s) fails the waiting call, and the next foreground signs in', async (_, fault) => {
    const world = createDevice()
    const app = await world.launch()
    const { url, promise } = await app.beginLogin()
    const endOutage = world.sandbox.fault({ ...fault, times: Infinity })
    app.handleExternalURL(world.sandbox.login(url))
    await world.failure(promise)
    endOutage()
    await world.foreground(app)
    expect(signInOf(app)).toBe('cablevue')
  })
})

describe('a login that ends in another browser', () => {
  it('signs in when the app returns to the foreground, and the waiting play goes on', async () => {
    const world = createDevice()
    const app = await world.launch()
    const play = await world.pressPlay(app)
    app.setSelectedProvider('cablevue')
    await world.clock.advance(0)
    world.sandbox.login(app.getSnapshot().url)
    await world.foreground(app)
    await world.clock.advance(0)
    expect([signInOf(app), play.value?.source]).toEqual(['cablevue', 'mvpd'])
  })

  it('signs in at the next launch, when the system has ended the app', async () => {
    const world = createDevice({ storage: plainStorage() })
    const app = await world.launch()
    world.sandbox.login((await app.beginLogin()).url)
    const again = await world.relaunch(app)
    expect([signInOf(again), again.callsOf('navigateToUrl')]).toEqual(['cablevue', []])
  })

  it('changes the provider of a viewer who was signed in', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    const { url, outcome } = await app.beginLogin('skyband', { force: true })
    world.sandbox.login(url)
    await world.foreground(app)
    expect([signInOf(app), outcome.value?.providerId]).toEqual(['skyband', 'skyband'])
  })

  it('changes it at the next launch too', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    world.sandbox.login((await app.beginLogin('skyband', { force: true })).url)
    expect(signInOf(await world.relaunch(app))).toBe('skyband')
  })

  it('is found after the app has been at another requestor', async () => {
    const world = createDevice()
    const app = await world.launch()
    world.sandbox.login((await app.beginLogin()).url)
    await world.finish(app.setRequestor('OTHER'))
    await world.foreground(app)
    expect(signInOf(app)).toBe('cablevue')
  })

  it('is asked about no more once it has signed in', async () => {
    const world = createDevice()
    const app = await world.launch()
    world.sandbox.login((await app.beginLogin()).url)
    await world.foreground(app)
    world.newRequests()
    await world.foreground(app)
    await world.clock.advance(31 * MINUTE)
    expect([signInOf(await world.relaunch(app)), world.newRequests()]).toEqual(['cablevue', []])
  })
})

describe('a return to the foreground while the viewer is still typing', () => {
  it('costs one request, and the app sees nothing of it', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { outcome } = await app.beginLogin()
    const snapshots = new Set()
    app.subscribe((snapshot) => snapshots.add(snapshot))
    app.heard.length = 0
    world.newRequests()
    await world.foreground(app)
    await world.clock.advance(MINUTE)
    expect([world.newRequests().length, app.heard]).toEqual([1, [['setRequestorComplete', 1]]])
    expect([snapshots.size, app.status(), outcome.state]).toEqual([1, 'navigating', 'pending'])
  })

  it('shares that request with the calls that come with it', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url } = await world.returnEarly(app)
    world.sandbox.setLatency(100)
    world.newRequests()
    const returnUrl = world.sandbox.failLogin(url)
    const calls = [1, 2].flatMap(() => [app.setRequestor('EXAMPLE'), app.handleExternalURL(returnUrl)])
    await world.finish(Promise.all(calls))
    // The foreground and the return are a request each to a gateway.
    expect(world.newRequests()).toHaveLength(isRemote ? 2 : 1)
  })

  it.each([
    ['gives no answer', { hang: true }],
    ['is down', { status: 503, body: '' }],
  ])('holds other calls up for 15 seconds at most, when the service %s', async (_, fault) => {
    const world = createDevice()
    const first = await world.launch()
    const { url } = await first.beginLogin()
    first.stop()
    const endOutage = world.sandbox.fault({ ...fault, times: Infinity })
    const app = world.create()
    const calls = [app.setRequestor('EXAMPLE'), app.checkAuthentication()].map(track)
    await world.clock.advance(15 * SECOND)
    expect([...calls.map(({ state }) => state), app.status()]).toEqual(['resolved', 'resolved', 'signedOut'])

    endOutage()
    world.sandbox.login(url)
    await world.foreground(app)
    expect(signInOf(app)).toBe('cablevue')
  })
})
