// The machines, stopped after each request of an app and started again where they were.
import { expect } from 'vitest'
import { appWithState } from '../../gateway/one-variable.ts'
import { createWorld, REDIRECT_URL } from '../../gateway/world.ts'

const TV = { flow: 'second-screen' }

export const BOOKMARKS = {
  async 'a return is checked again, and a logout page is waited for'(inspect) {
    const world = createWorld({ inspect })
    const app = await appWithState(world)
    await app.send('play', { resource: 'news', signIn: true })
    await app.send('cancel', { resource: 'news' })
    const { snapshot } = await app.send('login', { providerId: 'cablevue' })
    await app.send('return', { url: REDIRECT_URL })
    world.sandbox.login(snapshot.url)
    await app.follow(3000)
    expect([app.snapshot.status, app.played]).toEqual(['signedIn', []])
    await app.send('cancel', { resource: 'news' })
    await app.send('logout')
    await app.follow(30_000)
    expect(app.snapshot.status).toBe('signedOut')
  },

  async 'a login that another screen has ended meanwhile is over'(inspect) {
    const world = createWorld({ inspect })
    const app = await appWithState(world, TV)
    const endings = []
    for (const [route, body] of [['logout'], ['cancel'], ['login', { providerId: 'temppass' }]]) {
      await app.send('login', { providerId: 'cablevue' })
      await app.device.post(route, body)
      const { snapshot } = await app.send('status')
      endings.push(snapshot.error?.code ?? snapshot.status)
    }
    expect(endings).toEqual(['aborted', 'provider_not_selected', 'signedIn'])
  },

  async 'a pass is read again after its first play, and its end is announced'(inspect) {
    const world = createWorld({ inspect })
    const app = await (await appWithState(world, TV)).signIn('temppass')
    await app.send('play', { resource: 'news' })
    await app.follow(3_600_000)
    expect(app.snapshot).toEqual({ status: 'signedOut', reason: 'expired' })
  },
}
