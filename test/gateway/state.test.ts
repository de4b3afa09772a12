import { describe, expect, it } from 'vitest'
import { appWithState } from './one-variable.ts'
import { createWorld } from './world.ts'

const TV = { flow: 'second-screen' }

describe.each([{ flow: 'redirect' }, TV])('an app that keeps only its state, in the $flow flow', (description) => {
  it('ends a play that needs a login in one media token, and then has only the expiry to ask about', async () => {
    const app = await appWithState(createWorld(), description)
    await app.send('play', { resource: 'news', signIn: true })
    await app.send('login', { providerId: 'cablevue' })
    await app.logIn()
    expect([app.played, app.next.route]).toEqual([['news'], 'status'])
  })

  it('need not say again that a login was forced', async () => {
    const app = await (await appWithState(createWorld(), description)).signIn()
    await app.send('cancel')
    await app.send('login', { force: true })
    await app.signIn('skyband')
    expect(app.snapshot.provider.id).toBe('skyband')
  })

  it('plays only the latest title, and none that was abandoned', async () => {
    for (const [abandoned, played] of [
      ['news', ['movies']],
      ['movies', []],
    ]) {
      const app = await appWithState(createWorld(), description)
      await app.send('play', { resource: 'news', signIn: true, providerId: 'cablevue' })
      await app.send('play', { resource: 'movies', signIn: true })
      await app.send('cancel', { resource: abandoned })
      await app.logIn()
      expect([app.played, (await app.send('resume')).result]).toEqual([played, null])
    }
  })

  it('gets no state from a request that leaves its screen alone', async () => {
    const app = await appWithState(createWorld(), description)
    await app.send('login', { providerId: 'cablevue' })
    for (const [route, body] of [
      ['status', { foreground: true }],
      ['return', { url: 'https://example.tv/elsewhere' }],
      ['providers'],
      ['play', { resource: 'news' }],
      ['play', { resource: '' }],
    ]) {
      const { state, snapshot, next } = await app.send(route, body)
      expect([route, state, snapshot, next]).toEqual([route, undefined, undefined, undefined])
    }
  })

  it('hears when its sign-in expires, and why', async () => {
    const world = createWorld({ sandbox: { lifetimes: { profile: 3_600_000 } } })
    const app = await (await appWithState(world, description)).signIn()
    await app.follow(3_600_000)
    expect([app.snapshot, app.next]).toEqual([{ status: 'signedOut', reason: 'expired' }, undefined])
  })
})

describe('a state', () => {
  it('is at most 1 KiB beside its resource, however long an error is', async () => {
    const world = createWorld()
    const app = await appWithState(world, TV)
    await app.send('login', { providerId: '"'.repeat(256) })
    expect([app.snapshot.error.code, app.state.length <= 1024]).toEqual(['unknown_provider', true])

    const resource = 'é'.repeat(32 * 1024)
    await app.send('play', { resource, signIn: true })
    expect(app.state.length - Buffer.from(resource).toString('base64url').length).toBeLessThanOrEqual(1024)
    await app.signIn()
    expect(app.played).toEqual([resource])
  })

  it('holds no secret', async () => {
    const world = createWorld()
    const app = await (await appWithState(world, TV, { visitorId: 'visitor-secret' })).signIn()
    const { clientSecret, access } = JSON.parse(
      [...world.store.values].find(([key]) => key.includes('device:'))[1],
    ).registration
    const states = world.answers
      .map(({ text }) => Buffer.from(JSON.parse(text).state ?? '', 'base64url').toString())
      .join()
    expect(states).toContain('cablevue')
    for (const secret of [app.device.secret, clientSecret, access.token, 'visitor-secret'])
      expect(states).not.toContain(secret)
  })

  it("of another device opens neither that one's code nor its sign-in", async () => {
    const world = createWorld()
    const [owner, stranger] = [await appWithState(world, TV), await appWithState(world, TV)]
    await owner.send('login', { providerId: 'cablevue' })
    const waiting = owner.state
    await owner.logIn()
    for (stranger.state of [waiting, owner.state]) {
      expect((await stranger.send('play', { resource: 'news' })).error.code).toBe('not_authenticated')
      expect(stranger.snapshot.status).toBe('signedOut')
    }
    expect((await owner.send('play', { resource: 'news' })).status).toBe(200)
  })

  it.each(['?', 'e30', 'bnVsbA', 'x'.repeat(5000), '.bmV3cw'])(
    'that is none, such as %.10s, counts as a launch',
    async (state) => {
      const app = await (await appWithState(createWorld(), TV)).signIn()
      app.state = state
      expect((await app.send('status')).snapshot.status).toBe('signedIn')
    },
  )

  it('from before a logout or a cancel brings no login back', async () => {
    for (const ending of ['logout', 'cancel']) {
      const world = createWorld()
      const app = await appWithState(world, TV)
      const { state, snapshot } = await app.send('login', { providerId: 'cablevue' })
      await app.send(ending)
      world.sandbox.activate(snapshot.code)
      await world.clock.advance(3000)
      app.state = state
      expect((await app.send('status')).snapshot.status).toBe('signedOut')
    }
  })

  it('that is sent early or often costs the service no more polls', async () => {
    const world = createWorld()
    const app = await appWithState(world, TV)
    const { state } = await app.send('login', { providerId: 'cablevue' })
    await world.clock.advance(1000)
    expect((await app.send('status')).next.afterMs).toBe(2000)
    await world.clock.advance(2000)
    for (let sent = 0; sent < 5; sent++) await app.device.post('status', { state })
    expect(world.sent('profileForCode')).toHaveLength(1)
  })
})

describe('a request that is sent again, after its answer was lost', () => {
  async function twice(app, route, body?) {
    const lost = await app.device.post(route, { ...body, state: app.state })
    return [lost, await app.send(route, body)]
  }

  it('has the same outcome, and never the same media token', async () => {
    const world = createWorld()
    const app = await appWithState(world)
    await app.send('play', { resource: 'news', signIn: true, providerId: 'cablevue' })
    const returns = await twice(app, 'return', { url: world.sandbox.login(app.snapshot.url) })
    expect(returns.map(({ result, snapshot }) => [result, snapshot.status])).toEqual(Array(2).fill([true, 'signedIn']))

    const plays = (await twice(app, 'resume')).map(({ result }) => result)
    expect(plays.map(({ resource }) => resource)).toEqual(['news', 'news'])
    expect(plays[0].mediaToken).not.toBe(plays[1].mediaToken)
    expect((await app.send('resume')).result).toBeNull()

    const [lost, logout] = await twice(app, 'logout')
    expect([logout.snapshot, logout.redirectUrl]).toEqual([
      { status: 'signingOut', url: lost.snapshot.url },
      lost.redirectUrl,
    ])
    expect(world.sent('logout')).toHaveLength(1)
  })

  it('resumes the play that the first had claimed, if that one was cut off', async () => {
    const world = createWorld({ limits: { answerTimeoutMs: 4000 } })
    const app = await appWithState(world)
    await app.send('play', { resource: 'news', signIn: true, providerId: 'cablevue' })
    await app.send('return', { url: world.sandbox.login(app.snapshot.url) })
    app.state = ''
    await app.send('status')
    world.sandbox.fault({ hang: true, times: 1 })
    expect((await app.send(app.next.route)).status).toBe(504)
    await app.follow()
    expect(app.played).toEqual(['news'])
  })

  it.each(['logout', 'cancel'])('ends no login that came after it: %s', async (route) => {
    const app = await appWithState(createWorld(), TV)
    const { state } = app
    await app.send(route)
    await app.send('login', { providerId: 'cablevue' })
    await app.device.post(route, { state })
    await app.logIn()
    expect(app.snapshot.status).toBe('signedIn')
  })
})

it("an app that presses Sign in has left the provider's logout page", async () => {
  const app = await (await appWithState(createWorld())).signIn()
  expect((await app.send('logout')).snapshot.status).toBe('signingOut')
  expect((await app.send('login')).snapshot.status).toBe('choosingProvider')
})

it("a logout before the launch has answered keeps the provider's page on screen", async () => {
  const app = await (await appWithState(createWorld())).signIn()
  app.state = ''
  const { snapshot } = await app.send('logout')
  await app.send('providers')
  expect(app.snapshot).toEqual({ status: 'signingOut', url: snapshot.url })
})
