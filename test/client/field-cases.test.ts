// Failures that people have met with other sign-in clients. Those that need a browser or an old engine are in
// test/browser and test/platforms, and those about processes and files in test/cli.
import { createVirtualClock } from 'tve-enabler/sandbox'
import { describe, expect, it, vi } from 'vitest'
import { createWorld, DAY, HOUR, MINUTE, plainStorage, SECOND, track } from './world.ts'

const PORTAL = '<!doctype html><h1>Welcome to the hotel</h1>'

describe('an app that has been open for seven hours', () => {
  it('serves five calls at once with one refresh, the same registration and no login', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    await world.clock.advance(7 * HOUR)
    await world.finish(Promise.all([...'abcde'].map((resource) => app.getAuthorization(resource))))
    expect(world.newRequests()).toEqual(['token', ...Array(5).fill('authorize')])
  })
})

describe('a profile that the service has dropped', () => {
  it('signs out at the next authorization, and a login then works', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.dropProfiles()
    await world.failure(app.checkAuthorization('news'))
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, 'User Not Authenticated Error']])
    await app.signIn()
    expect((await app.play()).source).toBe('mvpd')
  })
})

describe('an answer that is no permit', () => {
  it.each([
    ['200 with authorized: false', 200, { decisions: [{ resource: 'news', authorized: false }] }, 'invalid_response'],
    ['200 with no decision', 200, { decisions: [] }, 'invalid_response'],
    ['a permit with no token', 200, { decisions: [{ resource: 'news', authorized: true }] }, 'invalid_response'],
    ['an unknown status', 418, '', 'http_error'],
    ['an HTML error page', 403, PORTAL, 'http_error'],
    ['a captive portal', 200, PORTAL, 'invalid_response'],
    ['an empty body', 200, '', 'invalid_response'],
    ['a body that is cut off', 200, '{"decisions":[{"resou', 'invalid_response'],
    ["a gateway's own JSON", 500, { error: 'Internal Server Error' }, 'http_error'],
  ])('(%s) is a typed error, with no loop and nothing lost', async (_, status, body, code) => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.signedIn()
    const stored = new Map(world.storage.items)
    world.sandbox.fault({ status, body, times: Infinity })
    expect((await world.failure(app.getAuthorization('news'))).code).toBe(code)
    expect([app.callsOf('setToken'), app.status(), world.newRequests()]).toEqual([[], 'signedIn', ['authorize']])
    expect(world.storage.items).toEqual(stored)
  })
})

describe.each([Number, String])('a lifetime sent as a %o', (spell) => {
  async function respelled() {
    const world = createWorld()
    const http = async (request) => {
      const answer = await world.sandbox.http(request)
      const respell = (key, value) => (/^(not(Before|After)|expires_in|created_at)$/.test(key) ? spell(value) : value)
      return { ...answer, body: JSON.stringify(JSON.parse(answer.body, respell)) }
    }
    const aroundEnd = async (lifetime, look) => {
      await world.clock.advance(lifetime - 1)
      const before = await look()
      await world.clock.advance(1)
      return [before, await look()]
    }
    return { world, app: await world.launch({ http }), aroundEnd }
  }

  it('ends to the millisecond, for a code', async () => {
    const { app, aroundEnd } = await respelled()
    await app.beginLogin()
    expect(await aroundEnd(30 * MINUTE, app.status)).toEqual(['navigating', 'signedOut'])
  })

  it('ends to the millisecond, for a profile', async () => {
    const { app, aroundEnd } = await respelled()
    await app.signIn()
    expect(await aroundEnd(30 * DAY, app.status)).toEqual(['signedIn', 'signedOut'])
  })

  it('ends to the millisecond, for an access token', async () => {
    const { world, app, aroundEnd } = await respelled()
    await app.signIn()
    world.newRequests()
    const firstRequest = () => app.play().then(() => world.newRequests()[0])
    expect(await aroundEnd(6 * HOUR, firstRequest)).toEqual(['authorize', 'token'])
  })

  it('ends to the millisecond, for a decision', async () => {
    const { app, aroundEnd } = await respelled()
    await app.signIn()
    await app.play()
    expect(await aroundEnd(HOUR, async () => !!(await app.getMetadata('TTL_AUTHZ', 'news')))).toEqual([true, false])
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

describe('the same resource played twice', () => {
  it('takes a request and a media token each time, in turn or at once', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const permits = [await app.play(), await app.play(), ...(await Promise.all([app.play(), app.play()]))]
    expect([new Set(permits.map(({ mediaToken }) => mediaToken)).size, world.newRequests().length]).toEqual([4, 4])
  })
})

describe('two tabs that start together on an empty storage', () => {
  it('end with one device id and one registration', async () => {
    const world = createWorld({ storage: plainStorage() })
    world.sandbox.setLatency(50)
    const apps = [world.create(), world.create()]
    await world.finish(Promise.all(apps.map((app) => app.setRequestor('EXAMPLE'))))
    expect(await apps[0].getMetadata('DEVICEID')).toEqual(await apps[1].getMetadata('DEVICEID'))
    expect(world.sandbox.registrations()).toHaveLength(1)
  })
})

describe("the app's own code", () => {
  it('may call back into the client from any callback', async () => {
    const world = createWorld()
    const app = world.create({
      delegate: {
        setRequestorComplete: () => app.getAuthentication(),
        displayProviderDialog: () => app.setSelectedProvider('fiberline'),
        navigateToUrl: (url) => app.handleExternalURL(world.sandbox.login(url)),
        setAuthenticationStatus: (isSignedIn) => isSignedIn && app.getAuthorization('news'),
        setToken: () => app.logout(),
      },
    })
    app.setRequestor('EXAMPLE')
    await world.clock.advance(0)
    expect([world.newRequests().slice(-2), app.status()]).toEqual([['authorize', 'logout'], 'signedOut'])
  })

  it('may throw: the machines and other listeners go on, and the throw is reported', async () => {
    using logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    const world = createWorld()
    const app = await world.launch()
    const thrown = new Error('A fault in the app.')
    const seen = []
    app.delegate.navigateToUrl = () => {
      throw thrown
    }
    app.subscribe(({ status }) => status === 'signedIn' && app.delegate.navigateToUrl())
    app.subscribe(({ status }) => seen.push(status))
    await app.signIn()
    expect([seen.at(-1), app.statusIds()]).toEqual(['signedIn', ['CALLBACK', 'CALLBACK']])
    expect(logged.mock.calls).toEqual([[thrown], [thrown]])
  })

  it('may return a promise of the client from a callback, whose failure is then reported once', async () => {
    using logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    const world = createWorld()
    const app = world.create()
    app.delegate.setRequestorComplete = () => app.checkAuthorization('news')
    app.setRequestor('EXAMPLE')
    await world.clock.advance(0)
    expect([app.statusIds(), logged.mock.calls]).toEqual([['N000'], []])
  })
})

describe('StrictMode, which calls setRequestor and handleExternalURL twice', () => {
  it('gives one login, and no flash of signedOut', async () => {
    const world = createWorld()
    const before = await world.launch()
    const returnUrl = world.sandbox.login((await before.beginLogin()).url)
    before.stop()
    world.newRequests()
    world.sandbox.setLatency(50)
    const app = world.create()
    const seen = []
    app.subscribe(({ status }) => seen.push(status))
    const mount = () => (app.setRequestor('EXAMPLE'), app.handleExternalURL(returnUrl))
    expect(await world.finish(Promise.all([mount(), mount()]))).toEqual([true, true])
    expect(seen).toEqual(['idle', 'initializing', 'signingIn', 'signedIn'])
    expect([world.newRequests(), app.callsOf('setAuthenticationStatus')]).toEqual([['profileForCode'], [[1, '']]])
  })
})

describe("a device's clock", () => {
  it.each([
    ['is 12 hours fast', 12 * HOUR, 0],
    ['is 12 hours slow', -12 * HOUR, 0],
    ['jumps 12 hours ahead after boot', 0, 12 * HOUR],
    ['jumps 12 hours back after boot', 0, -12 * HOUR],
    ['is set right after booting 50 years behind', -18_250 * DAY, 18_250 * DAY],
  ])('that %s lets login and play work, with no refresh storm', async (_, offset, jump) => {
    const world = createWorld({ lifetimes: { profile: HOUR } })
    const clock = createVirtualClock()
    clock.jump(offset)
    const app = world.create({ clock })
    await app.setRequestor('EXAMPLE')
    clock.jump(jump)
    const { promise, url } = await app.beginLogin()
    app.handleExternalURL(world.sandbox.login(url))
    expect((await promise).expiresAt).toBe(clock.now() + HOUR)
    for (let play = 0; play < 5; play++) await app.checkAuthorization('news')
    expect(world.newRequests().filter((endpoint) => endpoint === 'token')).toHaveLength(jump ? 2 : 1)
  })
})

describe('a profile that lasts a year', () => {
  it('sets no timer that would overflow, and expires on time', async () => {
    const world = createWorld({ lifetimes: { profile: 365 * DAY } })
    const setTimeout = vi.fn(world.clock.setTimeout)
    const app = await world.signedIn({ clock: { ...world.clock, setTimeout } })
    await world.clock.advance(365 * DAY - 1)
    expect(app.status()).toBe('signedIn')
    await world.clock.advance(1)
    expect(app.status()).toBe('signedOut')
    expect(Math.max(...setTimeout.mock.calls.map(([, ms]) => ms))).toBe(2 ** 31 - 1)
  })
})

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

describe('an answer that comes late', () => {
  it.each([
    ['a logout', (app) => app.logout(), 'signedOut'],
    ['a cancel', (app) => app.setSelectedProvider(null), 'signedOut'],
    ['a switch of requestor', (app) => app.setRequestor('OTHER'), 'signedIn'],
    ['stop', (app) => app.stop(), 'signedIn'],
  ])('after %s changes nothing, also after a restart', async (_, interrupt, onceAskedAgain) => {
    const world = createWorld()
    // An adapter that ignores the signal, so that the answer does arrive.
    const app = await world.launch({ http: ({ signal, ...request }) => world.sandbox.http(request) })
    const { outcome, url } = await app.beginLogin()
    world.sandbox.fault({ endpoint: 'profileForCode', delayMs: SECOND })
    app.handleExternalURL(world.sandbox.login(url))
    await world.clock.advance(0)
    interrupt(app)
    await world.clock.advance(MINUTE)
    expect([outcome.state, app.status() === 'signedIn']).toEqual(['rejected', false])
    world.sandbox.setOffline(true)
    expect((await world.launch()).status()).toBe('signedOut')
    world.sandbox.setOffline(false)
    expect((await world.launch()).status()).toBe(onceAskedAgain)
  })
})

describe('a device that slept through an expiry', () => {
  it.each([
    ['checkAuthentication', undefined],
    ['checkAuthorization', 'news'],
    ['checkPreauthorizedResources', ['news']],
    ['getMetadata', 'userID'],
    ['setRequestor', 'EXAMPLE'],
  ])('notices at the next %s', async (method, value) => {
    const world = createWorld()
    const app = await world.signedIn()
    world.clock.jump(31 * DAY)
    track(app[method](value))
    await world.clock.advance(0)
    expect([app.status(), world.newRequests()]).toEqual(['signedOut', []])
  })
})

describe('an awkward id or resource', () => {
  it.each(['a/b?c&d+e%20f#g "h" \'i\'', '__proto__', 'constructor'])('%s stays data', async (id) => {
    const world = createWorld({ requestors: [id], providers: [id] })
    ;(await world.signedIn({ requestorId: id, providerId: id })).stop()
    const app = await world.launch({ requestorId: id })
    expect([app.getSnapshot().provider.id, (await app.play(id)).resource]).toEqual([id, id])
    expect(await app.getMetadata('TTL_AUTHZ', id)).not.toBeNull()
    expect(await app.checkPreauthorizedResources([id])).toEqual([{ resource: id, authorized: true }])
    await app.signOut()
    expect(world.sandbox.profiles()).toEqual([])
  })
})

describe('a software statement as people save it', () => {
  it.each([
    ['a BOM and CRLF', (text) => `\uFEFF${text}\r\n`],
    ['wrapped lines', (text) => text.replace(/.{64}/g, '$&\n')],
  ])('with %s is the same statement', async (_, save) => {
    const world = createWorld()
    await world.signedIn({ softwareStatement: save(world.sandbox.softwareStatement) })
    expect([(await world.launch()).status(), world.newRequests()]).toEqual(['signedIn', []])
  })
})
