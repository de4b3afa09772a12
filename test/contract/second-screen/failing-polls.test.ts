import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, SECOND, signInOf, TV } from '../../support/device.ts'
import { createWorld } from '../../support/world.ts'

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

const PORTAL = '<!doctype html><h1>Welcome to the hotel</h1>'

describe('polling', () => {
  it('has one poll in flight when each takes longer than the interval, and none after a cancel', async () => {
    const world = createWorld()
    const app = await world.launch({ flow: 'second-screen' })
    await app.beginLogin()
    const start = world.clock.now()
    world.sandbox.setLatency(10 * SECOND)
    await world.clock.advance(30 * SECOND)
    app.setSelectedProvider(null)
    await world.clock.advance(MINUTE)
    const polls = world.sandbox.requests.filter(({ endpoint }) => endpoint === 'profileForCode')
    expect(polls.map(({ at }) => at - start)).toEqual([3000, 16_000, 29_000])
  })

  it('outlasts an HTML 502, a 429 and no network, with the same code', async () => {
    const world = createWorld()
    const app = await world.launch({ flow: 'second-screen' })
    const { promise, code } = await app.beginLogin()
    world.newRequests()
    const faults = [{ status: 502, body: PORTAL }, { status: 429 }, { drop: 'request' }, { status: 500 }]
    for (const fault of faults) world.sandbox.fault(fault)
    world.sandbox.activate(code)
    await world.finish(promise)
    expect([world.newRequests(), app.statusIds()]).toEqual([Array(5).fill('profileForCode'), ['REGCODE']])
  })
})

describe('a code that the service refuses with HTTP 403', () => {
  const refusal = {
    endpoint: 'profileForCode',
    status: 403,
    body: { code: 'blocked_session', action: 'none', status: 403 },
  }

  it('is polled no more', async () => {
    const world = createDevice()
    const { outcome } = await (await world.launch(TV)).beginLogin()
    world.sandbox.fault(refusal)
    await world.clock.advance(MINUTE)
    expect(outcome.error?.code).toBe('blocked_session')
  })

  it('is not shown again by the next login', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    const refused = await app.beginLogin()
    world.sandbox.fault({ ...refusal, times: Infinity })
    await world.clock.advance(MINUTE)
    const next = await app.beginLogin()
    expect(next.status).toBe('awaitingSecondScreen')
    expect(next.code).not.toBe(refused.code)
  })
})
