import { describe, expect, it } from 'vitest'
import { createDevice, HOUR, MINUTE, plainStorage, SECOND, signInOf, track, TV } from '../support/device.ts'

const LONGEST_WAIT = 20 * SECOND

/** Tabs on one storage. While another tab is frozen, it holds each lock that they ask for. */
function createBrowser() {
  const world = createDevice()
  const { items } = plainStorage()
  let thawed
  let thaw
  const tab = (options) => ({
    ...options,
    storage: { ...plainStorage(items), withLock: (_, work) => Promise.resolve(thawed).then(work) },
  })
  return { world, tab, freeze: () => void (thawed = new Promise((resolve) => (thaw = resolve))), thaw: () => thaw() }
}

describe('a frozen tab that keeps the lock', () => {
  it('does not keep a login from being stored before the page leaves', async () => {
    const { world, tab, freeze } = createBrowser()
    let url
    const navigateToUrl = (to) => ([url] = [to, app.stop()])
    const app = await world.launch(tab({ delegate: { navigateToUrl } }))
    freeze()
    await app.beginLogin()
    await world.clock.advance(LONGEST_WAIT)
    expect(url).toBeDefined()

    const returnUrl = world.sandbox.login(url)
    const back = world.create(tab())
    back.setRequestor('EXAMPLE')
    const isHandled = track(back.handleExternalURL(returnUrl))
    await world.clock.advance(LONGEST_WAIT)
    expect([isHandled.value, signInOf(back)]).toEqual([true, 'cablevue'])
    expect(signInOf(await world.relaunch(back, tab()))).toBe('cablevue')
  })

  it('holds up a first launch and its login for 20 seconds at most', async () => {
    const { world, tab, freeze } = createBrowser()
    freeze()
    const app = world.create(tab())
    app.setRequestor('EXAMPLE')
    await app.beginLogin()
    await world.clock.advance(LONGEST_WAIT)
    expect(app.status()).toBe('navigating')
  })

  it.each([
    ['', MINUTE],
    [' that needs a new access token', 7 * HOUR],
  ])('holds up a play%s for 20 seconds at most', async (_, idleMs) => {
    const { world, tab, freeze } = createBrowser()
    const app = await world.signedIn(tab())
    await world.clock.advance(idleMs)
    freeze()
    const play = await world.pressPlay(app)
    await world.clock.advance(LONGEST_WAIT)
    expect(play.value?.source).toBe('mvpd')
  })

  it('holds up a login that owes a logout for 20 seconds at most', async () => {
    const { world, tab, freeze } = createBrowser()
    const app = await world.signedIn(tab())
    world.sandbox.setOffline(true)
    await app.signOut()
    world.sandbox.setOffline(false)
    freeze()
    await app.beginLogin()
    await world.clock.advance(LONGEST_WAIT)
    expect([app.status(), world.heldProviders()]).toEqual(['navigating', []])
  })

  it('does not keep a logout from being stored', async () => {
    const { world, tab, freeze } = createBrowser()
    const app = await world.signedIn(tab(TV))
    freeze()
    await app.signOut()
    expect([signInOf(await world.relaunch(app, tab(TV))), world.heldProviders()]).toEqual(['signedOut', []])
  })

  it('undoes nothing when it thaws, and the writes that waited get their turn', async () => {
    const { world, tab, freeze, thaw } = createBrowser()
    const app = await world.signedIn(tab(TV))
    freeze()
    await app.signOut()
    await app.beginLogin()
    await world.clock.advance(LONGEST_WAIT)
    world.sandbox.activate(app.getSnapshot().code)
    await world.clock.advance(MINUTE)
    thaw()
    await world.clock.advance(MINUTE)
    world.newRequests()
    const again = await world.launch(tab(TV))
    expect([signInOf(app), signInOf(again), world.newRequests()]).toEqual(['cablevue', 'cablevue', []])
    expect((await again.play()).source).toBe('mvpd')
  })
})
