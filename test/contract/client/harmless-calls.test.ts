import { describe, expect, it } from 'vitest'
import { BAD_CALLS, FOREIGN_URLS } from '../../support/bad-calls.ts'
import { SCREENS, showScreen } from '../../support/screens.ts'
import { createWorld } from '../../support/world.ts'

describe.each(Object.keys(SCREENS))('while the app shows %s', (screen) => {
  it('each call with a bad argument fails alone, and the viewer goes on', async () => {
    const world = createWorld()
    const { app, waiting, finish, ends } = await showScreen(world, screen)
    const before = app.getSnapshot()
    for (const [index, [method, ...values]] of BAD_CALLS.entries()) {
      const which = `${method}, bad call ${index}`
      app.heard.length = 0
      app[method](...values)
      await world.clock.advance(0)
      expect(app.callsOf('status'), which).toMatchObject([[{ error: { code: 'invalid_argument' } }]])
      expect(app.getSnapshot(), which).toBe(before)
      expect([waiting.state, world.newRequests()], which).toEqual(['pending', []])
    }
    expect(await finish()).toEqual(ends)
  })

  it('a URL that is not ours gives false, and the viewer goes on', async () => {
    const world = createWorld()
    const { app, waiting, finish, ends } = await showScreen(world, screen)
    const before = app.getSnapshot()
    app.heard.length = 0
    for (const [index, url] of FOREIGN_URLS.entries()) {
      const which = `foreign URL ${index}`
      expect(await app.handleExternalURL(url), which).toBe(false)
      expect(app.getSnapshot(), which).toBe(before)
      expect([waiting.state, app.heard, world.newRequests()], which).toEqual(['pending', [], []])
    }
    expect(await finish()).toEqual(ends)
  })

  it.each([['getProviders'], ['getSelectedProvider'], ['checkAuthentication'], ['getMetadata', 'zip']])(
    '%s leaves it there',
    async (method, ...values) => {
      const world = createWorld()
      const { app, finish, ends } = await showScreen(world, screen)
      const before = app.getSnapshot()
      await app[method](...values)
      expect(app.getSnapshot()).toBe(before)
      expect(await finish()).toEqual(ends)
    },
  )
})

describe.each(['the picker', "the provider's page", 'a code'])('while a login shows %s', (screen) => {
  it.each([
    ['checkAuthorization', 'news'],
    ['checkPreauthorizedResources', ['news']],
  ])('%s fails for want of a sign-in, and the login goes on', async (method, value) => {
    const world = createWorld()
    const { app, finish, ends } = await showScreen(world, screen)
    const before = app.getSnapshot()
    expect((await world.failure(app[method](value))).code).toBe('not_authenticated')
    expect(app.getSnapshot()).toBe(before)
    expect(await finish()).toEqual(ends)
  })
})
