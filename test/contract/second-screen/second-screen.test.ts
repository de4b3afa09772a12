import { describe, expect, it } from 'vitest'
import { createWorld, MINUTE, SECOND, track } from '../../support/world.ts'

async function showCode(options = {}) {
  const world = createWorld()
  const app = await world.launch({ flow: 'second-screen', ...options })
  const login = await app.beginLogin()
  world.newRequests()
  return { world, app, ...login }
}

describe('a login on a second screen', () => {
  it('shows a code, opens nothing, and signs in once the phone has', async () => {
    const { world, app, outcome, code, url, expiresAt } = await showCode()
    expect(expiresAt).toBe(world.clock.now() + 30 * MINUTE)
    expect(app.callsOf('status')).toMatchObject([[{ errorId: 'REGCODE', registrationCode: code, url, expiresAt }]])
    world.sandbox.activate(code)
    await world.clock.advance(3 * SECOND)
    expect([outcome.value.providerId, app.status(), app.callsOf('navigateToUrl')]).toEqual(['cablevue', 'signedIn', []])
    await world.clock.advance(MINUTE)
    expect(world.newRequests()).toEqual(['profileForCode'])
  })

  it('leaves the choice of provider to the phone with skipPicker', async () => {
    const world = createWorld()
    const app = await world.launch({ flow: 'second-screen' })
    const login = app.getAuthentication({ skipPicker: true })
    await world.clock.advance(0)
    expect(app.getSnapshot()).not.toHaveProperty('url')
    world.sandbox.activate(app.getSnapshot().code, { providerId: 'orbit' })
    expect(await world.finish(login)).toMatchObject({ providerId: 'orbit' })
    expect(app.callsOf('displayProviderDialog')).toEqual([])
  })

  it('accepts a provider that the phone found in a newer list', async () => {
    const world = createWorld()
    const app = await world.launch({ flow: 'second-screen', requestorId: 'OTHER' })
    world.sandbox.setProviders('OTHER', ['fiberline', 'orbit'])
    const login = app.getAuthentication({ skipPicker: true })
    await world.clock.advance(0)
    world.sandbox.activate(app.getSnapshot().code, { providerId: 'orbit' })
    await world.finish(login)
    expect(app.getSnapshot().provider.displayName).toBe('Orbit')
  })

  it.each([
    [undefined, 20],
    [5000, 12],
  ])('with pollIntervalMs %s, polls %i times a minute', async (pollIntervalMs, polls) => {
    const { world } = await showCode({ pollIntervalMs })
    await world.clock.advance(MINUTE)
    expect(world.newRequests()).toHaveLength(polls)
  })

  it('shows the same code again to a second caller', async () => {
    const { world, app, code } = await showCode()
    app.getAuthentication()
    await world.clock.advance(0)
    expect(app.callsOf('status').map(([{ registrationCode }]) => registrationCode)).toEqual([code, code])
  })

  it('resumes with the same code after a restart', async () => {
    const { world, app, code, expiresAt } = await showCode()
    app.stop()
    await world.clock.advance(29 * MINUTE)
    const again = await world.launch({ flow: 'second-screen' })
    expect(again.getSnapshot()).toMatchObject({ status: 'awaitingSecondScreen', code, expiresAt })
    world.sandbox.activate(code)
    await world.clock.advance(3 * SECOND)
    expect([again.callsOf('setAuthenticationStatus'), world.newRequests()]).toEqual([[[1, '']], ['profileForCode']])
  })

  it('keeps the provider when a resumed code has to be replaced', async () => {
    const { world, app, code } = await showCode()
    app.stop()
    const again = await world.launch({ flow: 'second-screen' })
    world.clock.jump(31 * MINUTE)
    const login = again.getAuthentication()
    await world.clock.advance(0)
    expect(again.getSnapshot().code).not.toBe(code)
    world.sandbox.activate(again.getSnapshot().code)
    expect((await world.finish(login)).providerId).toBe('cablevue')
  })

  it('does not resume with a code that has expired', async () => {
    const { world, app } = await showCode()
    app.stop()
    await world.clock.advance(30 * MINUTE)
    expect((await world.launch({ flow: 'second-screen' })).status()).toBe('signedOut')
  })
})

describe('polling ends', () => {
  it.each([
    ['a cancel', 'provider_not_selected', ({ app }) => app.setSelectedProvider(null)],
    ["the code's expiry", 'code_expired', ({ world }) => world.clock.advance(30 * MINUTE)],
    ['an invalid session', 'invalid_authentication_session', ({ world }) => world.sandbox.expireCodes()],
    ['a logout', 'aborted', ({ app }) => void app.logout()],
  ])('on %s, with %s', async (_, code, end) => {
    const scene = await showCode()
    await end(scene)
    await scene.world.clock.advance(3 * SECOND)
    expect([scene.outcome.error.code, scene.app.status()]).toEqual([code, 'signedOut'])
    expect(scene.world.clock.pendingTimers()).toBe(0)
  })

  it('for the old code when there is a new one', async () => {
    const { world, app, promise, code } = await showCode()
    const outcome = track(promise)
    app.setSelectedProvider('skyband')
    await world.clock.advance(10 * SECOND)
    expect(world.sandbox.requests.filter(({ path }) => path.endsWith(code))).toEqual([])
    world.sandbox.activate(app.getSnapshot().code)
    await world.clock.advance(3 * SECOND)
    expect(outcome.value.providerId).toBe('skyband')
  })
})
