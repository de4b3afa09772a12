// For a player that has something to do between the sign-in and the token.
import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, track } from '../../support/device.ts'

describe('signInToPlay', () => {
  it('resolves at once for a viewer who is signed in, also offline', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    world.sandbox.setOffline(true)
    await app.signInToPlay('news')
    expect(world.newRequests()).toEqual([])
  })

  it('signs in, asks for no token, and leaves nothing to resume', async () => {
    const world = createDevice()
    const app = await world.launch()
    const ready = track(app.signInToPlay('news'))
    await app.signIn()
    await world.clock.advance(MINUTE)
    expect([ready.state, await world.finish(app.takeWaitingPlay())]).toEqual(['resolved', null])
    expect(world.newRequests()).not.toContain('authorize')
  })

  it('fails with its login', async () => {
    const world = createDevice()
    const app = await world.launch()
    const ready = app.signInToPlay('news')
    app.setSelectedProvider(null)
    expect((await world.failure(ready)).code).toBe('provider_not_selected')
  })
})

describe('takeWaitingPlay', () => {
  it.each([
    ['gives the resource once', false, 'news'],
    ['gives nothing of a play that was left', true, null],
  ])('in the page that the login returns to %s, and asks for no token', async (_, isLeft, resource) => {
    const world = createDevice()
    const first = await world.launch()
    const page = new AbortController()
    first.signInToPlay('news', { signal: page.signal })
    first.setSelectedProvider('cablevue')
    await world.clock.advance(0)
    if (isLeft) page.abort()
    await world.clock.advance(0)
    world.sandbox.login(first.getSnapshot().url)

    const app = await world.relaunch(first)
    expect([await world.finish(app.takeWaitingPlay()), await world.finish(app.takeWaitingPlay())]).toEqual([
      resource,
      null,
    ])
    expect(world.newRequests()).not.toContain('authorize')
  })
})
