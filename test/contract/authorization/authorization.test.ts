import { describe, expect, it } from 'vitest'
import { createWorld, HOUR, isRemote, MINUTE, plainStorage, track } from '../../support/world.ts'

const MRSS = '<rss version="2.0">\r\n <channel><title>Q&amp;A "live" \\ é😀</title></channel></rss> '

describe('an authorization', () => {
  it('yields a media token through the promise and the delegate, and stores none', async () => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.signedIn()
    const permit = await app.play()
    expect(permit).toEqual({
      resource: 'news',
      mediaToken: expect.any(String),
      expiresAt: world.clock.now() + 7 * MINUTE,
      source: 'mvpd',
    })
    expect(app.heard).toEqual([['setToken', permit.mediaToken, 'news']])
    expect([...world.storage.items.values()].join()).not.toContain(permit.mediaToken.slice(30, 70))
  })

  it('signs in first, with one login for several plays', async () => {
    const world = createWorld()
    const app = await world.launch()
    const plays = Promise.all([app.getAuthorization('news'), app.getAuthorization('films')])
    await world.clock.advance(0)
    expect(app.callsOf('displayProviderDialog')).toHaveLength(1)
    await app.signIn()
    expect(await world.finish(plays)).toMatchObject([{ resource: 'news' }, { resource: 'films' }])
  })

  it('fails with the login that it waits for', async () => {
    const world = createWorld()
    const app = await world.launch()
    const play = app.getAuthorization('news')
    app.setSelectedProvider(null)
    expect((await world.failure(play)).code).toBe('provider_not_selected')
    expect(app.callsOf('tokenRequestFailed')).toEqual([['news', 'Provider not Selected Error', expect.any(String)]])
  })

  it('starts no login from checkAuthorization', async () => {
    const world = createWorld()
    const app = await world.launch()
    world.newRequests()
    expect((await world.failure(app.checkAuthorization('news'))).code).toBe('not_authenticated')
    expect(app.callsOf('tokenRequestFailed')[0][1]).toBe('User Not Authenticated Error')
    expect([app.status(), world.newRequests()]).toEqual(['signedOut', []])
  })

  it("passes a denial on in the provider's words, and stays signed in", async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const error = await world.failure(app.getAuthorization('premium'))
    const details = 'Your CableVue package does not include "premium".'
    expect(error).toMatchObject({ code: 'authorization_denied_by_mvpd', action: 'none', status: 403, details })
    expect([error.helpUrl, error.trace]).toEqual([expect.stringMatching(/^https:/), expect.any(String)])
    expect(app.callsOf('tokenRequestFailed')).toEqual([['premium', 'User not Authorized Error', details]])
    expect([app.statusIds(), app.status(), world.newRequests()]).toEqual([['Z100'], 'signedIn', ['authorize']])
  })

  it('sends the resource byte for byte', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    expect((await app.play(MRSS)).resource).toBe(MRSS)
    expect(JSON.parse(world.sandbox.requests.at(-1).body)).toEqual({ resources: [MRSS] })
  })

  it('brings no new type of event with each play, since XState remembers each type for good', async () => {
    const types = new Set()
    const app = await createWorld().signedIn({ inspect: ({ event }) => types.add(event?.type) })
    await app.play()
    const afterFirst = types.size
    await app.play('films')
    expect(types.size).toBe(afterFirst)
  })

  // With a gateway, these are in its store.
  it.skipIf(isRemote)('rewrites neither the provider list nor the sign-in', async () => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.signedIn()
    const { setItem } = world.storage
    const written = []
    world.storage.setItem = (key, value) => (written.push(key), setItem(key, value))
    await app.play()
    expect(written).toEqual(['tve-enabler:https://sandbox.invalid:authorizations(EXAMPLE)'])
  })
})

describe('when the service asks for authentication', () => {
  it('checkAuthorization drops the token and fails, with no logout', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.dropProfiles()
    expect((await world.failure(app.checkAuthorization('news'))).action).toBe('authentication')
    expect([app.status(), world.newRequests()]).toEqual(['signedOut', ['authorize']])
    expect((await world.launch()).status()).toBe('signedOut')
  })

  it('getAuthorization signs in again and retries, once', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.dropProfiles()
    world.sandbox.fault({ endpoint: 'authorize', error: 'authenticated_profile_missing', times: Infinity })
    const play = track(app.getAuthorization('news'))
    await world.clock.advance(0)
    await world.finish(app.handleExternalURL(world.sandbox.login(app.getSnapshot().url)))
    await world.clock.advance(MINUTE)
    expect(play.error.code).toBe('authenticated_profile_missing')
    expect(world.newRequests()).toEqual(['authorize', 'sessions', 'profileForCode', 'authorize'])
  })
})

// With a gateway, these are in its store.
describe.skipIf(isRemote)('authorization records', () => {
  const recordsIn = ({ items }) => JSON.parse([...items].find(([key]) => key.includes('authorizations'))[1]).records

  it('are one for each resource, the newer in place of the older', async () => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.signedIn()
    await app.play()
    await world.clock.advance(MINUTE)
    await app.play()
    expect(recordsIn(world.storage)).toEqual([
      { resourceKey: 'news', providerId: 'cablevue', device: expect.any(String), expiresAt: world.clock.now() + HOUR },
    ])
  })

  it('are 200 at most, the oldest going first, with long resources under a hash', async () => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.signedIn()
    const resource = (index) => `${'x'.repeat(500)}${index}`
    for (let index = 0; index <= 200; index++) await app.play(resource(index))
    const records = recordsIn(world.storage)
    expect([records.length, records[0].resourceKey.length < 100]).toEqual([200, true])
    expect(await app.getMetadata('TTL_AUTHZ', resource(0))).toBeNull()
    expect(await app.getMetadata('TTL_AUTHZ', resource(1))).not.toBeNull()
  })
})

const PORTAL = '<!doctype html><h1>Welcome to the hotel</h1>'

describe('an answer that is no permit', () => {
  it.each([
    ['200 with authorized: false', 200, { decisions: [{ resource: 'news', authorized: false }] }, 'invalid_response'],
    ['200 with no decision', 200, { decisions: [] }, 'invalid_response'],
    ['a permit with no token', 200, { decisions: [{ resource: 'news', authorized: true }] }, 'invalid_response'],
    ['an unknown status', 418, '', 'http_error'],
    ['an HTML error page', 403, PORTAL, 'http_error'],
    ['a captive portal', 200, PORTAL, 'invalid_response'],
    ['an empty body', 200, '', 'invalid_response'],
    ['a body that is cut off', 200, '{"decisions":[{"resou', 'invalid_response'],
    ["a gateway's own JSON", 500, { error: 'Internal Server Error' }, 'http_error'],
  ])('(%s) is a typed error, with no loop and nothing lost', async (_, status, body, code) => {
    const world = createWorld({ storage: plainStorage() })
    const app = await world.signedIn()
    const stored = new Map(world.storage.items)
    world.sandbox.fault({ status, body, times: Infinity })
    expect((await world.failure(app.getAuthorization('news'))).code).toBe(code)
    expect([app.callsOf('setToken'), app.status(), world.newRequests()]).toEqual([[], 'signedIn', ['authorize']])
    expect(world.storage.items).toEqual(stored)
  })
})

describe('the same resource played twice', () => {
  it('takes a request and a media token each time, in turn or at once', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const permits = [await app.play(), await app.play(), ...(await Promise.all([app.play(), app.play()]))]
    expect([new Set(permits.map(({ mediaToken }) => mediaToken)).size, world.newRequests().length]).toEqual([4, 4])
  })
})
