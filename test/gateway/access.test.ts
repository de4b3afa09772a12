import { createGateway, redisGatewayStore } from 'tve-enabler/gateway'
import { describe, expect, it } from 'vitest'
import { createWorld, GATEWAY_URL, HOME, REDIRECT_URL } from './world.ts'

const deviceInfoOf = ({ headers }) => JSON.parse(Buffer.from(headers['x-device-info'], 'base64').toString())
const postAs = (world, secret, route, body, headers = {}) =>
  world.until(
    world.send(`/v1/requestors/EXAMPLE/${route}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${secret}`, ...headers },
      body,
      duplex: 'half',
    }),
  )

describe('a device', () => {
  it('has a secret of its own, of which the store holds no copy', async () => {
    const world = createWorld()
    const [first, second] = [await (await world.newDevice()).signIn(), await world.newDevice()]
    expect(first.secret).toMatch(/^[\w-]{43}$/)
    expect(JSON.stringify(world.store.calls)).not.toContain(first.secret)
    expect((await second.post('profile')).result).toBe(null)
  })

  it('has its own id and credentials at the service', async () => {
    const world = createWorld()
    await (await world.newDevice()).signIn()
    await (await world.newDevice()).signIn()
    const [first, second] = world.sandbox.profiles()
    expect(first.deviceId).not.toBe(second.deviceId)
    expect(first.clientId).not.toBe(second.clientId)
  })

  it('is let in by nothing but its secret', async () => {
    const world = createWorld()
    const device = await world.newDevice()
    const deviceId = (await device.post('metadata', { key: 'DEVICEID' })).result.value
    const storedHash = [...world.store.values.keys()][0].split(':').at(-1)
    for (const secret of ['', 'x'.repeat(43), deviceId, storedHash]) {
      expect(await postAs(world, secret, 'status')).toMatchObject({ status: 401, error: { code: 'unknown_device' } })
    }
    expect((await device.post('status', { deviceId })).error.message).toBe('This route takes no "deviceId".')
  })

  it('is unknown to a gateway for another environment on the same store', async () => {
    const world = createWorld()
    const { secret } = await world.newDevice()
    const staging = createWorld({ store: world.store, baseUrl: 'https://staging.invalid' })
    expect((await postAs(staging, secret, 'status')).status).toBe(401)
  })

  it('is forgotten after a day if it was never used, and 90 days after its sign-in ends', async () => {
    const DAY = 86_400_000
    const world = createWorld({ sandbox: { lifetimes: { profile: 100 * DAY } } })
    const [unused, viewer] = [await world.newDevice(), await (await world.newDevice()).signIn()]
    await world.clock.advance(DAY)
    expect((await unused.post('provider')).status).toBe(401)
    await world.clock.advance(188 * DAY)
    expect((await viewer.post('play', { resource: 'news' })).status).toBe(403)
    await world.clock.advance(400 * DAY)
    expect((await viewer.post('provider')).status).toBe(401)
  })

  it('keeps its sign-in when the gateway gets a new software statement', async () => {
    const before = createWorld()
    const { secret } = await (await before.newDevice()).signIn()
    const softwareStatement = before.sandbox.softwareStatementFor('EXAMPLE')
    const after = createWorld({ ...before.settings, softwareStatement })
    expect((await postAs(after, secret, 'play', '{"resource":"news"}')).status).toBe(200)
  })

  it('that a newer gateway wrote is refused, and not overwritten', async () => {
    const world = createWorld()
    const device = await world.newDevice()
    const [[key, value]] = world.store.values
    const newer = JSON.stringify({ ...JSON.parse(value), version: 2 })
    await world.store.swap(key, value, newer, 60_000)
    expect((await device.post('logout')).status).toBe(503)
    expect(world.logged.at(-1).cause).toContain('newer version')
    expect(await world.store.get(key)).toBe(newer)
  })
})

describe('new devices', () => {
  const make = async (world, ip) => (await world.send('/v1/devices', { method: 'POST' }, { ip })).status

  it('are limited for each address, and again allowed with time', async () => {
    const world = createWorld({ newDevices: { burst: 2, intervalMs: 60_000 } })
    expect([await make(world, HOME.ip), await make(world, HOME.ip)]).toEqual([201, 201])
    const refused = await world.send('/v1/devices', { method: 'POST' })
    expect(refused).toMatchObject({ status: 429, error: { action: 'retry' }, headers: { 'retry-after': '60' } })
    expect(await make(world, '203.0.113.8')).toBe(201)
    await world.clock.advance(60_000)
    expect(await make(world, HOME.ip)).toBe(201)
  })

  it("count by a home's IPv6 network, and by one spelling of an IPv4 address", async () => {
    const world = createWorld({ newDevices: { burst: 1, intervalMs: 60_000 } })
    const addresses = ['2001:db8::1', '2001:DB8:0:0:ffff::2', '2001:db8:0:1::1', '203.0.113.9', '::ffff:203.0.113.9']
    const statuses = []
    for (const ip of addresses) statuses.push(await make(world, ip))
    expect(statuses).toEqual([201, 429, 201, 201, 429])
  })
})

describe("the device's address", () => {
  const PROXY = { ip: '10.1.2.3', port: 40_000 }

  it.each([
    ['the socket', HOME, {}, HOME.ip, '51000'],
    ['the socket, when a stranger forwards', HOME, { 'X-Forwarded-For': '198.51.100.1' }, HOME.ip, '51000'],
    ["a proxy's entry", PROXY, { 'X-Forwarded-For': '198.51.100.1' }, '198.51.100.1', undefined],
    ['the last entry', PROXY, { 'X-Forwarded-For': 'unknown, 192.0.2.1, 198.51.100.1' }, '198.51.100.1', undefined],
    ['the entry before two proxies', PROXY, { 'X-Forwarded-For': '198.51.100.1,10.9.9.9' }, '198.51.100.1', undefined],
    ['an entry with a port', PROXY, { 'X-Forwarded-For': '[2001:DB8::1]:6000' }, '2001:db8::1', '6000'],
    ['X-Real-Port', PROXY, { 'X-Forwarded-For': '198.51.100.1', 'X-Real-Port': '7000' }, '198.51.100.1', '7000'],
    ['a proxy on a dual socket', { ip: '::ffff:10.1.2.3' }, { 'X-Forwarded-For': '192.0.2.1:80' }, '192.0.2.1', '80'],
  ])('comes from %s, and goes with each call', async (_, peer, headers, ip, port) => {
    const world = createWorld({ trustedProxies: ['10.0.0.0/8'] })
    const deviceInfo = { model: 'Fernseher 📺', connectionIp: '192.0.2.200', connectionPort: '1' }
    const device = await (await world.newDevice({ deviceInfo }, peer, headers)).signIn()
    await device.post('play', { resource: 'news' })
    await device.post('logout')

    expect(world.sandbox.requests).toHaveLength(7)
    for (const request of world.sandbox.requests) {
      const { model, connectionIp, connectionPort } = deviceInfoOf(request)
      expect([request.headers['x-forwarded-for'], connectionIp, connectionPort]).toEqual([ip, ip, port])
      expect(model).toBe(request.endpoint === 'configuration' ? 'Unknown' : deviceInfo.model)
    }
  })

  it("is refused when a proxy's entry is no address", async () => {
    const world = createWorld({ trustedProxies: [PROXY.ip] })
    const answer = await world.send('/v1/devices', { method: 'POST', headers: { 'X-Forwarded-For': 'unknown' } }, PROXY)
    expect([answer.status, answer.error.message]).toEqual([400, expect.stringContaining('X-Forwarded-For')])
  })

  it('must be given by the server', async () => {
    const answer = await createWorld().send('/v1/devices', { method: 'POST' }, {})
    expect([answer.status, answer.error.message]).toEqual([500, expect.stringContaining('{ ip, port }')])
  })

  it("comes with the device's system, and not the server's", async () => {
    const world = createWorld()
    const device = await world.newDevice({}, HOME, { 'User-Agent': 'Roku/DVP-12.5 (12.5.0.4178)' })
    await device.post('providers')
    expect(deviceInfoOf(world.sandbox.requests[0])).toMatchObject({
      osName: 'Roku OS',
      userAgent: expect.stringMatching(/^Roku/),
    })
  })
})

describe('the allow-lists', () => {
  it('refuse another requestor before the service hears of it', async () => {
    const world = createWorld({ requestorIds: ['EXAMPLE'] })
    const answer = await (await world.newDevice()).post('providers', {}, 'OTHER')
    expect(answer).toMatchObject({
      status: 403,
      error: { code: 'not_allowed', message: expect.stringContaining('requestorIds') },
    })
    expect(world.sandbox.requests).toEqual([])
  })

  it.each([
    [`${REDIRECT_URL}/?title=7#top`, true],
    ['https://example.tv/shows/7', true],
    ['MyApp://done', true],
    [`${REDIRECT_URL}ers`, false],
    ['https://example.tv/shows/../account', false],
    ['https://example.tv.other.example/watch', false],
    ['https://example.tv@other.example/shows/7', false],
    ['https://example.tv/shows/..%2Faccount', false],
    ['https://example.tv/shows/%2e%2e;/account', false],
    ['https://other.example\\@example.tv/shows/7', false],
    ['http://example.tv/watch', false],
    ['/watch', false],
  ])('take the redirect URL %s: %s', async (redirectUrl, isAllowed) => {
    const world = createWorld({ redirectUrls: [REDIRECT_URL, 'https://example.tv/shows/*', 'myapp://done'] })
    const { error } = await (await world.newDevice()).post('login', { providerId: 'cablevue', redirectUrl })
    expect(error?.code).toBe(isAllowed ? undefined : 'not_allowed')
  })

  it.each([
    ['https://example.tv\\shows\\@other.example/', 'https://example.tv/shows/@other.example/'],
    ['https:example.tv/shows/7', 'https://example.tv/shows/7'],
    ['https://exam\tple.tv/account/../shows/7', 'https://example.tv/shows/7'],
    ['https://example。tv/shows/7', 'https://example.tv/shows/7'],
    [` ${REDIRECT_URL}?a=1\r\nLocation: b`, `${REDIRECT_URL}?a=1Location:%20b`],
    ['https://télé.example/fin', 'https://xn--tl-bjab.example/fin'],
  ])('send the redirect URL %j as it was checked', async (redirectUrl, checked) => {
    const world = createWorld({
      redirectUrls: [REDIRECT_URL, 'https://example.tv/shows/*', 'https://télé.example/fin'],
    })
    const { post } = await world.newDevice()
    const { snapshot } = await post('login', { providerId: 'cablevue', redirectUrl })
    const back = await post('return', { url: world.sandbox.login(snapshot.url), redirectUrl })
    expect(back.snapshot.status).toBe('signedIn')
    await post('logout', { redirectUrl })
    expect(new URLSearchParams(world.sent('sessions')[0].body).get('redirectUrl')).toBe(checked)
    expect(new URL(world.sent('logout')[0].url).searchParams.get('redirectUrl')).toBe(checked)
  })

  it.each([
    ['https://example.tv', 201, 'https://example.tv'],
    ['null', 201, 'null'],
    [GATEWAY_URL, 201, undefined],
    ['https://other.example', 403, undefined],
  ])('answer a page at %s with %i', async (origin, status, allowed) => {
    const world = createWorld({ origins: ['https://Example.tv:443/', 'null'] })
    const preflight = await world.send('/v1/devices', { method: 'OPTIONS', headers: { origin } })
    const answer = await world.send('/v1/devices', { method: 'POST', headers: { origin } })
    expect([preflight.status, answer.status]).toEqual([status === 201 ? 204 : 403, status])
    for (const { headers } of [preflight, answer]) expect(headers['access-control-allow-origin']).toBe(allowed)
  })
})

describe('bad input', () => {
  const endless = () => new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(65_536)) })

  it.each([
    ['play', '{"resource":', 400, 'The body is not JSON in UTF-8.'],
    ['play', Buffer.from('{"resource":"télé"}', 'latin1'), 400, 'The body is not JSON in UTF-8.'],
    ['play', '["news"]', 400, 'The body must be a JSON object.'],
    ['play', '', 400, 'resource is missing.'],
    ['play', '{"resource":7}', 400, 'resource must be text that is not empty, of at most 64 KiB.'],
    ['play', JSON.stringify({ resource: 'é'.repeat(32_769) }), 400, /^resource must be .* 64 KiB/],
    ['play', '{"resource":"news","signin":true}', 400, 'This route takes no "signin".'],
    ['login', '{"force":"yes"}', 400, 'force must be true or false.'],
    ['login', '{"flow":"tv"}', 400, 'flow must be "redirect" or "second-screen".'],
    ['login', '{"providerId":"nobody"}', 400, /has no provider "nobody"/],
    ['guide', '{"resources":["news",""]}', 400, /^resources\.1 must be text/],
    ['guide', JSON.stringify({ resources: Array(1001).fill('news') }), 400, /at most 1,000/],
    ['metadata', '{"key":"TTL_AUTHZ"}', 400, /resource must be/],
    ['status', JSON.stringify({ deviceInfo: { model: 'x'.repeat(1024) } }), 400, /^deviceInfo must be .* 1 KiB/],
    ['status', '{"platformToken":"two\\nlines"}', 400, /^platformToken must be one line/],
    ['status', ' '.repeat(600_000), 413, 'The body is over the limit of 512 KiB.'],
    ['status', endless(), 413, 'The body is over the limit of 512 KiB.'],
    ['constructor', '', 404, /no such route/],
  ])('to %s gets a 4xx that names the cause (%#)', async (route, body, status, message) => {
    const world = createWorld()
    const answer = await postAs(world, (await world.newDevice()).secret, route, body)
    expect(answer.status).toBe(status)
    expect(answer.error.message).toMatch(message)
  })

  it('is not a byte-order mark, a null or the content type of `curl -d`', async () => {
    const world = createWorld()
    const { secret } = await (await world.newDevice()).signIn()
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded' }
    const answer = await postAs(world, secret, 'play', '\uFEFF{"resource":"news","signIn":null}\r\n', headers)
    expect(answer.result.resource).toBe('news')
  })

  it('includes a wrong method, and a broken escape in the path', async () => {
    const world = createWorld()
    expect(await world.send('/v1/devices')).toMatchObject({ status: 405, headers: { allow: 'POST' } })
    expect((await world.send('/v1/requestors/%E0/status', { method: 'POST' })).status).toBe(400)
  })

  it.each([
    [{ store: undefined }, /^store must be/],
    [{ requestorIds: 'EXAMPLE' }, /^requestorIds must be a list/],
    [{ redirectUrls: [] }, /^redirectUrls must be/],
    [{ redirectUrls: ['https://*.example.tv/'] }, /^redirectUrls must be/],
    [{ origins: ['*'] }, /^origins must be/],
    [{ trustedProxies: ['10.0.0.0/33'] }, /^trustedProxies must be/],
    [{ baseUrl: 'http://example.tv' }, /^baseUrl must be/],
    [{ trustProxy: true }, /has no "trustProxy"/],
  ])('in the options is refused at once: %j', (change, message) => {
    expect(() => createGateway({ ...createWorld().settings, ...change })).toThrow(message)
  })

  it('includes a Redis client that is still a promise', () => {
    expect(() => redisGatewayStore(Promise.resolve({}))).toThrow(/await its connect/)
  })
})

describe('secrets', () => {
  it("of Adobe's reach no device and no log, and the viewer's reach no log", async () => {
    const world = createWorld()
    const device = await (await world.newDevice({ flow: 'second-screen' })).signIn()
    const { clientId, clientSecret, access } = JSON.parse(
      [...world.store.values].find(([key]) => key.includes(':device:'))[1],
    ).registration
    const { result } = await device.post('play', { resource: 'a private title', callbacks: true })
    const echo = { action: 'none', status: 400, code: 'echo', message: `Bearer ${access.token}` }
    world.sandbox.fault({ endpoint: 'authorize', status: 400, body: echo })
    expect((await device.post('play', { resource: 'news' })).error.code).toBe('echo')
    world.store.delay = () => Promise.reject(new Error(`ERR unknown command 'EVAL', with args: '${clientSecret}'`))
    await device.post('logout')

    const [answered, logged] = [JSON.stringify(world.answers), JSON.stringify(world.logged)]
    for (const secret of [clientId, clientSecret, access.token, world.sandbox.softwareStatement]) {
      expect(answered + logged).not.toContain(secret)
    }
    const [{ code }] = world.sandbox.sessions()
    for (const secret of [device.secret, result.mediaToken, 'private', code, HOME.ip])
      expect(logged).not.toContain(secret)
    expect(world.logged.at(-1)).toMatchObject({ route: 'logout', status: 503, cause: 'Error: ERR unknown command' })
  })
})
