import { describe, expect, it } from 'vitest'
import { createWorld, MINUTE, plainStorage, track } from '../../support/world.ts'

describe('before setRequestor', () => {
  it('does no I/O and starts no timer', async () => {
    const world = createWorld()
    const untouchable = () => expect.unreachable()
    const app = world.create({ storage: { getItem: untouchable, setItem: untouchable, removeItem: untouchable } })
    await world.clock.advance(0)
    expect(app.getSnapshot()).toEqual({ status: 'idle' })
    expect([world.newRequests(), world.clock.pendingTimers(), app.heard]).toEqual([[], 0, []])
  })

  it.each([
    ['checkAuthentication'],
    ['getAuthentication'],
    ['getAuthorization', 'news'],
    ['checkAuthorization', 'news'],
    ['checkPreauthorizedResources', ['news']],
    ['getSelectedProvider'],
    ['getProviders'],
    ['getMetadata', 'zip'],
    ['refreshProfile'],
    ['logout'],
  ])('%s fails with requestor_not_set, which status hears of too', async (method, ...values) => {
    const world = createWorld()
    const app = world.create()
    const error = await world.failure(app[method](...values))
    expect(error.code).toBe('requestor_not_set')
    expect(app.callsOf('status')).toMatchObject([[{ error }]])
  })

  it('answers handleExternalURL with false', async () => {
    expect(await createWorld().create().handleExternalURL('adobepass://ios.app')).toBe(false)
  })
})

describe('setRequestor', () => {
  it('registers, gets an access token and fetches the providers on a first launch', async () => {
    const world = createWorld()
    const app = await world.launch()
    expect(world.newRequests()).toEqual(['register', 'token', 'configuration'])
    expect(app.heard).toEqual([['setRequestorComplete', 1]])
    expect(app.getSnapshot()).toEqual({ status: 'signedOut' })
  })

  it('takes six requests to the first play, none to relaunch and one for each further play', async () => {
    const world = createWorld()
    const first = await world.launch()
    await first.signIn()
    await first.play()
    expect(world.newRequests()).toHaveLength(6)
    first.stop()
    const second = await world.launch()
    expect([second.status(), world.newRequests()]).toEqual(['signedIn', []])
    await second.play()
    expect(world.newRequests()).toEqual(['authorize'])
  })

  it('restores a sign-in while offline', async () => {
    const world = createWorld()
    await world.signedIn()
    world.sandbox.setOffline(true)
    const app = await world.launch()
    expect(await app.checkAuthentication()).toMatchObject({ providerId: 'cablevue' })
  })

  it('queues the calls made while it runs, and runs them in order', async () => {
    const world = createWorld()
    world.sandbox.setLatency(100)
    const app = world.create()
    app.setRequestor('EXAMPLE')
    app.checkAuthentication()
    app.checkAuthorization('news')
    app.getAuthentication()
    await world.clock.advance(299)
    expect([app.status(), app.heard]).toEqual(['initializing', []])
    await world.clock.advance(1)
    expect(app.heard.map(([name]) => name).filter((name) => name !== 'status')).toEqual([
      'setRequestorComplete',
      'setAuthenticationStatus',
      'tokenRequestFailed',
      'displayProviderDialog',
    ])
  })

  it('fails each queued call with its own cause, and may then be called again', async () => {
    const world = createWorld()
    world.sandbox.setOffline(true)
    const app = world.create()
    const calls = [app.setRequestor('EXAMPLE'), app.getAuthorization('news'), app.checkAuthentication()]
    for (const call of calls) expect((await world.failure(call)).code).toBe('network_error')
    expect(app.callsOf('setRequestorComplete')).toEqual([[0]])
    expect(app.statusIds()).toContain('CFG404')
    expect(app.getSnapshot()).toMatchObject({ status: 'failed', error: { code: 'network_error' } })

    world.sandbox.setOffline(false)
    await world.finish(app.setRequestor('EXAMPLE'))
    expect(app.status()).toBe('signedOut')
  })

  it('reports a bad software statement as R400', async () => {
    const world = createWorld()
    const app = world.create({ softwareStatement: 'not.a.statement' })
    const error = await world.failure(app.setRequestor('EXAMPLE'))
    expect(error).toMatchObject({ code: 'invalid_software_statement', action: 'configuration' })
    expect(app.statusIds()).toEqual(['R400'])
  })

  it('keeps the sign-in when a requestor is mistyped', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    await world.failure(app.setRequestor('EXAMPEL'))
    await world.finish(app.setRequestor('EXAMPLE'))
    expect((await app.play()).mediaToken).toBeTruthy()
  })

  it('fetches the providers again only for a picker, once the list is over five minutes old', async () => {
    const world = createWorld()
    await world.launch()
    world.newRequests()
    await world.clock.advance(5 * MINUTE)
    const app = await world.launch()
    const pick = async () => {
      app.setSelectedProvider(null)
      app.getAuthentication()
      await world.clock.advance(0)
      return app.getSnapshot().providers.map(({ id }) => id)
    }
    world.sandbox.setProviders('EXAMPLE', ['orbit'])
    expect(await pick()).toHaveLength(7)
    await world.clock.advance(1)
    await world.finish(app.setRequestor('EXAMPLE'))
    expect(world.newRequests()).toEqual([])
    expect(await pick()).toEqual(['orbit'])
    expect(world.newRequests()).toEqual(['configuration'])
  })

  it('shows the old list when a newer one cannot be had', async () => {
    const world = createWorld()
    const app = await world.launch()
    await world.clock.advance(6 * MINUTE)
    world.sandbox.fault({ drop: 'request', times: Infinity })
    app.getAuthentication()
    await world.clock.advance(MINUTE)
    expect(app.getSnapshot().providers).toHaveLength(7)
  })
})

describe('setRequestor, called again', () => {
  it('reads storage again for the same id', async () => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.launch()
    await world.signedIn()
    expect(app.status()).toBe('signedOut')
    await world.finish(app.setRequestor('EXAMPLE'))
    expect([app.status(), world.newRequests()]).toEqual(['signedIn', []])
  })

  it('leaves a login in progress alone', async () => {
    const world = createWorld()
    const app = await world.launch()
    const { promise, url } = await app.beginLogin()
    const before = app.getSnapshot()
    await world.finish(app.setRequestor('EXAMPLE'))
    expect(app.getSnapshot()).toBe(before)
    expect(app.callsOf('navigateToUrl')).toHaveLength(1)
    app.handleExternalURL(world.sandbox.login(url))
    expect(await world.finish(promise)).toMatchObject({ providerId: 'cablevue' })
  })

  it('switches to another id, and aborts the pending calls', async () => {
    const world = createWorld()
    const app = await world.launch()
    const play = track(app.getAuthorization('news'))
    await world.finish(app.setRequestor('OTHER'))
    expect(play.error.code).toBe('aborted')
    expect((await app.getProviders()).map(({ id }) => id)).toEqual(['fiberline'])
    expect(world.sandbox.registrations()).toHaveLength(1)
  })
})

describe('stop', () => {
  it('aborts pending and later calls, leaves no timer, and keeps what is stored', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.link.proxy = () => new Promise(() => {})
    const play = app.checkAuthorization('news')
    await world.clock.advance(0)
    app.stop()
    expect((await world.failure(play)).code).toBe('aborted')
    expect((await world.failure(app.checkAuthentication())).code).toBe('aborted')
    expect([world.clock.pendingTimers(), app.heard]).toEqual([0, []])
    expect((await world.launch()).status()).toBe('signedIn')
  })
})
