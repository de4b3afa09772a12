// A login stays open through many things, but never through a cancel or a logout.
import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, plainStorage, SECOND, signInOf, TV } from '../../support/device.ts'

describe.each([
  ['a cancel', async (app) => app.setSelectedProvider(null)],
  ['a logout', (app) => app.logout()],
])('%s', (_, end) => {
  /** Each chance that an open login has to sign in. */
  async function expectSignedOutForGood(world, app, returnUrl, options) {
    world.newRequests()
    expect(await world.finish(app.handleExternalURL(returnUrl))).toBe(false)
    await world.foreground(app)
    const again = await world.launch(options)
    await world.clock.advance(31 * MINUTE)
    const later = await world.launch(options)
    expect([app, again, later].map(signInOf)).toEqual(['signedOut', 'signedOut', 'signedOut'])
    expect(world.newRequests().filter((endpoint) => endpoint.startsWith('profile'))).toEqual([])
  }

  it('is final, though the viewer then finishes on the page that was left open', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url } = await app.beginLogin()
    await world.finish(end(app))
    await expectSignedOutForGood(world, app, world.sandbox.login(url))
  })

  it('is final after an early return has left the login open', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url } = await world.returnEarly(app)
    await world.finish(end(app))
    await expectSignedOutForGood(world, app, world.sandbox.login(url))
  })

  it('is final after a restart', async () => {
    const world = createDevice({ storage: plainStorage() })
    const first = await world.launch()
    const { url } = await first.beginLogin()
    const app = await world.relaunch(first)
    await world.finish(end(app))
    await expectSignedOutForGood(world, app, world.sandbox.login(url))
  })

  it('is final for a code that the phone then approves', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    const { code } = await app.beginLogin()
    await world.finish(end(app))
    world.sandbox.activate(code)
    await expectSignedOutForGood(world, app, 'adobepass://ios.app', TV)
  })

  it('is final for the login that the viewer left for another provider', async () => {
    const world = createDevice()
    const app = await world.launch()
    const returnUrl = world.sandbox.login((await app.beginLogin('cablevue')).url)
    world.sandbox.fault({ endpoint: 'profileForCode', status: 500, times: Infinity })
    app.setSelectedProvider('skyband')
    await world.clock.advance(0)
    await world.finish(end(app))
    world.sandbox.clearFaults()
    await expectSignedOutForGood(world, app, returnUrl)
  })

  it("is final when it comes from another tab while this one's question is on its way", async () => {
    const world = createDevice()
    const [app, other] = [await world.launch(), await world.launch()]
    const returnUrl = world.sandbox.login((await world.returnEarly(app)).url)
    world.sandbox.fault({ delayMs: 5 * SECOND })
    app.setRequestor('EXAMPLE')
    await world.clock.advance(SECOND)
    end(other)
    await world.clock.advance(MINUTE)
    await expectSignedOutForGood(world, app, returnUrl)
  })

  it("is final when it comes while the question at the code's expiry is on its way", async () => {
    const world = createDevice()
    const app = await world.launch()
    const returnUrl = world.sandbox.login((await app.beginLogin()).url)
    world.sandbox.fault({ delayMs: 5 * SECOND })
    await world.clock.advance(30 * MINUTE + SECOND)
    end(app)
    await world.clock.advance(MINUTE)
    await expectSignedOutForGood(world, app, returnUrl)
  })

  it('leaves the next login to work', async () => {
    const world = createDevice()
    const app = await world.launch()
    await world.returnEarly(app)
    await world.finish(end(app))
    expect((await app.signIn()).providerId).toBe('cablevue')
  })
})

describe('a logout while a finished login is still open', () => {
  it('ends that login at the service', async () => {
    const world = createDevice()
    const app = await world.launch()
    world.sandbox.login((await world.returnEarly(app)).url)
    await app.signOut()
    expect(world.heldProviders()).toEqual([])
  })
})
