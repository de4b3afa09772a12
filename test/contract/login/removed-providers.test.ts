import { describe, expect, it } from 'vitest'
import { createDevice, SECOND, signInOf, TV } from '../../support/device.ts'

const REMAINING = ['skyband', 'fiberline']

async function merged(options) {
  const world = createDevice()
  const app = await world.signedIn(options)
  world.sandbox.setProviders('EXAMPLE', REMAINING)
  return { world, app }
}

const offered = (app) => app.getSnapshot().providers?.map(({ id }) => id)

describe('a provider that is merged into another and leaves the list', () => {
  it('leads the next play to the picker, and the play goes on after the login', async () => {
    const { world, app } = await merged()
    const play = await world.pressPlay(app)
    expect([offered(app), world.newRequests()]).toEqual([REMAINING, ['authorize', 'configuration']])
    await app.signIn('skyband')
    await world.clock.advance(0)
    expect(play.value?.source).toBe('mvpd')
  })

  it.each([
    ['checkAuthorization', (app) => app.checkAuthorization('news')],
    ['a guide', (app) => app.checkPreauthorizedResources(['news'])],
    ['refreshProfile', (app) => app.refreshProfile()],
  ])('ends the sign-in when %s is told so, also for the next launch', async (_, call) => {
    const { world, app } = await merged()
    await world.finish(call(app).catch(() => {}))
    await world.clock.advance(0)
    expect([app.status(), app.callsOf('setAuthenticationStatus').at(-1)[0]]).toEqual(['signedOut', 0])
    expect(signInOf(await world.relaunch(app))).toBe('signedOut')
  })

  it('leads to the picker when the service no longer knows its id at all', async () => {
    const { world, app } = await merged()
    world.sandbox.fault({ endpoint: 'authorize', error: 'invalid_parameter_mvpd' })
    await world.pressPlay(app)
    expect(offered(app)).toEqual(REMAINING)
  })

  it('leads to the picker when it is only the cached provider', async () => {
    const { world, app } = await merged()
    app.getAuthentication({ force: true })
    await world.clock.advance(0)
    expect(offered(app)).toEqual(REMAINING)
  })

  it('is gone from the picker after the viewer has chosen it from an old list', async () => {
    const world = createDevice()
    const app = await world.launch()
    await world.pressPlay(app)
    world.sandbox.setProviders('EXAMPLE', REMAINING)
    app.setSelectedProvider('cablevue')
    await world.clock.advance(0)
    await world.pressPlay(app)
    expect(offered(app)).toEqual(REMAINING)
  })

  it('leaves a way on when it goes while its code is on the TV', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    await app.beginLogin()
    world.sandbox.setProviders('EXAMPLE', REMAINING)
    world.sandbox.fault({ endpoint: 'profileForCode', error: 'invalid_integration' })
    await world.clock.advance(3 * SECOND)
    await world.pressPlay(app)
    expect(offered(app)).toEqual(REMAINING)
  })

  it('costs five plays at once one fetch of the list', async () => {
    const { world, app } = await merged()
    world.sandbox.setLatency(100)
    await world.finish(Promise.allSettled([...'abcde'].map((resource) => app.checkAuthorization(resource))))
    expect(world.newRequests().filter((endpoint) => endpoint === 'configuration')).toHaveLength(1)
  })

  it("leaves another requestor's sign-in with it alone", async () => {
    const world = createDevice()
    const sister = await world.signedIn({ requestorId: 'SISTER' })
    const app = await world.signedIn()
    world.sandbox.setProviders('EXAMPLE', REMAINING)
    await world.failure(app.checkAuthorization('news'))
    expect([signInOf(app), (await sister.play()).source]).toEqual(['signedOut', 'mvpd'])
  })

  it('changes nothing while the list cannot be had', async () => {
    const { world, app } = await merged()
    const endOutage = world.sandbox.fault({ endpoint: 'configuration', status: 503, times: Infinity })
    expect((await world.failure(app.getAuthorization('news'))).code).toBe('invalid_integration')
    expect([signInOf(app), (await app.getProviders()).length]).toEqual(['cablevue', 7])
    endOutage()
    await world.pressPlay(app)
    expect(offered(app)).toEqual(REMAINING)
  })
})

describe('a provider that is called not integrated, and is still listed', () => {
  it('fails the play after one look at the list, and keeps the sign-in', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    world.sandbox.fault({ endpoint: 'authorize', error: 'invalid_integration', times: Infinity })
    expect((await world.failure(app.getAuthorization('news'))).code).toBe('invalid_integration')
    expect([signInOf(app), world.newRequests()]).toEqual(['cablevue', ['authorize', 'configuration']])
  })
})
