import { createVirtualClock } from 'tve-enabler/sandbox'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createWorld, DAY, HOUR, MINUTE, SECOND, track } from '../support/world.ts'

const fromBase64 = (text) => Buffer.from(text, 'base64').toString()

describe('the registration', () => {
  it('is kept for good', async () => {
    const world = createWorld()
    ;(await world.signedIn()).stop()
    await world.clock.advance(29 * DAY)
    await (await world.launch()).play()
    expect(world.newRequests()).toEqual(['token', 'authorize'])
  })

  it('is not repeated when the first access token fails to come', async () => {
    const world = createWorld()
    world.sandbox.fault({ endpoint: 'token', status: 503, times: 4 })
    await world.failure(world.create().setRequestor('EXAMPLE'))
    await world.launch()
    expect(world.sandbox.registrations()).toHaveLength(1)
  })

  it('is repeated once the service has revoked it, and the viewer can then sign in again', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.revokeClients()
    expect((await world.failure(app.checkAuthorization('news'))).action).toBe('authentication')
    await app.signIn()
    expect([(await app.play()).source, world.sandbox.registrations().length]).toEqual(['mvpd', 2])
  })

  it('is repeated on the action application-registration, when a fresh access token does not help', async () => {
    const world = createWorld()
    const app = await world.launch()
    world.newRequests()
    world.sandbox.fault({ endpoint: 'sessions', error: 'invalid_access_token_client_application', times: 2 })
    await app.signIn()
    expect(world.newRequests().join(' ')).toBe('sessions token sessions register token sessions profileForCode')
    expect((await (await world.launch()).play()).source).toBe('mvpd')
  })

  it('is repeated for a changed software statement, and the old sign-in does not count', async () => {
    const world = createWorld()
    await world.signedIn()
    const app = await world.launch({ softwareStatement: world.sandbox.softwareStatementFor('EXAMPLE') })
    expect(app.status()).toBe('signedOut')
    await app.signIn()
    expect(world.sandbox.registrations()).toHaveLength(2)
  })
})

describe('the access token', () => {
  it('is kept until it expires', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    await world.clock.advance(6 * HOUR - 1)
    await app.play()
    await world.clock.advance(1)
    await app.play()
    expect(world.newRequests()).toEqual(['authorize', 'token', 'authorize'])
  })

  it('is refreshed once for all the calls that meet a 401', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.expireAccessTokens()
    await world.finish(Promise.all([app.checkAuthorization('a'), app.checkAuthorization('b')]))
    expect(world.newRequests()).toEqual(['authorize', 'authorize', 'token', 'authorize', 'authorize'])
  })

  it('gets one refresh and one retry, however often the 401 comes', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ endpoint: 'authorize', status: 401, times: Infinity })
    expect((await world.failure(app.checkAuthorization('news'))).status).toBe(401)
    expect([world.newRequests(), app.status()]).toEqual([['authorize', 'token', 'authorize'], 'signedIn'])
  })

  it("comes from the app's own server with getAccessToken", async () => {
    const world = createWorld()
    const { baseUrl, softwareStatement, http } = world.sandbox
    const post = async (path, type, body) => {
      const headers = { 'Content-Type': type, 'X-Device-Info': btoa('{"model":"Server","osName":"Linux"}') }
      return JSON.parse((await http({ method: 'POST', url: baseUrl + path, headers, body })).body)
    }
    const statement = JSON.stringify({ software_statement: softwareStatement })
    const { client_id, client_secret } = await post('/o/client/register', 'application/json', statement)
    const form = new URLSearchParams({ client_id, client_secret, grant_type: 'client_credentials' }).toString()
    const getAccessToken = vi.fn(
      async () => (await post('/o/client/token', 'application/x-www-form-urlencoded', form)).access_token,
    )
    const options = { softwareStatement: undefined, getAccessToken }
    const app = await world.signedIn(options)
    world.sandbox.expireAccessTokens()
    await app.play()
    expect(getAccessToken.mock.calls).toEqual([[{ refresh: false }], [{ refresh: true }]])
    expect([(await world.launch(options)).status(), world.sandbox.registrations().length]).toEqual(['signedIn', 1])
  })
})

describe('retries', () => {
  it.each([
    [{ drop: 'request' }, 'network_error', 4],
    [{ hang: true }, 'timeout', 4],
    [{ status: 429 }, 'throttled', 4],
    [{ status: 502 }, 'http_error', 4],
    [{ status: 503 }, 'http_error', 4],
    [{ status: 504 }, 'http_error', 4],
    [{ error: 'network_connection_timeout', inDecision: true }, 'network_connection_timeout', 4],
    [{ error: 'network_received_error' }, 'network_received_error', 4],
    [{ status: 500 }, 'http_error', 1],
    [{ status: 404 }, 'http_error', 1],
    // The second request is for the provider list.
    [{ error: 'invalid_integration' }, 'invalid_integration', 2],
    [{ truncate: true }, 'invalid_response', 1],
  ])('meet %j with %s after %i request(s), still signed in', async (fault, code, requests) => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ ...fault, times: Infinity })
    expect((await world.failure(app.getAuthorization('news'))).code).toBe(code)
    expect([world.newRequests().length, app.status()]).toEqual([requests, 'signedIn'])
  })

  async function gapsAfter(fault) {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ ...fault, times: 3 })
    await app.play()
    const times = world.sandbox.requests.slice(-4).map(({ at }) => at)
    return times.slice(1).map((at, index) => at - times[index])
  }

  it.each([
    [0, [500, 1000, 2000]],
    [1, [750, 1500, 3000]],
  ])('back off, with a jitter of %d, by %j', async (random, gaps) => {
    const spy = vi.spyOn(Math, 'random').mockReturnValue(random)
    onTestFinished(() => spy.mockRestore())
    expect(await gapsAfter({ status: 503 })).toEqual(gaps)
  })

  it('send nothing at all for a second after a 429', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ status: 429 })
    app.checkAuthorization('a')
    await world.clock.advance(0)
    app.checkAuthorization('b')
    await world.clock.advance(SECOND - 1)
    expect(world.newRequests()).toHaveLength(1)
    await world.clock.advance(1)
    expect(world.newRequests()).toHaveLength(2)
  })

  it('follow a time-out of 15 seconds, which aborts the request, even if the adapter ignores that', async () => {
    const world = createWorld()
    const signals = []
    world.create({ http: ({ signal }) => new Promise(() => signals.push(signal)) }).setRequestor('EXAMPLE')
    await world.clock.advance(15 * SECOND - 1)
    expect(signals[0].aborted).toBe(false)
    await world.clock.advance(SECOND)
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false])
  })
})

describe("the device's clock", () => {
  it('is corrected by the service, and reported when it is far off', async () => {
    const world = createWorld()
    const clock = createVirtualClock()
    clock.jump(-12 * HOUR)
    const app = world.create({ clock })
    await app.setRequestor('EXAMPLE')
    const { promise, url } = await app.beginLogin()
    app.handleExternalURL(world.sandbox.login(url))
    expect((await promise).expiresAt).toBe(clock.now() + 30 * DAY)
    expect((await app.checkAuthorization('news')).expiresAt).toBe(clock.now() + 7 * MINUTE)
    expect(app.statusIds()).toEqual(['CFG100'])
  })
})

describe('answers', () => {
  const permit = { resource: 'news', authorized: true, token: { serializedToken: 'abc', notBefore: 1, notAfter: 2 } }

  it('may hold unknown fields and codes', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ status: 200, body: { decisions: [{ ...permit, novel: [] }], novel: 1 } })
    world.sandbox.fault({ status: 400, body: { code: 'novel_code', action: 'novel-action', status: 400 } })
    expect((await app.play()).mediaToken).toBe('abc')
    expect(await world.failure(app.checkAuthorization('news'))).toMatchObject({
      code: 'novel_code',
      action: 'novel-action',
    })
  })

  it.each([
    [{ authorized: 'true' }, 'authorized'],
    [{ authorized: 1 }, 'authorized'],
    [{ token: { ...permit.token, serializedToken: '' } }, 'token.serializedToken'],
    [{ token: { ...permit.token, notAfter: 'soon' } }, 'token.notAfter'],
    [{ resource: 'another' }, 'decision'],
  ])('with %j are no permit, and the error names %s', async (change, field) => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ status: 200, body: { decisions: [{ ...permit, ...change }] } })
    const error = await world.failure(app.checkAuthorization('news'))
    expect(error).toMatchObject({ code: 'invalid_response', message: expect.stringContaining(field) })
  })

  it('may list a provider with a mistyped name or logo', async () => {
    const world = createWorld()
    const mvpds = [{ id: 'odd', displayName: 7, logoUrl: {}, displayInPlatformPicker: 'true' }]
    world.sandbox.fault({ endpoint: 'configuration', status: 200, body: { requestor: { mvpds } } })
    expect(await (await world.launch()).getProviders()).toEqual([
      { id: 'odd', displayName: 'odd', logoUrl: '', isTempPass: false },
    ])
  })

  it('over 4 MiB are refused, with no retry', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ status: 200, body: { decisions: [permit], padding: 'é'.repeat(2 * 1024 * 1024) } })
    const play = track(app.checkAuthorization('news'))
    await world.clock.advance(0)
    expect(play.error).toMatchObject({ code: 'invalid_response', message: expect.stringContaining('4 MiB') })
  })
})

describe('requests', () => {
  it('describe the device, and carry no other header', async () => {
    const world = createWorld()
    const app = await world.signedIn({ deviceId: 'télé 📺', deviceInfo: { model: 'Bravia', osName: undefined } })
    await app.play()
    const { headers } = world.sandbox.requests.at(-1)
    expect(Object.keys(headers).sort()).toEqual([
      'ap-device-identifier',
      'authorization',
      'content-type',
      'x-device-info',
    ])
    expect(fromBase64(headers['ap-device-identifier'].replace('fingerprint ', ''))).toBe('télé 📺')
    expect(JSON.parse(fromBase64(headers['x-device-info']))).toMatchObject({
      model: 'Bravia',
      osName: expect.any(String),
    })
  })

  it('never carry an identity that would start another header', async () => {
    const world = createWorld()
    const app = await world.launch({ sso: { serviceToken: 'secret\r\nX-Other: 1' } })
    const { code, message } = await world.failure((await app.beginLogin()).promise)
    expect([code, message]).toEqual(['invalid_argument', 'sso.serviceToken must give one line of ASCII text.'])
  })
})
