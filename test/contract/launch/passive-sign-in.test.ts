import { appleSso } from 'tve-enabler'
import { describe, expect, it } from 'vitest'
import { createWorld, HOUR, isRemote, plainStorage, SECOND } from '../../support/world.ts'

const sso = { platformToken: 'the-viewer' }

describe('a passive sign-in after a logout', () => {
  it('takes no profile from just before it, on a wrong clock that a slow answer measured', async () => {
    const world = createWorld()
    const clock = { ...world.clock, now: () => world.clock.now() + 12 * HOUR }
    world.sandbox.fault({ endpoint: 'token', delayMs: 10 * SECOND })
    const [withIdentity, without] = [await world.launch({ clock, sso }), await world.launch({ clock })]
    const { url } = await withIdentity.beginLogin('fiberline')
    world.sandbox.login(url)
    await world.clock.advance(SECOND)

    await without.signOut()

    expect(world.sandbox.profiles()).toMatchObject([{ type: 'platformSSO' }])
    expect((await world.launch({ clock, sso })).status()).toBe('signedOut')
  })

  it("takes no profile of this device's own that it never stored, though the clock was set back", async () => {
    const world = createWorld()
    let skew = 0
    const options = { sso, flow: 'second-screen', clock: { ...world.clock, now: () => world.clock.now() + skew } }
    const app = await world.launch(options)
    app.getAuthentication({ skipPicker: true })
    await world.clock.advance(0)
    world.sandbox.activate(app.getSnapshot().code, { providerId: 'fiberline' })

    skew = -12 * HOUR
    await app.signOut()

    expect((await world.launch(options)).status()).toBe('signedOut')
  })

  it('takes no older profile of the single sign-on, though the clock was set back', async () => {
    const world = createWorld()
    let skew = 0
    const clock = { ...world.clock, now: () => world.clock.now() + skew }
    const app = await world.launch({ sso, clock })
    await world.signedIn({ sso, storage: plainStorage() })

    skew = -12 * HOUR
    await app.signOut()

    expect((await world.launch({ sso, clock })).status()).toBe('signedOut')
  })

  // Apple's sign-on through a gateway has tests of its own.
  it.skipIf(isRemote)(
    "takes no profile that Apple's single sign-on made for a login which the logout ended",
    async () => {
      const world = createWorld({ storage: plainStorage() })
      const partner = appleSso({
        getStatus: async () => ({ access: 'granted', providerId: 'apple-cablevue' }),
        getSamlResponse: async ({ request }) => world.sandbox.appleResponse(request),
      })
      const [apple, other] = [await world.launch({ sso: { partner } }), await world.launch()]
      world.sandbox.fault({ endpoint: 'partnerSession', delayMs: SECOND })
      const login = apple.getAuthentication()
      await world.clock.advance(0)

      await other.signOut()

      expect(await world.failure(login)).toMatchObject({ code: 'aborted' })
      expect((await world.launch({ sso: { ...sso, partner } })).status()).toBe('signedOut')
    },
  )
})
