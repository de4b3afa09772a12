import { appleSso } from 'tve-enabler'
import { describe, expect, it } from 'vitest'
import { createWorld, isRemote, SECOND } from '../../support/world.ts'

describe('a slow logout, and a login in another tab meanwhile', () => {
  async function overtake(fault) {
    const world = createWorld()
    const [first, second] = [await world.signedIn(), await world.launch()]
    world.sandbox.fault({ endpoint: 'logout', ...fault })
    const logout = first.logout()
    await world.clock.advance(SECOND)

    const login = second.getAuthentication()
    second.setSelectedProvider('cablevue')
    second.subscribe(({ url }) => url && second.handleExternalURL(world.sandbox.login(url)))
    await world.finish(Promise.all([login, logout]))
    return { world, first, second }
  }

  it('is not sent again once that login is made', async () => {
    const { world, second } = await overtake({ hang: true })

    expect(world.sandbox.profiles()).toHaveLength(1)
    await expect(second.play()).resolves.toMatchObject({ resource: 'news' })
  })

  it('ends with the delegate and the snapshot agreed on that login', async () => {
    const { world, first } = await overtake({ delayMs: 4 * SECOND })
    await world.clock.advance(0)

    expect(first.status()).toBe('signedIn')
    expect(first.callsOf('setAuthenticationStatus')).toEqual([
      [0, ''],
      [1, ''],
    ])
  })
})

// Apple's sign-on through a gateway has tests of its own.
it.skipIf(isRemote)('a logout ends an Apple sign-in that was dropped while the app could not ask Apple', async () => {
  const world = createWorld()
  let access = 'granted'
  const partner = appleSso({
    getStatus: async () => ({ access, providerId: 'apple-cablevue' }),
    getSamlResponse: async ({ request }) => world.sandbox.appleResponse(request),
  })
  const app = await world.launch({ sso: { partner } })
  await world.finish(app.getAuthentication())
  access = 'denied'
  await world.failure(app.checkAuthorization('news'))
  expect([app.status(), world.sandbox.profiles().length]).toEqual(['signedOut', 1])

  await app.signOut()

  expect(world.sandbox.profiles()).toEqual([])
})
