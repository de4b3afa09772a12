// The stored expiry is a copy too: the clock that dated it may have been wrong, and a pass starts at its first play.
import { describe, expect, it } from 'vitest'
import { createDevice, DAY, isRemote, MINUTE, signInOf, TV } from '../../support/device.ts'

describe('a TV that logs in with its clock a year slow, and later gets the right time', () => {
  async function corrected() {
    const world = createDevice()
    const clock = world.wrongClock(-365 * DAY)
    const app = await world.signedIn({ ...TV, clock })
    await world.clock.advance(MINUTE)
    clock.offsetMs = 0
    return { world, app }
  }

  it('is still signed in at the next launch, until the true expiry', async () => {
    const { world, app } = await corrected()
    const { profile } = (await world.relaunch(app, TV)).getSnapshot()
    expect(profile?.expiresAt).toBe(world.sandbox.profiles()[0].expiresAt)
  })

  it.each([
    ['the foreground', (app) => app.setRequestor('EXAMPLE')],
    ['checkAuthentication', (app) => app.checkAuthentication()],
    ['getAuthentication', (app) => app.getAuthentication()],
    ['checkAuthorization', (app) => app.checkAuthorization('news')],
    ['a guide', (app) => app.checkPreauthorizedResources(['news'])],
  ])('is still signed in at %s, and never says otherwise', async (_, call) => {
    const { world, app } = await corrected()
    const statuses = new Set()
    app.subscribe(({ status }) => statuses.add(status))
    expect(await world.finish(call(app))).not.toBeNull()
    expect([signInOf(app), statuses.has('signedOut')]).toEqual(['cablevue', false])
    expect(app.callsOf('setAuthenticationStatus').map(([status]) => status)).not.toContain(0)
  })

  it('asks once', async () => {
    const { world, app } = await corrected()
    const again = await world.relaunch(app, TV)
    expect(world.newCalls().length).toBeLessThanOrEqual(1)
    expect([signInOf(await world.relaunch(again, TV)), world.newRequests()]).toEqual(['cablevue', []])
  })

  it('is signed in at a later launch, when the first had no network', async () => {
    const { world, app } = await corrected()
    world.sandbox.setOffline(true)
    const offline = await world.relaunch(app, TV)
    world.sandbox.setOffline(false)
    expect(signInOf(await world.relaunch(offline, TV))).toBe('cablevue')
  })

  // A gateway's clock is never in doubt.
  it.skipIf(isRemote)(
    'answers a call during an outage, and asks once for the call and once for the expiry',
    async () => {
      const { world, app } = await corrected()
      world.sandbox.fault({ endpoint: 'profile', status: 500, times: Infinity })
      world.newRequests()
      expect((await world.finish(app.checkAuthentication())).providerId).toBe('cablevue')
      await world.clock.advance(10 * MINUTE)
      expect(world.newCalls()).toEqual(['profile', 'profile'])
    },
  )

  it('is signed out once the profile has really ended, and then asks no more', async () => {
    const { world, app } = await corrected()
    world.clock.jump(31 * DAY)
    const again = await world.relaunch(app, TV)
    expect(signInOf(again)).toBe('signedOut')
    world.newRequests()
    expect([signInOf(await world.relaunch(again, TV)), world.newRequests()]).toEqual(['signedOut', []])
  })

  it('still ends that sign-in at the service when the viewer logs out', async () => {
    const { world, app } = await corrected()
    await app.signOut()
    expect([world.heldProviders(), signInOf(await world.relaunch(app, TV))]).toEqual([[], 'signedOut'])
  })
})

describe('a sign-in that a good clock calls expired', () => {
  it('ends with no request', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    world.clock.jump(31 * DAY)
    // By then the list that a gateway's devices share has left its store.
    const requests = isRemote ? ['token', 'configuration'] : []
    expect([signInOf(await world.relaunch(app)), world.newRequests()]).toEqual(['signedOut', requests])
  })
})

describe('a ten-minute pass that is first played at minute 8', () => {
  async function playedLate(providerId = 'temppass') {
    const world = createDevice()
    const app = await world.signedIn({ providerId, tempPassIdentity: { email: 'hashed' } })
    await world.clock.advance(8 * MINUTE)
    await app.play()
    return { world, app }
  }

  async function unreadableAtMinute8() {
    const world = createDevice()
    const app = await world.signedIn({ providerId: 'temppass' })
    await world.clock.advance(8 * MINUTE)
    const endsAt = world.clock.now() + 10 * MINUTE
    world.sandbox.fault({ endpoint: 'profile', status: 500 })
    return { world, app, endsAt }
  }

  it.each(['temppass', 'promopass'])('ends at minute 18 (%s)', async (providerId) => {
    const { world, app } = await playedLate(providerId)
    await world.clock.advance(10 * MINUTE - 1)
    expect(signInOf(app)).toBe(providerId)
    await world.clock.advance(1)
    expect([app.status(), app.statusIds()]).toEqual(['signedOut', expect.arrayContaining(['N111'])])
  })

  it('still holds at minute 15 after a restart', async () => {
    const { world, app } = await playedLate()
    await world.clock.advance(7 * MINUTE)
    expect((await (await world.relaunch(app)).play()).source).toBe('temppass')
  })

  it('is read at the next launch, if it could not be read after that play', async () => {
    const { world, app, endsAt } = await unreadableAtMinute8()
    await app.play()
    await world.clock.advance(0)
    expect((await world.relaunch(app)).getSnapshot().profile.expiresAt).toBe(endsAt)
  })

  it('is read again after its first play only', async () => {
    const { world, app } = await playedLate()
    await world.clock.advance(0)
    expect(world.newRequests()).toEqual(['authorize', 'profile'])
    await app.play()
    await (await world.relaunch(app)).play()
    await world.clock.advance(0)
    expect(world.newRequests()).toEqual(['authorize', 'authorize'])
  })

  it('plays even if it cannot be read again, and is read after the next play', async () => {
    const { world, app, endsAt } = await unreadableAtMinute8()
    expect((await app.play()).source).toBe('temppass')
    await app.play()
    await world.clock.advance(0)
    expect(app.getSnapshot().profile.expiresAt).toBe(endsAt)
  })
})
