import { describe, expect, it, vi } from 'vitest'
import { createWorld, isRemote } from '../../support/world.ts'

describe("the app's own code", () => {
  it('may call back into the client from any callback', async () => {
    const world = createWorld()
    const app = world.create({
      delegate: {
        setRequestorComplete: () => app.getAuthentication(),
        displayProviderDialog: () => app.setSelectedProvider('fiberline'),
        navigateToUrl: (url) => app.handleExternalURL(world.sandbox.login(url)),
        setAuthenticationStatus: (isSignedIn) => isSignedIn && app.getAuthorization('news'),
        setToken: () => app.logout(),
      },
    })
    app.setRequestor('EXAMPLE')
    await world.clock.advance(0)
    expect([world.newRequests().slice(-2), app.status()]).toEqual([['authorize', 'logout'], 'signedOut'])
  })

  it('may throw: the machines and other listeners go on, and the throw is reported', async () => {
    using logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    const world = createWorld()
    const app = await world.launch()
    const thrown = new Error('A fault in the app.')
    const seen = []
    app.delegate.navigateToUrl = () => {
      throw thrown
    }
    app.subscribe(({ status }) => status === 'signedIn' && app.delegate.navigateToUrl())
    app.subscribe(({ status }) => seen.push(status))
    await app.signIn()
    expect([seen.at(-1), app.statusIds()]).toEqual(['signedIn', ['CALLBACK', 'CALLBACK']])
    expect(logged.mock.calls).toEqual([[thrown], [thrown]])
  })

  it('may return a promise of the client from a callback, whose failure is then reported once', async () => {
    using logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    const world = createWorld()
    const app = world.create()
    app.delegate.setRequestorComplete = () => app.checkAuthorization('news')
    app.setRequestor('EXAMPLE')
    await world.clock.advance(0)
    expect([app.statusIds(), logged.mock.calls]).toEqual([['N000'], []])
  })
})

it("a launch that hands over the URL of a login's return shows no signedOut while it checks", async () => {
  const world = createWorld()
  const before = await world.launch()
  const returnUrl = world.sandbox.failLogin((await before.beginLogin()).url)
  before.stop()
  world.sandbox.setLatency(50)
  const app = world.create()
  const seen = []
  app.subscribe(({ status }) => seen.push(status))
  app.setRequestor('EXAMPLE')
  app.handleExternalURL(returnUrl)
  await world.clock.advance(5000)
  expect(seen).toEqual(['idle', 'initializing', 'signingIn'])
})

describe('StrictMode, which calls setRequestor and handleExternalURL twice', () => {
  it('gives one login, and no flash of signedOut', async () => {
    const world = createWorld()
    const before = await world.launch()
    const returnUrl = world.sandbox.login((await before.beginLogin()).url)
    before.stop()
    world.newRequests()
    world.sandbox.setLatency(50)
    const app = world.create()
    const seen = []
    app.subscribe(({ status }) => seen.push(status))
    const mount = () => (app.setRequestor('EXAMPLE'), app.handleExternalURL(returnUrl))
    expect(await world.finish(Promise.all([mount(), mount()]))).toEqual([true, true])
    // A gateway's launch finds the login before the URL can be sent.
    expect(seen).toEqual(['idle', 'initializing', ...(isRemote ? [] : ['signingIn']), 'signedIn'])
    expect([world.newRequests(), app.callsOf('setAuthenticationStatus')]).toEqual([['profileForCode'], [[1, '']]])
  })
})
