import { describe, expect, it } from 'vitest'
import { createWorld, DAY, HOUR, SECOND } from '../support/world.ts'

describe("an error of the profile's, in the answer to a request for an access token", () => {
  async function withoutAccessToken() {
    const world = createWorld()
    const app = await world.signedIn({ providerId: 'fiberline' })
    world.sandbox.expireAccessTokens()
    world.sandbox.fault({ endpoint: 'token', error: 'authenticated_profile_invalidated' })
    return { world, app }
  }

  it('fails the play, and does not sign out', async () => {
    const { world, app } = await withoutAccessToken()

    expect(await world.failure(app.checkAuthorization('news'))).toMatchObject({ code: 'invalid_response' })
    expect(app.status()).toBe('signedIn')
  })

  it('leaves a logout still to be sent, so that the next login asks for a password', async () => {
    const { app } = await withoutAccessToken()
    await app.signOut()

    expect(await app.beginLogin('fiberline')).toMatchObject({ status: 'navigating' })
  })
})

it('a login works when the clock was set forward while the access token was on its way', async () => {
  const world = createWorld()
  let skew = 0
  world.sandbox.fault({ endpoint: 'token', delayMs: SECOND })
  const launch = world.launch({ clock: { ...world.clock, now: () => world.clock.now() + skew } })
  world.sandbox.onRequest(({ endpoint }) => endpoint === 'token' && (skew = 40 * DAY))
  const app = await launch

  await expect(app.signIn()).resolves.toMatchObject({ providerId: 'cablevue' })
})

describe('an app that has been open for seven hours', () => {
  it('serves five calls at once with one refresh, the same registration and no login', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    await world.clock.advance(7 * HOUR)
    await world.finish(Promise.all([...'abcde'].map((resource) => app.getAuthorization(resource))))
    expect(world.newRequests()).toEqual(['token', ...Array(5).fill('authorize')])
  })
})
