import { describe, expect, it } from 'vitest'
import { createWorld, MINUTE, SECOND } from '../../support/world.ts'

describe('an answer that comes late', () => {
  it.each([
    ['a logout', (app) => app.logout(), 'signedOut'],
    ['a cancel', (app) => app.setSelectedProvider(null), 'signedOut'],
    ['a switch of requestor', (app) => app.setRequestor('OTHER'), 'signedIn'],
    ['stop', (app) => app.stop(), 'signedIn'],
  ])('after %s changes nothing, also after a restart', async (_, interrupt, onceAskedAgain) => {
    const world = createWorld()
    // An adapter that ignores the signal, so that the answer does arrive.
    const app = await world.launch({ http: ({ signal, ...request }) => world.sandbox.http(request) })
    const { outcome, url } = await app.beginLogin()
    world.sandbox.fault({ endpoint: 'profileForCode', delayMs: SECOND })
    app.handleExternalURL(world.sandbox.login(url))
    await world.clock.advance(0)
    interrupt(app)
    await world.clock.advance(MINUTE)
    expect([outcome.state, app.status() === 'signedIn']).toEqual(['rejected', false])
    world.sandbox.setOffline(true)
    expect((await world.launch()).status()).toBe('signedOut')
    world.sandbox.setOffline(false)
    expect((await world.launch()).status()).toBe(onceAskedAgain)
  })
})
