// The remote client's own chart, on a link that can be cut or held.
import { memoryStorage } from 'tve-enabler'
import { expect } from 'vitest'
import { createWorld } from '../../gateway/world.ts'

const SECOND = 1000
const never = () => new Promise(() => {})
const refused = () => Promise.reject(new TypeError('Failed to fetch'))
const outcomeOf = (promise) =>
  promise.then(
    () => 'resolved',
    ({ code }) => code,
  )

function createDevice(inspect, { flow = 'second-screen', ...options } = {}) {
  const world = createWorld({ pacing: false, ...options })
  const storage = memoryStorage()
  const link = { send: world.http }
  const open = (own = {}) => world.connect({ flow, storage, inspect, http: (request) => link.send(request), ...own })
  async function launch(own?) {
    const tv = open(own)
    await world.until(tv.setRequestor('EXAMPLE'))
    return tv
  }
  async function signIn(tv) {
    const login = tv.getAuthentication()
    tv.setSelectedProvider('cablevue')
    await world.clock.advance(0)
    const { code, url } = tv.getSnapshot()
    if (code) world.sandbox.activate(code)
    else void tv.handleExternalURL(world.sandbox.login(url))
    await world.until(login)
    return tv
  }
  const after = async (ms, tv) => (await world.clock.advance(ms), tv.getSnapshot().status)
  return { ...world, link, open, launch, signIn, after }
}

export const DEVICE = {
  async 'a first launch fails, is overtaken, or waits its turn'(inspect) {
    const { open, link, http, until, launch } = createDevice(inspect, {
      newDevices: { burst: 1, intervalMs: 20 * SECOND },
    })
    const tv = open()
    expect(await outcomeOf(tv.getProviders())).toBe('requestor_not_set')
    link.send = refused
    const calls = [tv.setRequestor('OTHER'), tv.setRequestor('EXAMPLE'), tv.setRequestor('EXAMPLE')]
    expect(await until(Promise.all(calls.map(outcomeOf)))).toEqual(['aborted', 'network_error', 'network_error'])
    link.send = http
    await launch()
    expect((await launch({ storage: memoryStorage() })).getSnapshot().status).toBe('signedOut')
  },

  async 'a launch goes on from memory, until the sign-in ends'(inspect) {
    const { launch, signIn, link, http, until, after } = createDevice(inspect, {
      sandbox: { lifetimes: { profile: 600 * SECOND } },
    })
    ;(await signIn(await launch())).stop()
    link.send = never
    const slow = await launch()
    link.send = refused
    const tv = await launch()
    expect([slow, tv].map((tab) => tab.getSnapshot().status)).toEqual(['signedIn', 'signedIn'])
    link.send = http
    expect((await until(tv.getAuthorization('news'))).resource).toBe('news')
    link.send = refused
    expect(await until(outcomeOf(tv.getAuthorization('news')))).toBe('network_error')
    expect(await after(600 * SECOND, tv)).toBe('signedOut')
  },

  async 'a login is cancelled or abandoned at any step'(inspect) {
    const { launch, link, http, until, after } = createDevice(inspect)
    const tv = await launch()
    const [first, second] = [new AbortController(), new AbortController()]
    const plays = [first, second].map(({ signal }) => outcomeOf(tv.getAuthorization('news', { signal })))
    first.abort()
    expect(await after(0, tv)).toBe('choosingProvider')
    second.abort()
    expect(await Promise.all(plays)).toEqual(['aborted', 'aborted'])
    await after(0, tv)
    tv.setSelectedProvider('cablevue')
    await after(0, tv)

    // A question does not wait for a poll.
    link.send = (request) => (request.url.endsWith('/status') ? never() : http(request))
    await after(3 * SECOND, tv)
    expect((await tv.getSelectedProvider()).id).toBe('cablevue')
    link.send = http
    tv.setSelectedProvider(null)
    expect(await after(0, tv)).toBe('signedOut')

    const login = outcomeOf(tv.getAuthentication())
    await after(0, tv)
    tv.setSelectedProvider(null)
    expect(await until(login)).toBe('provider_not_selected')
  },

  async "a logout ends at the provider's page, without it, or with no answer"(inspect) {
    const { launch, signIn, link, sandbox, after } = createDevice(inspect, { flow: 'redirect' })
    const tv = await launch()
    for (const end of [
      (url) => tv.handleExternalURL(sandbox.finishLogout(url)),
      () => tv.setRequestor('EXAMPLE'),
      () => after(30 * SECOND, tv),
    ]) {
      await signIn(tv)
      void tv.logout()
      const ask = () => Promise.all([tv.handleExternalURL('https://example.tv/elsewhere'), tv.checkAuthentication()])
      expect(await ask()).toEqual([false, null])
      await after(0, tv)
      expect(await ask()).toEqual([false, null])
      await end(tv.getSnapshot().url)
      expect(await after(0, tv)).toBe('signedOut')
    }
    const login = outcomeOf(tv.getAuthentication())
    void tv.logout()
    expect([await after(0, tv), await login]).toEqual(['signedOut', 'aborted'])
    link.send = refused
    void tv.logout()
    expect(await after(10 * SECOND, tv)).toBe('signedOut')
  },

  async "other tabs follow a tab's login and logout, whatever they are doing"(inspect) {
    const { open, launch, signIn, http, after } = createDevice(inspect)
    const [tv, ready] = [await launch(), await launch()]
    const links = { offline: http, asking: http }
    const offline = await launch({ http: (request) => links.offline(request) })
    const asking = await launch({ http: (request) => links.asking(request) })
    await signIn(tv)
    expect(await after(0, ready)).toBe('signedIn')
    expect((await ready.getAuthorization('news')).resource).toBe('news')

    Object.assign(links, { offline: refused, asking: never })
    const starting = open({ http: never })
    for (const tab of [offline, asking, starting]) void tab.setRequestor('EXAMPLE')
    await after(SECOND, tv)
    await tv.logout()
    await after(30 * SECOND, tv)
    expect([ready, offline, asking, starting].map((tab) => tab.getSnapshot().status)).toEqual(
      Array(4).fill('signedOut'),
    )
  },
}
