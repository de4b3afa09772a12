import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, signInOf, TV } from '../../support/device.ts'

const reportedCodes = (app) => app.callsOf('status').map(([{ error }]) => error?.code)

describe('a logout that the service refuses', () => {
  it.each(['invalid_parameter_redirect_url', 'invalid_parameter_mvpd', 'invalid_integration'])(
    'signs out here, and reports %s through status',
    async (error) => {
      const world = createDevice()
      const app = await world.signedIn()
      world.sandbox.fault({ endpoint: 'logout', error })
      await app.signOut()
      expect([signInOf(app), app.callsOf('setAuthenticationStatus')]).toEqual(['signedOut', [[0, '']]])
      expect(reportedCodes(app)).toContain(error)
    },
  )

  it('is reported also when it was made offline, and is sent before the next login', async () => {
    const world = createDevice()
    const first = await world.signedIn()
    world.sandbox.setOffline(true)
    await first.signOut()
    world.sandbox.setOffline(false)
    world.sandbox.fault({ endpoint: 'logout', error: 'invalid_parameter_redirect_url' })
    const app = await world.relaunch(first)
    await app.beginLogin('skyband')
    expect(reportedCodes(app)).toContain('invalid_parameter_redirect_url')
  })
})

describe('a logout that the service accepts', () => {
  it('reports nothing', async () => {
    const app = await createDevice().signedIn(TV)
    await app.signOut()
    expect(app.statusIds()).toEqual([])
  })
})

describe.each([
  ['a 500', { status: 500, body: '<html>Oops</html>' }],
  ['a page', { status: 200, body: '<html>Goodbye</html>' }],
  ['an empty object', { status: 200, body: {} }],
  ["a firewall's 403", { status: 403, body: '<html>Blocked</html>' }],
  ['nothing', { drop: 'request' }],
])('a logout that is always answered with %s', (_, answer) => {
  async function owed() {
    const world = createDevice()
    const app = await world.signedIn(TV)
    await world.clock.advance(MINUTE)
    const mend = world.sandbox.fault({ ...answer, endpoint: 'logout', times: Infinity })
    await app.signOut()
    return { world, app, mend }
  }

  async function logIn(world, app, providerId) {
    const { promise } = await app.beginLogin(providerId)
    await world.clock.advance(MINUTE)
    if (app.status() === 'awaitingSecondScreen') world.sandbox.activate(app.getSnapshot().code)
    return world.finish(promise)
  }

  it('never lets the next login take the old profile with no password', async () => {
    const { world, app } = await owed()
    await world.failure((await app.beginLogin()).promise)
    expect([signInOf(app), signInOf(await world.relaunch(app, TV))]).toEqual(['signedOut', 'signedOut'])
  })

  it('bars no login once the service has dropped that profile', async () => {
    const { world, app } = await owed()
    world.sandbox.dropProfiles()
    expect((await logIn(world, app, 'cablevue')).providerId).toBe('cablevue')
  })

  it('does not end that login when the service hears logouts again', async () => {
    const { world, app, mend } = await owed()
    world.sandbox.dropProfiles()
    await logIn(world, app, 'cablevue')
    mend()
    await (await world.relaunch(app, TV)).beginLogin('skyband', { force: true })
    expect(world.heldProviders()).toEqual(['cablevue'])
  })

  it('bars no login with another provider', async () => {
    const { world, app } = await owed()
    expect((await logIn(world, app, 'skyband')).providerId).toBe('skyband')
  })
})

describe('a logout of a pass that the service never takes', () => {
  it('does not bar the rest of the pass, which needs no password anyway', async () => {
    const world = createDevice()
    const app = await world.signedIn({ providerId: 'temppass' })
    world.sandbox.fault({ endpoint: 'logout', status: 500, times: Infinity })
    await app.signOut()
    expect((await app.signIn('temppass')).type).toBe('temporary')
  })
})

describe('the second of two owed logouts', () => {
  it('is sent before a login with its provider, though the first got no answer', async () => {
    const world = createDevice()
    const app = await world.signedIn(TV)
    const mend = world.sandbox.fault({ endpoint: 'logout', drop: 'request', times: Infinity })
    await app.signOut()
    const other = await app.beginLogin('skyband')
    await world.clock.advance(MINUTE)
    world.sandbox.activate(app.getSnapshot().code)
    await world.finish(other.promise)
    await app.signOut()
    mend()
    const triesOfOneLogout = 4
    world.sandbox.fault({ endpoint: 'logout', drop: 'request', times: triesOfOneLogout })
    await app.beginLogin('skyband')
    await world.clock.advance(MINUTE)
    expect([signInOf(app), world.heldProviders()]).toEqual(['awaitingSecondScreen', ['cablevue']])
  })
})
