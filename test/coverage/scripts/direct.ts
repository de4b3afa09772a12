// Scripts that call the public API themselves.
import { createActivation, memoryStorage } from 'tve-enabler'
import { expect, onTestFinished, vi } from 'vitest'
import { createWorld as createGatewayWorld } from '../../gateway/world.ts'
import { createDevice, TV } from '../../support/device.ts'

export const DIRECT = {
  async 'the return of a login that the launch has found already is accepted once'(inspect) {
    const world = createDevice()
    const left = await world.launch({ inspect })
    const url = world.sandbox.login((await left.beginLogin()).url)
    const app = await world.relaunch(left, { inspect })
    expect(await world.finish(app.handleExternalURL(url))).toBe(true)
    expect(await world.finish(app.handleExternalURL(url))).toBe(false)
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[1, '']])
  },

  async 'a login fails, and the earlier one stays open, when the app gives no redirect URL'(inspect) {
    const world = createDevice()
    const redirectUrl = vi.fn(() => 'https://example.tv/')
    const app = await world.launch({ inspect, redirectUrl })
    const { url } = await world.returnEarly(app)
    redirectUrl.mockRejectedValueOnce(new Error('The router is not ready.'))
    expect((await world.failure((await app.beginLogin()).promise)).code).toBe('invalid_argument')
    expect((await app.beginLogin()).url).toBe(url)
  },

  async 'a second code on the phone replaces the one whose picker shows'(inspect) {
    const world = createDevice()
    const { sandbox, clock } = world
    const tv = await world.launch(TV)
    tv.getAuthentication({ skipPicker: true })
    await clock.advance(0)
    const { baseUrl, softwareStatement, http } = sandbox
    const site = { requestorId: 'EXAMPLE', domainName: 'example.tv', storage: memoryStorage() }
    const phone = createActivation({ baseUrl, softwareStatement, http, clock, inspect, ...site })
    onTestFinished(phone.stop)
    const typed = async (code) => {
      phone.submitCode(code)
      await clock.advance(1000)
      return phone.getSnapshot().status
    }
    expect([await typed(tv.getSnapshot().code), await typed('AAAAAAA')]).toEqual(['choosingProvider', 'enteringCode'])
  },

  async "the gateway goes on with the provider's page that a device shows"(inspect) {
    const device = await createGatewayWorld({ inspect }).newDevice({ flow: 'redirect' })
    const { snapshot } = await device.post('login', { providerId: 'cablevue' })
    expect(snapshot.status).toBe('navigating')
    expect((await device.post('status', { showing: snapshot.url })).snapshot).toEqual(snapshot)
  },
}
