import { describe, expect, it } from 'vitest'
import { createWorld, HOUR, isRemote, MINUTE, SECOND, track } from '../../support/world.ts'

const channels = (count) => Array.from({ length: count }, (_, index) => `channel-${index}`)
const batchesSent = ({ sandbox }) =>
  sandbox.requests.filter(({ endpoint }) => endpoint === 'preauthorize').map(({ body }) => JSON.parse(body).resources)

describe('checkPreauthorizedResources', () => {
  it('asks about each resource once, five at a time, and answers in the order asked', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const asked = ['b', 'premium', 'a', 'b', 'c', 'd', 'e', 'premium']
    const answers = await world.finish(app.checkPreauthorizedResources(asked))
    expect(batchesSent(world)).toEqual([['b', 'premium', 'a', 'c', 'd'], ['e']])
    expect(answers.map(({ resource, authorized }) => [resource, authorized])).toEqual(
      asked.map((resource) => [resource, resource !== 'premium']),
    )
    expect([answers[0], answers[1].error.code]).toEqual([
      { resource: 'b', authorized: true },
      'preauthorization_denied_by_mvpd',
    ])
  })

  it('takes the size of a batch from the options', async () => {
    const world = createWorld({ maxResources: { preauthorize: 20 } })
    const app = await world.signedIn({ preauthorizationBatchSize: 20 })
    await world.finish(app.checkPreauthorizedResources(channels(30)))
    expect(batchesSent(world).map((batch) => batch.length)).toEqual([20, 10])
  })

  it('makes no request for an empty list, or when signed out', async () => {
    const world = createWorld()
    const app = await world.launch()
    expect(await app.checkPreauthorizedResources([])).toEqual([])
    expect((await world.failure(app.checkPreauthorizedResources(['a']))).code).toBe('not_authenticated')
    expect([batchesSent(world), app.statusIds()]).toEqual([[], ['P100']])
  })

  it('keeps permits, not denials, until they expire', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const ask = (options) => world.finish(app.checkPreauthorizedResources(['news', 'premium'], options))
    await ask()
    await world.clock.advance(HOUR - 1)
    await ask()
    await world.clock.advance(1)
    await ask()
    await ask({ cache: false })
    expect(batchesSent(world).map((batch) => batch.join())).toEqual([
      'news,premium',
      'premium',
      'news,premium',
      'news,premium',
    ])
  })

  it('forgets permits when the sign-in changes', async () => {
    const world = createWorld()
    const app = await world.signedIn({ account: 'premium', providerId: 'fiberline' })
    const isUnlocked = async () => (await world.finish(app.checkPreauthorizedResources(['premium'])))[0].authorized
    expect(await isUnlocked()).toBe(true)
    await app.signOut()
    await app.signIn('fiberline', { account: 'basic' })
    expect(await isUnlocked()).toBe(false)
  })

  it('never yields a media token: a play still asks', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    await world.finish(app.checkPreauthorizedResources(['news']))
    expect(app.heard).toEqual([])
    await app.play()
    expect(world.newRequests()).toEqual(['preauthorize', 'authorize'])
  })

  it("gives a failed batch's error to its items alone", async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ status: 500 })
    const answers = await world.finish(app.checkPreauthorizedResources(channels(7)))
    expect(answers.map(({ error }) => error?.code)).toEqual([...Array(5).fill('http_error'), undefined, undefined])
  })

  it('stops asking after three failures in a row', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ status: 500, times: Infinity })
    const answers = await world.finish(app.checkPreauthorizedResources(channels(1000)))
    expect([answers.at(-1).error.code, world.newRequests().length]).toEqual(['http_error', 5])
  })

  it('stops asking during an outage', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ drop: 'request', times: Infinity })
    const answers = await world.finish(app.checkPreauthorizedResources(channels(1000)))
    expect(new Set(answers.map(({ error }) => error.code))).toEqual(new Set(['network_error']))
    expect([world.newRequests().length, app.status()]).toEqual([12, 'signedIn'])
  })

  it('signs out when the service no longer holds the profile', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.dropProfiles()
    expect((await world.failure(app.checkPreauthorizedResources(channels(50)))).action).toBe('authentication')
    expect(app.status()).toBe('signedOut')
  })
})

describe('pacing, against a service that throttles', () => {
  async function restedApp() {
    const world = createWorld({ throttle: true })
    const app = await world.signedIn({ pacing: undefined })
    await world.clock.advance(MINUTE)
    const throttled = () => world.sandbox.requests.filter(({ status }) => status === 429)
    return { world, app, throttled, start: world.clock.now() }
  }

  // A gateway paces by address, which its own tests time.
  it.skipIf(isRemote)('adds no delay while there is room, then sends one request a second', async () => {
    const { world, app, throttled, start } = await restedApp()
    await world.finish(Promise.all(channels(12).map((resource) => app.checkAuthorization(resource))))
    expect(world.sandbox.requests.slice(-12).map(({ at }) => at - start)).toEqual([...Array(10).fill(0), 1000, 2000])
    expect(throttled()).toEqual([])
  })

  it.each([
    [100, 0],
    [100, 300],
    [1000, 0],
  ])("loads %i channels with %i ms of latency within 1.2 times the limit's floor", async (count, latency) => {
    const { world, app, throttled, start } = await restedApp()
    world.sandbox.setLatency(latency)
    const answers = await world.finish(app.checkPreauthorizedResources(channels(count)))
    expect(answers.filter(({ authorized }) => authorized)).toHaveLength(count)
    expect([world.newRequests().length, throttled()]).toEqual([count / 5, []])
    // A remote client asks in parts, one after another.
    expect(world.clock.now() - start).toBeLessThanOrEqual(1.2 * (count / 5 - 9) * SECOND + (isRemote ? latency : 0))
  })

  it.each([
    ['authorize', (app) => app.getAuthorization('news')],
    ['sessions', (app) => app.getAuthentication({ force: true })],
    ['logout', (app) => app.logout()],
  ])('lets %s go ahead of the guide, after one slot at most', async (endpoint, press) => {
    for (const pressedAfter of [0, 1249, 1250, 4321]) {
      const { world, app, throttled } = await restedApp()
      const guide = track(app.checkPreauthorizedResources(channels(100)))
      await world.clock.advance(pressedAfter)
      expect(guide.state).toBe('pending')
      world.newRequests()
      press(app)
      await world.clock.advance(SECOND)
      expect([world.newRequests()[0], throttled()]).toEqual([endpoint, []])
    }
  })
})
