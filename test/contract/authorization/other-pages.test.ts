import { describe, expect, it } from 'vitest'
import { createDevice, signInOf } from '../../support/device.ts'

/** No gateway of these tests lists it. */
const redirectUrl = () => 'https://partner.example.tv/embedded/player'

describe('a signed-in viewer on a page that is on no list of redirect URLs', () => {
  it('is signed in, plays, and sees the guide', async () => {
    const world = createDevice()
    const app = await world.relaunch(await world.signedIn(), { redirectUrl })
    expect(signInOf(app)).toBe('cablevue')
    expect((await world.finish(app.getAuthentication())).providerId).toBe('cablevue')
    expect((await world.finish(app.getAuthorization('news'))).resource).toBe('news')
    expect((await app.play('films')).resource).toBe('films')
    expect(await world.finish(app.checkPreauthorizedResources(['news']))).toMatchObject([{ authorized: true }])
    expect((await world.finish(app.refreshProfile())).providerId).toBe('cablevue')
  })

  it('can sign out, here and at the service', async () => {
    const world = createDevice()
    const app = await world.relaunch(await world.signedIn(), { redirectUrl })
    await app.signOut()
    expect([signInOf(app), world.heldProviders()]).toEqual(['signedOut', []])
  })
})
