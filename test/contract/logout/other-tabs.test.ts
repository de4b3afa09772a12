import { describe, expect, it } from 'vitest'
import { createDevice, signInOf, TV } from '../../support/device.ts'

describe("another tab's logout", () => {
  it.each([
    ['of the same requestor', 'EXAMPLE', false],
    ['of another requestor', 'SISTER', false],
    ['with no network', 'EXAMPLE', true],
  ])('%s signs this one out, and locks its guide', async (_, requestorId, isOffline) => {
    const world = createDevice()
    const app = await world.signedIn()
    await world.finish(app.checkPreauthorizedResources(['news']))
    const other = await world.launch({ requestorId })
    world.sandbox.setOffline(isOffline)
    other.logout()
    await world.clock.advance(0)
    expect([app.getSnapshot(), app.callsOf('setAuthenticationStatus')]).toEqual([{ status: 'signedOut' }, [[0, '']]])
    expect((await world.failure(app.checkPreauthorizedResources(['news']))).code).toBe('not_authenticated')
  })

  it("ends this one's login", async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    const other = await world.launch(TV)
    const { outcome } = await app.beginLogin()
    await other.signOut()
    await world.clock.advance(0)
    expect([outcome.error?.code, signInOf(app)]).toEqual(['aborted', 'signedOut'])
  })
})

it('a sign-in that the service ends is gone in each tab, also while one of them logs in again', async () => {
  const world = createDevice()
  const [app, other] = [await world.signedIn(), await world.launch()]
  world.sandbox.dropProfiles()
  await world.pressPlay(app)
  expect([app.status(), other.getSnapshot()]).toEqual(['navigating', { status: 'signedOut', reason: 'endedByService' }])
})

describe("another tab's login", () => {
  it('signs this one in, and the guide follows the new account', async () => {
    const world = createDevice()
    const app = await world.signedIn({ providerId: 'fiberline', account: 'premium' })
    const isUnlocked = async () => (await world.finish(app.checkPreauthorizedResources(['premium'])))[0].authorized
    expect(await isUnlocked()).toBe(true)
    await (await world.launch()).signIn('skyband', { force: true, account: 'basic' })
    await world.clock.advance(0)
    expect([signInOf(app), await isUnlocked()]).toEqual(['skyband', false])
  })
})
