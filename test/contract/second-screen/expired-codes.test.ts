// A code that has expired may have been used in time. The service no longer answers for the code, but has the profile.
import { describe, expect, it } from 'vitest'
import { createDevice, DAY, MINUTE, SECOND, signInOf, TV } from '../../support/device.ts'

describe('a code that the phone approves while the TV sleeps', () => {
  it.each([
    ['31 minutes', 31 * MINUTE],
    ['a week', 7 * DAY],
  ])('signs in when the TV wakes after %s', async (_, sleptMs) => {
    const world = createDevice()
    const app = await world.launch(TV)
    const { code, outcome } = await app.beginLogin()
    world.sandbox.activate(code)
    await world.sleep(sleptMs)
    expect([signInOf(app), outcome.state]).toEqual(['cablevue', 'resolved'])
  })

  it('signs in with the provider that the phone chose', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    app.getAuthentication({ skipPicker: true })
    await world.clock.advance(0)
    world.sandbox.activate(app.getSnapshot().code, { providerId: 'skyband' })
    await world.sleep(31 * MINUTE)
    expect(signInOf(app)).toBe('skyband')
  })

  it('signs in at the next launch, when the TV was switched off', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    const { code } = await app.beginLogin()
    app.stop()
    world.sandbox.activate(code)
    await world.sleep(DAY)
    const again = await world.launch(TV)
    expect([signInOf(again), again.statusIds()]).toEqual(['cablevue', expect.not.arrayContaining(['REGCODE'])])
  })

  it('signs in at a later foreground, when the TV wakes before its network does', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    world.sandbox.activate((await app.beginLogin()).code)
    world.sandbox.setOffline(true)
    await world.sleep(31 * MINUTE)
    await world.clock.advance(2 * MINUTE)
    world.sandbox.setOffline(false)
    await world.foreground(app)
    expect(signInOf(app)).toBe('cablevue')
  })

  it('needs no second login when the viewer presses Play before any timer has fired', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    app.getAuthentication({ skipPicker: true })
    await world.clock.advance(0)
    world.sandbox.activate(app.getSnapshot().code, { providerId: 'skyband' })
    world.clock.jump(31 * MINUTE)
    const play = await world.pressPlay(app)
    await world.clock.advance(5 * SECOND)
    expect([signInOf(app), play.value?.source]).toEqual(['skyband', 'mvpd'])
  })
})

describe('a code that is used between the last poll and its expiry', () => {
  it('signs in', async () => {
    const world = createDevice({ lifetimes: { code: 10 * SECOND } })
    const app = await world.launch(TV)
    const { code } = await app.beginLogin()
    await world.clock.advance(9500)
    world.sandbox.activate(code)
    await world.clock.advance(SECOND)
    expect(signInOf(app)).toBe('cablevue')
  })
})

describe('a login whose return never comes', () => {
  it("signs in at the code's expiry", async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url, outcome } = await app.beginLogin()
    world.sandbox.login(url)
    await world.clock.advance(30 * MINUTE)
    expect([signInOf(app), outcome.state]).toEqual(['cablevue', 'resolved'])
  })
})

describe('a return that comes after the code has expired', () => {
  it('signs in, in the page that waited', async () => {
    const world = createDevice()
    const app = await world.launch()
    const returnUrl = world.sandbox.login((await app.beginLogin()).url)
    world.clock.jump(31 * MINUTE)
    expect([await world.finish(app.handleExternalURL(returnUrl)), signInOf(app)]).toEqual([true, 'cablevue'])
  })

  it('signs in, in a page that has reloaded', async () => {
    const world = createDevice()
    const app = await world.launch()
    const returnUrl = world.sandbox.login((await app.beginLogin()).url)
    world.clock.jump(31 * MINUTE)
    const back = await world.relaunch(app)
    await world.finish(back.handleExternalURL(returnUrl))
    expect(signInOf(back)).toBe('cablevue')
  })
})

describe('a code that nobody uses', () => {
  it('costs one request at its expiry, ends in code_expired, and is never asked about again', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { outcome } = await app.beginLogin()
    world.newRequests()
    await world.clock.advance(30 * MINUTE)
    expect([outcome.error?.code, world.newRequests().length]).toEqual(['code_expired', 1])
    await world.foreground(app)
    expect([signInOf(await world.relaunch(app)), world.newRequests()]).toEqual(['signedOut', []])
  })

  it.each([
    ['redirect', {}],
    ['second-screen', TV],
  ])('costs one request at the first launch after its expiry, and none at the next (%s)', async (_, options) => {
    const world = createDevice()
    const first = await world.launch(options)
    await first.beginLogin()
    first.stop()
    await world.sleep(31 * MINUTE)
    world.newRequests()
    const second = await world.launch(options)
    expect([signInOf(second), world.newRequests().length]).toEqual(['signedOut', 1])
    expect([signInOf(await world.relaunch(second, options)), world.newRequests()]).toEqual(['signedOut', []])
  })

  it('is not taken for used because the viewer has an older sign-in', async () => {
    const world = createDevice()
    const app = await world.signedIn(TV)
    await world.clock.advance(MINUTE)
    const login = app.getAuthentication({ force: true, skipPicker: true })
    await world.clock.advance(0)
    world.clock.jump(31 * MINUTE)
    expect([(await world.failure(login)).code, signInOf(app)]).toEqual(['code_expired', 'cablevue'])
  })

  it('is not taken for used because access is degraded by then', async () => {
    const world = createDevice()
    const app = await world.signedIn({ providerId: 'skyband' })
    await app.beginLogin('cablevue', { force: true })
    world.clock.jump(31 * MINUTE)
    world.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    expect(signInOf(await world.relaunch(app))).toBe('skyband')
  })
})
