import { createVirtualClock } from 'tve-enabler/sandbox'
import { describe, expect, it, vi } from 'vitest'
import { createWorld, DAY, HOUR, MINUTE, track } from '../support/world.ts'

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
