import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, SECOND, track, TV } from '../../support/device.ts'

const played = ({ sandbox }) =>
  sandbox.requests.filter(({ endpoint }) => endpoint === 'authorize').map(({ body }) => JSON.parse(body).resources[0])

function press(app, resource, method = 'getAuthorization') {
  const page = new AbortController()
  return { outcome: track(app[method](resource, { signal: page.signal })), leave: () => page.abort() }
}

describe.each(['getAuthorization', 'checkAuthorization'])('%s, with a signal that', (method) => {
  it('has aborted already, is never sent', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    const error = await world.failure(app[method]('news', { signal: AbortSignal.abort() }))
    expect([error.code, played(world)]).toEqual(['aborted', []])
  })

  it('aborts during the launch, is never sent', async () => {
    const world = createDevice()
    await world.signedIn()
    const app = world.create()
    app.setRequestor('EXAMPLE')
    const { outcome, leave } = press(app, 'news', method)
    leave()
    await world.clock.advance(MINUTE)
    expect([outcome.error.code, played(world)]).toEqual(['aborted', []])
  })

  it('aborts while the service is asked, rejects at once and gives no token', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    world.sandbox.setLatency(SECOND)
    const { outcome, leave } = press(app, 'news', method)
    await world.clock.advance(100)
    leave()
    await world.clock.advance(0)
    expect(outcome.error.code).toBe('aborted')
    await world.clock.advance(MINUTE)
    expect([app.callsOf('setToken'), app.status()]).toEqual([[], 'signedIn'])
  })

  it('aborts between two tries, is not sent again', async () => {
    const world = createDevice()
    const app = await world.signedIn()
    world.sandbox.setOffline(true)
    const { leave } = press(app, 'news', method)
    await world.clock.advance(0)
    leave()
    world.sandbox.setOffline(false)
    world.newRequests()
    await world.clock.advance(MINUTE)
    expect(world.newRequests()).toEqual([])
  })
})

describe('a play that was left while it waited for the login', () => {
  it('leaves the login on screen, and only the title that stayed is asked for', async () => {
    const world = createDevice()
    const app = await world.launch()
    for (const title of ['first', 'second', 'third']) {
      const { outcome, leave } = press(app, title)
      await world.clock.advance(0)
      leave()
      await world.clock.advance(0)
      expect([outcome.error.code, app.status()]).toEqual(['aborted', 'choosingProvider'])
    }
    const { outcome } = press(app, 'fourth')
    await app.signIn()
    await world.clock.advance(MINUTE)
    expect([outcome.state, played(world)]).toEqual(['resolved', ['fourth']])
  })

  describe.each([
    ['in a sheet', {}],
    ['on a TV', TV],
  ])('%s', (_, options) => {
    it.each([
      ['before', 'online'],
      ['after', 'online'],
      ['after', 'offline'],
    ])('is not resumed after a restart, if left %s the choice of provider, %s', async (when, network) => {
      const world = createDevice()
      const first = await world.launch(options)
      const { leave } = press(first, 'news')
      await world.clock.advance(0)
      if (when === 'before') leave()
      first.setSelectedProvider('cablevue')
      await world.clock.advance(0)
      world.sandbox.setOffline(network === 'offline')
      leave()
      await world.clock.advance(20 * SECOND)
      world.sandbox.setOffline(false)
      const { code, url } = first.getSnapshot()
      if (code) world.sandbox.activate(code)
      else world.sandbox.login(url)

      const app = await world.relaunch(first, options)
      expect(await world.finish(app.resumeAuthorization())).toBeNull()
      await world.clock.advance(MINUTE)
      expect([app.status(), played(world)]).toEqual(['signedIn', []])
    })
  })
})

it('a play that is left just after a choice of provider is not resumed', async () => {
  const world = createDevice()
  const app = await world.launch()
  const { leave } = press(app, 'news')
  app.setSelectedProvider('cablevue')
  await world.clock.advance(0)
  app.getAuthentication({ force: true })
  app.setSelectedProvider('cablevue')
  leave()
  await world.clock.advance(SECOND)
  await world.finish(app.handleExternalURL(world.sandbox.login(app.getSnapshot().url)))
  expect(await world.finish(app.resumeAuthorization())).toBeNull()
})
