import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, SECOND, signInOf, track } from '../../support/device.ts'

describe("Back on the provider's logout page", () => {
  async function leave() {
    const world = createDevice()
    const app = await world.signedIn()
    const logout = track(app.logout())
    await world.clock.advance(5 * SECOND)
    expect(app.getSnapshot()).toEqual({ status: 'signingOut', url: expect.any(String) })
    return { world, app, logout }
  }

  it.each([
    ['online', false],
    ['offline', true],
  ])('is signed out as soon as the restored page shows, %s', async (_, isOffline) => {
    const { world, app, logout } = await leave()
    world.sandbox.setOffline(isOffline)
    app.setRequestor('EXAMPLE')
    await world.clock.advance(0)
    expect([logout.state, app.getSnapshot()]).toEqual(['resolved', { status: 'signedOut' }])
    await world.clock.advance(MINUTE)
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, '']])
  })

  it('is signed out when the page loads afresh, and opens nothing', async () => {
    const { world, app: left } = await leave()
    const app = await world.relaunch(left)
    expect([signInOf(app), app.callsOf('navigateToUrl')]).toEqual(['signedOut', []])
  })

  it('lets the viewer sign in again at once', async () => {
    const { world, app } = await leave()
    app.setRequestor('EXAMPLE')
    expect((await app.beginLogin()).status).toBe('navigating')
    expect(world.heldProviders()).toEqual([])
  })
})
