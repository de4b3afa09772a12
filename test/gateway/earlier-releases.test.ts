import { memoryStorage } from 'tve-enabler'
import { createGateway } from 'tve-enabler/gateway'
import { connectAccessEnabler } from 'tve-enabler/remote'
import { describe, expect, it, onTestFinished } from 'vitest'
import { loadRelease } from '../support/release.ts'
import { deliver } from '../support/remote.ts'
import { headlessJourney } from '../testing/headless.ts'
import { createWorld, GATEWAY_URL, REDIRECT_URL } from './world.ts'

const earlier = loadRelease('805271f')
const current = { connectAccessEnabler, createGateway }
const FLOWS = ['redirect', 'second-screen']

/** One device and one store. Each launch names the app's release, and those of the instances that take turns. */
function createFleet(flow) {
  const world = createWorld()
  const { baseUrl, softwareStatement, domainName, requestorIds, redirectUrls, store, http, clock } = world.settings
  const settings = { baseUrl, softwareStatement, domainName, requestorIds, redirectUrls, store, http, clock }
  const storage = memoryStorage()
  let running

  function start(app, releases) {
    running?.stop()
    const instances = releases.map((release) => release.createGateway(settings))
    let turn = 0
    const send = (request) => deliver(instances[turn++ % instances.length], request)
    running = app.connectAccessEnabler({
      gatewayUrl: GATEWAY_URL,
      redirectUrl: REDIRECT_URL,
      flow,
      storage,
      clock,
      http: send,
    })
    onTestFinished(running.stop)
    return running
  }
  async function launch(app, releases) {
    const tv = start(app, releases)
    await world.until(tv.setRequestor('EXAMPLE'))
    return tv
  }
  async function beginPlay(tv) {
    const play = tv.getAuthorization('news')
    await clock.advance(1000)
    tv.setSelectedProvider('cablevue')
    await clock.advance(1000)
    return { play, ...tv.getSnapshot() }
  }
  const logIn = (tv, { code, url }) =>
    code ? world.sandbox.activate(code) : tv.handleExternalURL(world.sandbox.login(url))
  return { ...world, start, launch, beginPlay, logIn }
}

describe.skipIf(!earlier)('the release before this one', () => {
  describe.each([
    ['a web page', { webView: false, parts: ['resumeAuthorization'] }],
    ['a phone app', { parts: ['tempPass'] }],
    ['a TV', { flow: 'second-screen', parts: ['promotionalPass'] }],
  ])('has a remote client that this gateway serves in %s', (_, app) => {
    const create = (options) => earlier.connectAccessEnabler(options)
    const journey = headlessJourney({ ...app, gateway: true, create })
    for (const plan of journey.shortestPaths()) it(plan.title, plan.run)
  })

  describe.each(FLOWS)('in the %s flow', (flow) => {
    it.each([
      ['the earlier first', () => [earlier, current]],
      ['this one first', () => [current, earlier]],
      ['two of this one to each earlier', () => [current, current, earlier]],
    ])('has a remote client that a fleet of both releases serves, %s', async (_, releases) => {
      const { launch, beginPlay, logIn, until, sandbox, clock } = createFleet(flow)
      const tv = await launch(earlier, releases())
      const login = await beginPlay(tv)
      void logIn(tv, login)
      expect((await until(login.play)).resource).toBe('news')

      const again = await launch(earlier, releases())
      const guide = await until(again.checkPreauthorizedResources(['news', 'premium']))
      expect(guide.map(({ authorized }) => authorized)).toEqual([true, false])
      expect((await until(again.getAuthorization('news'))).mediaToken).toEqual(expect.any(String))
      void again.logout()
      await clock.advance(60_000)
      expect([again.getSnapshot().status, sandbox.profiles()]).toEqual(['signedOut', []])
      expect(sandbox.requests.filter(({ endpoint }) => endpoint === 'register')).toHaveLength(1)
    })

    it.each([
      ['an upgrade', () => [earlier, current]],
      ['a rollback', () => [current, earlier]],
    ])('keeps the open login, its play and then the sign-in through %s of both', async (_, releases) => {
      const [from, to] = releases()
      const { launch, beginPlay, logIn, until, clock } = createFleet(flow)
      const login = await beginPlay(await launch(from, [from]))
      const tv = await launch(to, [to])
      void logIn(tv, login)
      await clock.advance(5000)
      expect((await until(tv.resumeAuthorization())).resource).toBe('news')
      expect((await launch(from, [from])).getSnapshot()).toEqual(tv.getSnapshot())
    })
  })

  it('has a gateway that a new app calls too old', async () => {
    const { start, until } = createFleet('redirect')
    await expect(until(start(current, [earlier]).setRequestor('EXAMPLE'))).rejects.toMatchObject({
      code: 'gateway_too_old',
      message: expect.stringContaining('Upgrade'),
    })
  })
})
