import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, signInOf, track, TV } from '../../support/device.ts'

describe('a logout with no network', () => {
  async function logOutOffline(options = {}) {
    const world = createDevice()
    const app = await world.signedIn(options)
    await world.finish(app.checkPreauthorizedResources(['news']))
    world.sandbox.setOffline(true)
    const logout = track(app.logout())
    await world.clock.advance(0)
    return { world, app, logout }
  }

  it('takes the sign-in off the screen at once, and resolves', async () => {
    const { world, app, logout } = await logOutOffline()
    expect(app.getSnapshot().profile).toBeUndefined()
    await world.clock.advance(MINUTE)
    expect([logout.state, app.getSnapshot()]).toEqual(['resolved', { status: 'signedOut' }])
    expect(await world.finish(app.checkAuthentication())).toBeNull()
  })

  describe.each([
    ['in the same page', async (world, app) => (await world.clock.advance(MINUTE), app)],
    ['after a launch offline', (world, app) => world.relaunch(app)],
    ['after a launch online', (world, app) => (world.sandbox.setOffline(false), world.relaunch(app))],
    ['in another tab', (world) => world.launch()],
  ])('holds %s', (_, goOn) => {
    it('so that nothing plays or unlocks, and the next login needs the password', async () => {
      const { world, app: first } = await logOutOffline()
      const app = await goOn(world, first)
      expect(signInOf(app)).toBe('signedOut')
      world.sandbox.setOffline(false)
      expect((await world.failure(app.checkAuthorization('news'))).code).toBe('not_authenticated')
      expect((await world.failure(app.checkPreauthorizedResources(['news']))).code).toBe('not_authenticated')
      expect([(await app.beginLogin()).status, world.heldProviders()]).toEqual(['navigating', []])
    })
  })

  it('does not end a login that another tab makes once the network is back', async () => {
    const { world, app } = await logOutOffline(TV)
    await world.clock.advance(MINUTE)
    world.sandbox.setOffline(false)
    const other = await world.signedIn(TV)
    await world.foreground(app)
    expect([signInOf(app), (await other.play()).resource]).toEqual(['cablevue', 'news'])
  })
})

describe('a cancel with no network', () => {
  it.each([
    ['in the same page', async (world, app) => (await world.foreground(app), app)],
    ['after a launch', (world, app) => world.relaunch(app, TV)],
  ])('holds %s', async (_, goOn) => {
    const world = createDevice()
    const first = await world.launch(TV)
    const { code, outcome } = await first.beginLogin()
    world.sandbox.setOffline(true)
    first.setSelectedProvider(null)
    await world.clock.advance(0)
    expect([outcome.error.code, signInOf(first)]).toEqual(['provider_not_selected', 'signedOut'])
    await world.clock.advance(MINUTE)
    world.sandbox.setOffline(false)
    world.sandbox.activate(code)
    const app = await goOn(world, first)
    await world.clock.advance(MINUTE)
    expect(signInOf(app)).toBe('signedOut')
  })
})

describe('a call that rejected with a first launch', () => {
  it.each([
    ['logout', (app) => app.logout()],
    ['forced login', (app) => app.getAuthentication({ force: true })],
    ['play', (app) => app.getAuthorization('news')],
  ])('is not carried out when the tab starts again: a %s', async (_, call) => {
    const world = createDevice()
    world.sandbox.setOffline(true)
    const first = world.create()
    first.setRequestor('EXAMPLE')
    expect((await world.failure(call(first))).code).toBe('network_error')
    world.sandbox.setOffline(false)
    const second = await world.signedIn()

    await world.foreground(first)
    await world.clock.advance(MINUTE)
    expect([signInOf(first), signInOf(second), world.newRequests()]).toEqual(['cablevue', 'cablevue', []])
  })
})

describe('a logout that a switch of requestor overtakes', () => {
  it.each([
    ['while it waits its turn', (app) => app.setRequestor('EXAMPLE')],
    ['while it runs', () => {}],
  ])('%s is carried out, so it resolves', async (_, before) => {
    const world = createDevice()
    const app = await world.signedIn(TV)
    before(app)
    const logout = track(app.logout())
    await world.finish(app.setRequestor('SISTER'))
    await world.clock.advance(MINUTE)
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, '']])
    expect([logout.state, signInOf(await world.launch())]).toEqual(['resolved', 'signedOut'])
  })
})
