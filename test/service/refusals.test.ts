import { describe, expect, it } from 'vitest'
import { createDevice, TV } from '../support/device.ts'
import { createWorld, DAY, HOUR, MINUTE, SECOND, track } from '../support/world.ts'

describe('a software statement made for an SDK', () => {
  const NAMES_THE_FIX = /scope api:client:v2.*Create a new one/

  it('fails with the scope and the fix, at each launch, until it is replaced', async () => {
    const world = createWorld()
    const softwareStatement = world.sandbox.sdkSoftwareStatement
    for (const app of [world.create({ softwareStatement }), world.create({ softwareStatement })]) {
      const error = await world.failure(app.setRequestor('EXAMPLE'))
      expect(error).toMatchObject({
        status: 401,
        action: 'configuration',
        message: expect.stringMatching(NAMES_THE_FIX),
      })
    }
    expect(world.sandbox.registrations()).toHaveLength(1)
    expect((await world.signedIn()).status()).toBe('signedIn')
  })

  it("is named too when the app's own server registers", async () => {
    const world = createWorld()
    const app = world.create({ softwareStatement: undefined, getAccessToken: async () => 'of-an-old-statement' })
    expect((await world.failure(app.setRequestor('EXAMPLE'))).message).toMatch(NAMES_THE_FIX)
  })

  it('is not blamed for a 401 when the registration has the scope', async () => {
    const world = createWorld()
    await world.signedIn()
    const app = await world.launch()
    world.sandbox.fault({ endpoint: 'authorize', status: 401, times: 2 })
    expect((await world.failure(app.checkAuthorization('news'))).message).toBe('The service answered with HTTP 401.')
  })
})

describe('a preauthorization that is answered only in part', () => {
  it.each([[['free']], [['news', 'free']]])('gives no_decision for %j, which can still play', async (undecided) => {
    const world = createWorld({ undecided })
    const app = await world.signedIn()
    const items = await world.finish(app.checkPreauthorizedResources(['news', 'free']))
    const failed = items.filter(({ authorized }) => !authorized)
    expect(failed).toMatchObject(undecided.map((resource) => ({ resource, error: { code: 'no_decision' } })))
    expect(failed[0].error.message).not.toContain('baseUrl')
    expect((await app.play('free')).resource).toBe('free')
  })
})

describe('a service that takes fewer resources to a request', () => {
  const channels = (count) => Array.from({ length: count }, (_, index) => `channel-${index}`)
  const sentSizes = ({ requests }, status) =>
    requests
      .filter((request) => request.endpoint === 'preauthorize' && request.status === status)
      .map(({ body }) => JSON.parse(body).resources.length)

  it.each([1, 2, 3, 4])('with a limit of %i, answers for each item and refuses only at first', async (limit) => {
    const world = createWorld({ maxResources: { preauthorize: limit } })
    const app = await world.signedIn()
    const resources = [...channels(22), 'sports']
    const expected = resources.map((resource) => ({ resource, authorized: resource !== 'sports' }))
    expect(await world.finish(app.checkPreauthorizedResources(resources))).toMatchObject(expected)
    world.sandbox.requests.length = 0
    expect(await world.finish(app.checkPreauthorizedResources(resources, { cache: false }))).toMatchObject(expected)
    expect(sentSizes(world.sandbox, 403)).toEqual([])
    expect(Math.max(...sentSizes(world.sandbox, 200))).toBe(Math.min(limit, 3))
  })

  it('may say so inside the decisions', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ error: 'too_many_resources', inDecision: true })
    const items = await world.finish(app.checkPreauthorizedResources(channels(5)))
    expect([items.every(({ authorized }) => authorized), sentSizes(world.sandbox, 200)]).toEqual([true, [5, 3, 2]])
  })

  it('fails the items when it refuses even one', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ error: 'too_many_resources', times: Infinity })
    const items = await world.finish(app.checkPreauthorizedResources(channels(5)))
    expect(items.map(({ error }) => error.code)).toEqual(Array(5).fill('too_many_resources'))
    expect(sentSizes(world.sandbox, 403)).toEqual([5, 3, 2, 1])
  })

  it('keeps the answers that came before an outage', async () => {
    const world = createWorld({ maxResources: { preauthorize: 3 } })
    const app = await world.signedIn()
    world.sandbox.onRequest(({ status }) => status === 200 && world.sandbox.setOffline(true))
    const items = await world.finish(app.checkPreauthorizedResources(channels(5)))
    expect(items.map(({ error }) => error?.code ?? 'ok').join(' ')).toBe('ok ok ok network_error network_error')
  })

  it('does not limit the requests to another provider', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ error: 'too_many_resources' })
    await world.finish(app.checkPreauthorizedResources(channels(5)))
    await app.signOut()
    await app.signIn('skyband')
    await world.finish(app.checkPreauthorizedResources(channels(5)))
    expect(sentSizes(world.sandbox, 200)).toEqual([3, 2, 5])
  })
})

describe('invalid_client', () => {
  it.each([
    [400, { error: 'invalid_client' }],
    [401, { error: 'invalid_client' }],
    [403, { error: 'invalid_client' }],
    [403, { code: 'invalid_client', status: 403 }],
    [403, { error: { code: 'invalid_client' } }],
  ])('from the token endpoint, as %i %j, brings a new registration', async (status, body) => {
    const world = createWorld()
    const app = await world.launch()
    await world.clock.advance(7 * HOUR)
    world.sandbox.fault({ endpoint: 'token', status, body })
    await app.signIn()
    expect([(await app.play()).source, world.sandbox.registrations().length]).toEqual(['mvpd', 2])
  })

  it('with 403 from any call brings one too, while the access token is still fresh', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.revokeClients({ forbidden: true })
    expect((await world.failure(app.checkAuthorization('news'))).action).toBe('authentication')
    await app.signIn()
    expect([(await app.play()).source, world.sandbox.registrations().length]).toEqual(['mvpd', 2])
  })

  it.each([{ error: 'Forbidden' }, '<h1>Blocked</h1>'])("is not read into a proxy's 403 with %j", async (body) => {
    const world = createWorld()
    const app = await world.signedIn()
    await world.clock.advance(7 * HOUR)
    world.sandbox.fault({ endpoint: 'token', status: 403, body })
    expect((await world.failure(app.checkAuthorization('news'))).code).toBe('http_error')
    expect([(await app.play()).source, world.sandbox.registrations().length]).toEqual(['mvpd', 1])
  })
})

describe('Retry-After', () => {
  const inSeconds = (seconds) => String(seconds)
  const asDate = (seconds, clock) => new Date(clock.now() + seconds * SECOND).toUTCString()
  const FORMS = [
    [429, 'seconds', inSeconds],
    [429, 'a date', asDate],
    [503, 'seconds', inSeconds],
  ]

  async function toldToWait(status, write, seconds, options = {}) {
    const world = createWorld()
    const app = await world.signedIn(options)
    world.sandbox.fault({ status, headers: { 'Retry-After': write(seconds, world.clock) } })
    const play = track(app.checkAuthorization('news'))
    await world.clock.advance(0)
    world.newRequests()
    return { world, app, play }
  }

  it.each(FORMS)('on a %i, in %s, is sat out when it is short', async (status, _, write) => {
    const { world, play } = await toldToWait(status, write, 15)
    await world.clock.advance(15 * SECOND - 1)
    expect([world.newRequests(), play.state]).toEqual([[], 'pending'])
    await world.clock.advance(1)
    expect(play.state).toBe('resolved')
  })

  it.each(FORMS)(
    'on a %i, in %s, fails calls at once while it is long, and sends nothing',
    async (status, _, write) => {
      const { world, app, play } = await toldToWait(status, write, 30)
      expect(play.error).toMatchObject({ status, action: 'retry' })
      await world.clock.advance(10 * SECOND)
      const early = track(app.checkAuthorization('news'))
      await world.clock.advance(0)
      expect(early.error).toMatchObject({ code: 'throttled', message: expect.stringContaining('in 20 s') })
      await world.clock.advance(10 * SECOND)
      const late = track(app.checkAuthorization('news'))
      await world.clock.advance(10 * SECOND - 1)
      expect(world.newRequests()).toEqual([])
      await world.clock.advance(1)
      expect([late.state, app.status()]).toEqual(['resolved', 'signedIn'])
    },
  )

  it('fails the calls that were waiting for their turn', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ status: 429 })
    world.sandbox.fault({ status: 429, headers: { 'Retry-After': '60' }, delayMs: 100 })
    const plays = [track(app.checkAuthorization('a')), track(app.checkAuthorization('b'))]
    await world.clock.advance(50)
    plays.push(track(app.checkAuthorization('c')))
    await world.clock.advance(50)
    expect(plays[2].error.code).toBe('throttled')
    await world.clock.advance(SECOND)
    expect([plays.map(({ state }) => state), world.newRequests().length]).toEqual([Array(3).fill('rejected'), 2])
  })

  it('holds up the polls of a TV, which then signs in with the same code', async () => {
    const world = createWorld()
    const app = await world.launch({ flow: 'second-screen' })
    const { code, outcome } = await app.beginLogin()
    world.newRequests()
    world.sandbox.fault({ status: 429, headers: { 'Retry-After': '60' } })
    world.sandbox.activate(code)
    await world.clock.advance(MINUTE)
    expect(world.newRequests()).toEqual(['profileForCode'])
    await world.clock.advance(6 * SECOND)
    expect(outcome.state).toBe('resolved')
  })

  it("reads a date by the service's clock", async () => {
    const world = createWorld()
    const clock = { ...world.clock, now: () => world.clock.now() - 12 * HOUR }
    const app = await world.signedIn({ clock })
    const start = world.clock.now()
    world.sandbox.fault({ status: 429, headers: { 'Retry-After': asDate(5, world.clock) } })
    await app.play()
    expect(world.clock.now() - start).toBe(5 * SECOND)
  })

  it.each(['soon', '-5', '', 'Someday GMT'])('of %j counts as the usual second', async (value) => {
    const { world, play } = await toldToWait(429, () => value)
    await world.clock.advance(SECOND - 1)
    expect(play.state).toBe('pending')
    await world.clock.advance(1)
    expect(play.state).toBe('resolved')
  })

  it('of a year counts as an hour', async () => {
    const { world, app } = await toldToWait(429, inSeconds, 365 * 86_400)
    await world.clock.advance(HOUR)
    expect((await app.play()).source).toBe('mvpd')
  })
})

describe('a deeply nested attribute', () => {
  const NESTS = { arrays: ['[', ']'], objects: ['{"a":', '}'] }

  async function signInWith(kind, depth) {
    const world = createWorld({ accounts: [{ id: 'basic', attributes: { deep: 'NEST' } }] })
    const [open, close] = NESTS[kind]
    const http = async (request) => {
      const response = await world.sandbox.http(request)
      return { ...response, body: response.body.replace('"NEST"', `${open.repeat(depth)}1${close.repeat(depth)}`) }
    }
    const first = await world.signedIn({ http })
    return [first, await world.launch({ http })]
  }

  it.each([
    ['arrays', 32, true],
    ['objects', 33, false],
    ['arrays', 4000, false],
    ['objects', 100_000, false],
  ])('of %s, %i deep, is kept: %s, and the viewer plays at this launch and the next', async (kind, depth, isKept) => {
    for (const app of await signInWith(kind, depth)) {
      const { attributes } = app.getSnapshot().profile
      expect(['deep' in attributes, 'userID' in attributes]).toEqual([isKept, true])
      expect((await app.play()).source).toBe('mvpd')
    }
  })
})

describe('a service that is down or throttling', () => {
  it.each([503, 429])('with %i leaves the viewer signed in, at launch and at play', async (status) => {
    const world = createWorld()
    ;(await world.signedIn()).stop()
    await world.clock.advance(DAY)
    const recover = world.sandbox.fault({ status, times: Infinity })
    const app = await world.launch()
    await world.failure(app.getAuthorization('news'))
    expect(app.status()).toBe('signedIn')
    recover()
    expect([(await app.play()).source, world.sandbox.registrations().length]).toEqual(['mvpd', 1])
  })
})

describe("the service's answer", () => {
  it('is refused when its access token could start another header', async () => {
    const world = createDevice()
    world.sandbox.fault({ endpoint: 'token', status: 200, body: { access_token: 'a\r\nHost: b', expires_in: 3600 } })
    const error = await world.failure(world.create().setRequestor('EXAMPLE'))
    expect(error).toMatchObject({ code: 'invalid_response', message: expect.stringContaining('access_token') })
    expect(world.newRequests()).toEqual(['register', 'token'])
  })

  it('loses a logo that is no web address', async () => {
    const world = createDevice()
    const mvpds = [{ id: 'odd', logoUrl: 'javascript:alert(1)' }]
    world.sandbox.fault({ endpoint: 'configuration', status: 200, body: { requestor: { mvpds } } })
    expect(await (await world.launch()).getProviders()).toMatchObject([{ id: 'odd', logoUrl: '' }])
  })

  it('to a poll shows beside the code when only its status has changed', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    await app.beginLogin()
    const endOutage = world.sandbox.fault({ status: 502, times: Infinity })
    await world.clock.advance(MINUTE)
    endOutage()
    world.sandbox.fault({ status: 504, times: Infinity })
    await world.clock.advance(MINUTE)
    expect(app.getSnapshot().error).toMatchObject({ code: 'http_error', status: 504 })
  })

  it('to a guide gives each denial as plain data, which keeps its message in JSON', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    const error = {
      code: 'preauthorization_denied_by_mvpd',
      message: 'Not in the package.',
      action: 'none',
      status: 403,
    }
    world.sandbox.fault({ status: 200, body: { decisions: [{ resource: 'news', authorized: false, error }] } })
    const [item] = await world.finish(app.checkPreauthorizedResources(['news']))
    expect(structuredClone(item)).toStrictEqual({ resource: 'news', authorized: false, error })
  })
})
