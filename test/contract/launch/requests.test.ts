// Asking the service needs a cause. With none, a launch costs 3, a first play 6, a relaunch 0 and a play 1.
import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, plainStorage, signInOf, TV } from '../../support/device.ts'

const FIRST_LAUNCH = ['register', 'token', 'configuration']
const LOGIN_AND_PLAY = ['sessions', 'profileForCode', 'authorize']

async function expectNoMoreThanPlays(world, app, options) {
  await world.foreground(app)
  await world.clock.advance(31 * MINUTE)
  const again = await world.relaunch(app, options)
  await world.foreground(again)
  expect([signInOf(again), world.newRequests()]).toEqual(['cablevue', []])
  await again.play()
  await world.clock.advance(MINUTE)
  expect(world.newRequests()).toEqual(['authorize'])
}

describe('the requests of a viewer for whom nothing goes wrong', () => {
  it.each([
    ['in a sheet', {}],
    ['on a phone', TV],
  ])('are 3, 6, 0 and 1 with a login %s', async (_, options) => {
    const world = createDevice()
    const app = await world.launch(options)
    expect(world.newRequests()).toEqual(FIRST_LAUNCH)
    await app.signIn()
    await app.play()
    expect(world.newRequests()).toEqual(LOGIN_AND_PLAY)
    await expectNoMoreThanPlays(world, app, options)
  })

  const launch = (app) => app.setRequestor('EXAMPLE')
  const RETURNS = {
    'with the launch': (app, url) => [launch(app), app.handleExternalURL(url)][1],
    'after the launch': (app, url) => launch(app).then(() => app.handleExternalURL(url)),
    'before the launch is asked for again': (app, url) => [launch(app), app.handleExternalURL(url), launch(app)][1],
    'twice, as StrictMode does': (app, url) => [1, 2].map(() => [launch(app), app.handleExternalURL(url)][1])[0],
  }

  describe.each([
    ['reloads the page', (world, app) => (app.stop(), world.create())],
    ['sends the app to the background', (_, app) => app],
  ])('when the login %s', (_, comeBack) => {
    it.each(Object.keys(RETURNS))('are the same, with the URL handed over %s', async (order) => {
      const world = createDevice({ storage: plainStorage() })
      const first = await world.launch()
      expect(world.newRequests()).toEqual(FIRST_LAUNCH)
      const returnUrl = world.sandbox.login((await first.beginLogin()).url)
      world.sandbox.setLatency(50)

      const app = comeBack(world, first)
      expect(await world.finish(RETURNS[order](app, returnUrl))).toBe(true)
      await app.play()
      expect(app.callsOf('setAuthenticationStatus')).toEqual([[1, '']])
      expect(world.newRequests()).toEqual(LOGIN_AND_PLAY)
      await expectNoMoreThanPlays(world, app)
    })
  })

  it('are none at the launches of a viewer who never logs in, or who has logged out', async () => {
    const world = createDevice()
    const first = await world.launch(TV)
    world.newRequests()
    const app = await world.relaunch(first, TV)
    expect(world.newRequests()).toEqual([])
    await app.signIn()
    await app.signOut()
    world.newRequests()
    await world.foreground(await world.relaunch(app, TV))
    expect(world.newRequests()).toEqual([])
  })
})
