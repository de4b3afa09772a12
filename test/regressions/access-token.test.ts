import { describe, expect, it } from 'vitest'
import { createWorld } from '../client/world.ts'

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
