import { describe, expect, it } from 'vitest'
import { createWorld } from '../../support/world.ts'

it('getAuthorization signs in again when the service has dropped the profiles of several providers', async () => {
  const world = createWorld()
  const app = await world.signedIn()
  await app.signIn('skyband', { force: true })
  await app.signIn('fiberline', { force: true })
  world.sandbox.dropProfiles()

  const play = app.getAuthorization('news')
  await world.clock.advance(0)
  expect(app.status()).toBe('navigating')
  app.handleExternalURL(world.sandbox.login(app.getSnapshot().url))

  await expect(world.finish(play)).resolves.toMatchObject({ resource: 'news' })
})

describe('a profile that the service has dropped', () => {
  it('signs out at the next authorization, and a login then works', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.dropProfiles()
    await world.failure(app.checkAuthorization('news'))
    expect(app.callsOf('setAuthenticationStatus')).toEqual([[0, 'User Not Authenticated Error']])
    await app.signIn()
    expect((await app.play()).source).toBe('mvpd')
  })
})
