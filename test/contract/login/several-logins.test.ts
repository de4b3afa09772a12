import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, SECOND, signInOf, track, TV } from '../../support/device.ts'

// The service keeps one code for a device: a new one ends the one before.

async function twoTabs(options) {
  const world = createDevice()
  return { world, first: await world.launch(options), second: await world.launch(options) }
}

describe('two tabs that each begin a login with one provider', () => {
  it.each([0, 1])('both end signed in when tab %i finishes', async (finisher) => {
    const { world, first, second } = await twoTabs()
    const logins = [await first.beginLogin(), await second.beginLogin()]
    await world.finish([first, second][finisher].handleExternalURL(world.sandbox.login(logins[finisher].url)))
    await world.clock.advance(0)
    expect([signInOf(first), signInOf(second)]).toEqual(['cablevue', 'cablevue'])
    expect(logins.map(({ outcome }) => outcome.state)).toEqual(['resolved', 'resolved'])
  })

  it('make one session between them', async () => {
    const { world, first, second } = await twoTabs()
    world.newRequests()
    expect((await first.beginLogin()).url).toBe((await second.beginLogin()).url)
    expect(world.newRequests().filter((endpoint) => endpoint === 'sessions')).toHaveLength(1)
  })

  it('make one session when they begin at the same moment', async () => {
    const { world, first, second } = await twoTabs()
    world.sandbox.setLatency(200)
    await Promise.all([first.beginLogin(), second.beginLogin()])
    await world.clock.advance(SECOND)
    await world.finish(first.handleExternalURL(world.sandbox.login(first.getSnapshot().url)))
    expect([signInOf(first), signInOf(second)]).toEqual(['cablevue', 'cablevue'])
  })

  it('show one code, on a TV', async () => {
    const { world, first, second } = await twoTabs(TV)
    const { code } = await first.beginLogin()
    expect((await second.beginLogin()).code).toBe(code)
    world.sandbox.activate(code)
    await world.clock.advance(3 * SECOND)
    expect([signInOf(first), signInOf(second)]).toEqual(['cablevue', 'cablevue'])
  })

  it('each return to their own page, when their redirect URLs differ', async () => {
    const world = createDevice()
    await (await world.launch({ redirectUrl: 'https://example.tv/news' })).beginLogin()
    const second = await world.launch({ redirectUrl: 'https://example.tv/movies' })
    expect(world.sandbox.login((await second.beginLogin()).url)).toBe('https://example.tv/movies')
  })
})

describe('two tabs that begin logins with different providers', () => {
  it('both end signed in when the later login is finished', async () => {
    const { first, second } = await twoTabs()
    await first.beginLogin('cablevue')
    await second.signIn('skyband')
    expect([signInOf(first), signInOf(second)]).toEqual(['skyband', 'skyband'])
  })

  it("sign in with the earlier, if its password was typed before the later's code ended it", async () => {
    const { world, first, second } = await twoTabs()
    const returnUrl = world.sandbox.login((await first.beginLogin('cablevue')).url)
    await second.beginLogin('skyband')
    await world.finish(first.handleExternalURL(returnUrl))
    expect(signInOf(first)).toBe('cablevue')
  })

  it('do so also after both have closed', async () => {
    const { world, first, second } = await twoTabs()
    world.sandbox.login((await first.beginLogin('cablevue')).url)
    await second.beginLogin('skyband')
    first.stop()
    expect(signInOf(await world.relaunch(second))).toBe('cablevue')
  })

  it('never send the viewer back to the page whose code the later one ended', async () => {
    const { world, first, second } = await twoTabs()
    await first.beginLogin('cablevue')
    await second.beginLogin('skyband')
    expect((await (await world.launch()).signIn('cablevue')).providerId).toBe('cablevue')
  })
})

describe('a login of another requestor on the same storage', () => {
  it('does not lose a login that was finished before it began', async () => {
    const world = createDevice()
    const [app, sister] = [await world.launch(), await world.launch({ requestorId: 'SISTER' })]
    world.sandbox.login((await app.beginLogin()).url)
    await sister.beginLogin('skyband')
    await world.foreground(app)
    expect(signInOf(app)).toBe('cablevue')
  })

  it('does not leave the next login here with a dead page', async () => {
    const world = createDevice()
    const [app, sister] = [await world.launch(), await world.launch({ requestorId: 'SISTER' })]
    await world.returnEarly(app)
    await sister.beginLogin('skyband')
    expect((await app.signIn()).providerId).toBe('cablevue')
  })
})

describe('a viewer who tries again while a login is open', () => {
  it('keeps the first page alive', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url } = await world.returnEarly(app)
    const { outcome } = await app.beginLogin()
    await world.finish(app.handleExternalURL(world.sandbox.login(url)))
    expect(outcome.value?.providerId).toBe('cablevue')
  })

  it('is not sent to a used page, when the first login had been finished', async () => {
    const world = createDevice()
    const app = await world.launch()
    world.sandbox.login((await world.returnEarly(app)).url)
    const { outcome } = await app.beginLogin()
    expect([outcome.value?.providerId, app.callsOf('navigateToUrl').length]).toEqual(['cablevue', 1])
  })

  it.each([
    ['has expired', (world) => world.clock.jump(31 * MINUTE)],
    ['was ended by the service', (world) => world.sandbox.expireCodes()],
  ])('gets a new code when the open one %s', async (_, endCode) => {
    const world = createDevice()
    const app = await world.launch()
    await world.returnEarly(app)
    endCode(world)
    expect((await app.signIn()).providerId).toBe('cablevue')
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
