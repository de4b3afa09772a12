import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, SECOND, signInOf, TV } from './device.ts'

describe('polls that fail for minutes', () => {
  it.each([
    ['a 502', { status: 502, body: '<html>Bad Gateway</html>' }, 'http_error'],
    ['no network', { drop: 'request' }, 'network_error'],
    ['a captive portal', { status: 200, body: '<html>Hotel Wi-Fi</html>' }, 'invalid_response'],
  ])('(%s) put the error beside the code, until one works', async (_, fault, errorCode) => {
    const world = createDevice()
    const app = await world.launch(TV)
    const { code, outcome } = await app.beginLogin()
    expect(app.getSnapshot()).not.toHaveProperty('error')

    const endOutage = world.sandbox.fault({ ...fault, times: Infinity })
    await world.clock.advance(3 * MINUTE)
    expect(app.getSnapshot()).toMatchObject({ status: 'awaitingSecondScreen', code, error: { code: errorCode } })
    expect(app.getSnapshot().error).not.toBeInstanceOf(Error)

    endOutage()
    await world.clock.advance(3 * SECOND)
    expect([app.getSnapshot().code, app.getSnapshot().error, outcome.state]).toEqual([code, undefined, 'pending'])
    world.sandbox.activate(code)
    await world.clock.advance(3 * SECOND)
    expect(signInOf(app)).toBe('cablevue')
  })

  it('redraw the screen once, not at each poll', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    await app.beginLogin()
    const errors = []
    app.subscribe(({ error }) => errors.push(error?.status))
    world.sandbox.fault({ status: 502, times: Infinity })
    await world.clock.advance(MINUTE)
    expect(errors).toEqual([undefined, 502])
  })

  it('leave no error on the next code', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    await app.beginLogin()
    world.sandbox.fault({ status: 502 })
    await world.clock.advance(3 * SECOND)
    await app.beginLogin('skyband')
    expect([app.status(), app.getSnapshot().error]).toEqual(['awaitingSecondScreen', undefined])
  })
})
