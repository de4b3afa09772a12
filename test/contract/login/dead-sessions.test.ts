import { describe, expect, it } from 'vitest'
import { createDevice, SECOND, signInOf, TV } from '../../support/device.ts'

describe('a login whose page was used for a profile that has ended since', () => {
  it.each([
    ['while its page shows', (_, app) => app],
    ['after a restart', (world, app) => world.relaunch(app)],
  ])('gets a new page when the viewer asks again %s', async (_, goOn) => {
    const world = createDevice()
    const first = await world.launch()
    world.sandbox.login((await first.beginLogin()).url)
    world.sandbox.dropProfiles()
    expect((await (await goOn(world, first)).signIn()).providerId).toBe('cablevue')
  })
})

it('a code whose registration the service revokes gives way to one that signs in for good', async () => {
  const world = createDevice()
  const app = await world.launch(TV)
  const { code, promise } = await app.beginLogin()
  world.sandbox.revokeClients()
  await world.clock.advance(3 * SECOND)
  expect(app.getSnapshot().code).not.toBe(code)
  world.sandbox.activate(app.getSnapshot().code)
  await world.finish(promise)
  expect([(await app.play()).resource, signInOf(app)]).toEqual(['news', 'cablevue'])
})

it('a finished login whose check meets an outage signs in, and opens no used page', async () => {
  const world = createDevice()
  const app = await world.launch()
  world.sandbox.login((await world.returnEarly(app)).url)
  world.sandbox.fault({ endpoint: 'profileForCode', status: 502 })
  expect((await world.finish((await app.beginLogin()).promise)).providerId).toBe('cablevue')
})

it('a code that a slow answer brought ends with code_expired, though the service sees its end first', async () => {
  const world = createDevice({ lifetimes: { code: 60 * SECOND } })
  const app = await world.launch(TV)
  world.sandbox.fault({ endpoint: 'sessions', delayMs: 8 * SECOND })
  expect((await world.failure((await app.beginLogin()).promise)).code).toBe('code_expired')
})
