// Plays that are abandoned, or that stop short of their token.
import { expect } from 'vitest'
import { createDevice, SECOND } from '../../support/device.ts'

export const PLAYS = {
  async 'a play is abandoned in the queue, at the login, on its way and while its answer is stored'(inspect) {
    const world = createDevice()
    const app = world.create({ inspect })
    async function abandoned(meanwhile) {
      const controller = new AbortController()
      const play = app.getAuthorization('news', { signal: controller.signal })
      await meanwhile()
      controller.abort()
      return (await world.failure(play)).code
    }
    app.setRequestor('EXAMPLE')
    const codes = [await abandoned(() => {})]
    await world.clock.advance(SECOND)
    codes.push(await abandoned(() => world.clock.advance(SECOND)))
    app.setSelectedProvider(null)
    await app.signIn()
    world.sandbox.setLatency(SECOND)
    codes.push(await abandoned(() => world.clock.advance(0)))
    world.sandbox.setLatency(0)
    const { setItem } = world.storage
    codes.push(
      await abandoned(
        () => new Promise((resolve) => (world.storage.setItem = (...item) => (resolve(), setItem(...item)))),
      ),
    )
    expect([codes, app.callsOf('setToken')]).toEqual([Array(4).fill('aborted'), []])
  },

  async "Back ends the wait for a logout's page"(inspect) {
    const world = createDevice()
    const app = await world.signedIn({ inspect })
    await app.signInToPlay('news')
    const logout = app.logout()
    await world.clock.advance(SECOND)
    app.setRequestor('EXAMPLE')
    await logout
    expect(app.status()).toBe('signedOut')
  },
}
