import { expect, it } from 'vitest'
import { createWorld } from '../client/world.ts'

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
