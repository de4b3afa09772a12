import { describe, expect, it } from 'vitest'
import { createDevice, DAY, MINUTE, TV } from '../../support/device.ts'

const dropping = (call) => (world, app) => (world.sandbox.dropProfiles(), call(app))

const ENDS = [
  ['expired', 'its time runs out', (world) => world.clock.advance(30 * DAY)],
  ['expired', 'the device sleeps past it', (world, app) => (world.clock.jump(31 * DAY), app.checkAuthentication())],
  ['endedByService', 'a play is refused', dropping((app) => app.checkAuthorization('news'))],
  ['endedByService', 'a guide is refused', dropping((app) => app.checkPreauthorizedResources(['news']))],
  ['endedByService', 'a refresh finds no profile', dropping((app) => app.refreshProfile())],
  [
    'providerRemoved',
    'its provider closes',
    (world, app) => (world.sandbox.removeProvider('cablevue'), app.checkAuthorization('news')),
  ],
]

describe.each(ENDS)('a sign-in ends with the reason %s when %s', (reason, _, end) => {
  async function ended() {
    const world = createDevice()
    const app = await world.signedIn(TV)
    await end(world, app).catch(() => {})
    await world.clock.advance(MINUTE)
    return { world, app }
  }

  it('which stays through a query and a return to the foreground', async () => {
    const { world, app } = await ended()
    expect(app.getSnapshot()).toEqual({ status: 'signedOut', reason })
    await world.finish(app.checkAuthentication())
    await world.foreground(app)
    expect(app.getSnapshot()).toEqual({ status: 'signedOut', reason })
  })

  it('which a logout clears', async () => {
    const { world, app } = await ended()
    await app.signOut()
    expect(app.getSnapshot()).toEqual({ status: 'signedOut' })
    expect((await world.relaunch(app, TV)).getSnapshot()).toEqual({ status: 'signedOut' })
  })
})
