import { describe, expect, test } from 'vitest'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { connect, HOUR, setUp, setUpApp } from './driver.ts'

async function statusesOf(count, call) {
  const statuses = []
  while (statuses.length < count) statuses.push((await call()).status)
  return statuses
}
const passing = (count) => [...Array(count).fill(200), 429]

describe('the throttle', () => {
  test('allows ten requests at once, registration included, then one a second', async () => {
    const { clock, app } = await setUpApp({ throttle: true })
    const call = () => app.get('/profiles')
    expect(await statusesOf(9, call)).toEqual(passing(8))
    clock.jump(999)
    expect(await call()).toMatchObject({ status: 429, headers: { 'content-type': 'text/html' } })
    clock.jump(1)
    expect(await statusesOf(2, call)).toEqual(passing(1))
    clock.jump(HOUR)
    expect(await statusesOf(11, call)).toEqual(passing(10))
  })

  test('counts the calls that name no device with those that do', async () => {
    const { app } = await setUpApp({ throttle: true })
    await statusesOf(8, () => app.get('/profiles'))
    expect((await app.get('/configuration', { 'AP-Device-Identifier': undefined })).status).toBe(429)
    expect((await app.token()).status).toBe(429)
  })

  test('holds back one device and not another, and only while it is on', async () => {
    const { sandbox, app } = await setUpApp()
    expect(await statusesOf(20, () => app.get('/profiles'))).not.toContain(429)
    sandbox.setThrottle(true)
    expect(await statusesOf(11, () => app.get('/profiles'))).toEqual(passing(10))
    expect((await (await connect(sandbox, { device: 'tv-2' })).get('/profiles')).status).toBe(200)
  })

  test.each([true, 'address'])('set to %j, counts by the first forwarded address', async (throttle) => {
    const { sandbox, app } = await setUpApp()
    const neighbour = await connect(sandbox, { device: 'tv-2' })
    const from = (address) => ({ 'X-Forwarded-For': address })
    sandbox.setThrottle(throttle)
    expect(await statusesOf(11, () => app.get('/profiles', from('192.0.2.1')))).toEqual(passing(10))
    expect((await neighbour.get('/profiles', from('192.0.2.1, 198.51.100.7'))).status).toBe(429)
    expect((await neighbour.register(undefined, from('192.0.2.1'))).status).toBe(429)
    expect(await statusesOf(11, () => app.get('/profiles', from('192.0.2.2')))).toEqual(passing(10))
  })

  test('by address, counts together the devices of a server that forwards none', async () => {
    const { sandbox, app } = await setUpApp({ throttle: 'address' })
    const neighbour = await connect(sandbox, { device: 'tv-2' })
    expect(await statusesOf(7, () => app.get('/profiles'))).toEqual(passing(6))
    expect((await neighbour.get('/profiles')).status).toBe(429)
  })
})

describe('a fault', () => {
  test('can hold a request up, so that a later one overtakes it', async () => {
    const { clock, sandbox, app } = await setUpApp()
    sandbox.fault({ arrivesAfterMs: 100 })
    const held = app.profiles()
    await app.signIn()
    await clock.advance(100)
    expect(Object.keys(await held)).toEqual(['cablevue'])
  })

  test('delivers a held request after the client has given up', async () => {
    const { clock, sandbox, app } = await setUpApp()
    await app.signIn()
    sandbox.fault({ arrivesAfterMs: 100 })
    const controller = new AbortController()
    const call = app.get('/logout/cablevue?redirectUrl=app://back', {}, controller.signal).catch((error) => error)
    controller.abort('gave up')
    expect([await call, sandbox.profiles().length]).toEqual(['gave up', 1])
    await clock.advance(100)
    expect(sandbox.profiles()).toEqual([])
  })

  test('can carry headers', async () => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.fault({ status: 429, headers: { 'Retry-After': '30' } })
    expect((await app.get('/profiles')).headers['retry-after']).toBe('30')
  })

  test('strikes its endpoint as often as asked, the oldest first', async () => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.fault({ endpoint: 'profiles', status: 502, times: 2 })
    sandbox.fault({ endpoint: 'profiles', error: 'internal_server_error' })
    expect((await app.get('/configuration')).status).toBe(200)
    expect(await statusesOf(4, () => app.get('/profiles'))).toEqual([502, 502, 500, 200])
  })

  test('can last until it is removed', async () => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    const remove = sandbox.fault({ status: 502, times: Infinity })
    sandbox.fault({ status: 503, times: Infinity })
    expect(await statusesOf(2, () => app.get('/profiles'))).toEqual([502, 502])
    remove()
    expect((await app.get('/profiles')).status).toBe(503)
    sandbox.clearFaults()
    expect((await app.get('/profiles')).status).toBe(200)
  })

  test('puts an error inside each decision', async () => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.fault({ error: 'network_connection_timeout', inDecision: true })
    await app.signIn()
    const failed = { authorized: false, error: { code: 'network_connection_timeout', status: 403, action: 'retry' } }
    expect(await app.decide('preauthorize', 'cablevue', ['a', 'b'])).toMatchObject({
      status: 200,
      json: { decisions: [failed, failed] },
    })
  })

  test.each([
    [{ status: 200, body: '<h1>Hotel Wi-Fi</h1>' }, /^<h1>Hotel Wi-Fi<\/h1>$/, 1],
    [{ status: 200, body: { logouts: {} } }, /^{"logouts":{}}$/, 1],
    [{ error: 'internal_server_error' }, /"internal_server_error"/, 1],
    [{ status: 200, body: { logouts: {} }, acts: true }, /^{"logouts":{}}$/, 0],
    [{ error: 'internal_server_error', acts: true }, /"internal_server_error"/, 0],
    [{ truncate: true }, /^{"logouts":[^}]+$/, 0],
    [{ drop: 'request' }, /^TypeError: The sandbox gave no answer/, 1],
    [{ drop: 'response' }, /^TypeError: The sandbox gave no answer/, 0],
  ])('%j on a logout gives %s and leaves %i profiles', async (fault, seen, profiles) => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    await app.signIn()
    sandbox.fault(fault)
    expect(await app.get('/logout/cablevue?redirectUrl=app://back').then(({ body }) => body, String)).toMatch(seen)
    expect(sandbox.profiles()).toHaveLength(profiles)
  })

  test('adds its delay to the latency', async () => {
    const { clock, sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.setLatency(100)
    sandbox.fault({ delayMs: 50 })
    const start = clock.now()
    const waits = Promise.all([1, 2].map(() => app.get('/profiles').then(() => clock.now() - start)))
    await clock.advance(1000)
    expect(await waits).toEqual([150, 100])
  })

  test.each([{ hang: true }, { delayMs: 2 * HOUR }])('%j ends with an abort, and leaves no timer', async (fault) => {
    const { clock, sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.fault(fault)
    const controller = new AbortController()
    const call = app.get('/profiles', {}, controller.signal).catch((error) => error)
    await clock.advance(HOUR)
    controller.abort('gave up')
    expect([await call, clock.pendingTimers()]).toEqual(['gave up', 0])
  })

  test('waits while the sandbox is offline', async () => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.fault({ status: 502 })
    sandbox.setOffline(true)
    await expect(app.get('/profiles')).rejects.toThrow(TypeError)
    sandbox.setOffline(false)
    await app.get('/profiles')
    expect(sandbox.requests.slice(-2).map(({ status }) => status)).toEqual([0, 502])
  })
})

describe('what the service holds', () => {
  test('shows each code as it is used, replaced and outlived by its profile', async () => {
    const { clock, sandbox, app } = await setUpApp()
    const states = () => sandbox.sessions().map(({ state }) => state)
    await app.start('skyband')
    const { code, url } = await app.start()
    expect(states()).toEqual(['replaced', 'open'])
    sandbox.login(url)
    expect(sandbox.sessions()[1]).toMatchObject({
      code,
      providerId: 'cablevue',
      state: 'used',
      loggedInAt: clock.now(),
    })
    clock.jump(HOUR)
    await app.start('skyband')
    expect(states()).toEqual(['replaced', 'expired', 'open'])
    expect((await app.get(`/profiles/code/${code}`)).json.code).toBe('invalid_authentication_session')
    expect(Object.keys(await app.profiles())).toEqual(['cablevue'])
  })

  test('shows a pass from its first play', async () => {
    const { clock, sandbox, app } = await setUpApp()
    await app.profiles('/temppass')
    expect(sandbox.passes()).toEqual([])
    clock.jump(HOUR)
    await app.play('news', 'temppass')
    expect(sandbox.passes()).toMatchObject([{ deviceId: 'tv-1', expiresAt: clock.now() + 600_000 }])
  })
})

test('a provider that merges leaves each list, and each call that names it is refused', async () => {
  const { sandbox, app } = await setUpApp()
  const { code, url } = await app.start('fiberline')
  sandbox.login(url)
  sandbox.removeProvider('fiberline', { mergedInto: 'skyband' })
  expect(sandbox.providers('OTHER')).toEqual(['skyband'])
  expect(sandbox.providers('EXAMPLE')).not.toContain('fiberline')
  const answers = await Promise.all([
    app.decide('authorize', 'fiberline', ['news']),
    app.get('/profiles/fiberline'),
    app.get(`/profiles/code/${code}`),
    app.get('/logout/fiberline?redirectUrl=app://back'),
    app.post('/sessions', { mvpd: 'fiberline' }),
  ])
  expect(answers.map(({ json }) => json.code)).toEqual(Array(5).fill('invalid_integration'))
  expect(await app.profiles()).toEqual({})
})

describe('the ways of the live service', () => {
  test('a statement made for an SDK registers without the scope, and each call gets a bare 401', async () => {
    const { sandbox } = setUp()
    const app = await connect(sandbox, { statement: sandbox.sdkSoftwareStatement, hasFaults: true })
    expect((await app.register()).json.scopes).toEqual([])
    expect(await app.get('/configuration')).toMatchObject({ status: 401, body: '' })
  })

  test('a revoked client can get 403', async () => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.revokeClients({ forbidden: true })
    const refused = { status: 403, json: { error: 'invalid_client' } }
    expect([await app.token(), await app.get('/profiles')]).toMatchObject([refused, refused])
  })

  test('a preauthorization can leave out a resource, which still plays', async () => {
    const { app } = await setUpApp({ undecided: ['free'] })
    await app.signIn()
    const { decisions } = (await app.decide('preauthorize', 'cablevue', ['news', 'free'])).json
    expect([decisions.map(({ resource }) => resource), (await app.play('free')).authorized]).toEqual([['news'], true])
  })

  test('an account can have attributes of its own', async () => {
    const { app } = await setUpApp({ accounts: [{ id: 'a', attributes: { language: 'es' } }] })
    await app.signIn()
    expect((await app.profiles()).cablevue.attributes.language).toEqual({ value: 'es', state: 'plain' })
  })

  test('an error can quote the request', async () => {
    const { sandbox, app } = await setUpApp({ hasFaults: true })
    sandbox.fault({ error: 'internal_server_error', echo: true })
    const answer = await app.get('/profiles', { 'AD-Service-Token': 'a/b' })
    expect(answer.body).toContain('ad-service-token: a\\/b')
    expect(answer.json.details).toContain('ad-service-token: a/b')
  })
})

test('the log and its listeners get each call', async () => {
  const { clock, sandbox, app } = await setUpApp()
  const heard = []
  const stopListening = sandbox.onRequest((request) => heard.push(request))
  await app.play()
  stopListening()
  await app.profiles()
  expect(sandbox.requests.map(({ endpoint }) => endpoint)).toEqual(['register', 'token', 'authorize', 'profiles'])
  expect(heard).toMatchObject([
    {
      method: 'POST',
      path: '/api/v2/EXAMPLE/decisions/authorize/cablevue',
      headers: { 'content-type': 'application/json' },
      body: '{"resources":["news"]}',
      status: 200,
      at: clock.now(),
    },
  ])
})

test('a run on a virtual clock repeats exactly, and a later sandbox honours nothing of it', async () => {
  const [first, second] = [await setUpApp(), await setUpApp()]
  expect(await second.app.start()).toEqual(await first.app.start())
  const later = createSandbox({ clock: createVirtualClock(first.clock.now() + 1) })
  await connect(later)
  expect((await (await connect(later, first.app)).token()).json.error).toBe('invalid_client')
})

describe('bad input names its cause', () => {
  test.each([
    [{ trottle: true }, 'no option "trottle"'],
    [{ throttle: 'false' }, 'throttle must be true or false'],
    [{ baseUrl: 'https://sandbox.invalid/api' }, 'baseUrl must be an origin'],
    [{ keyBits: 100 }, 'keyBits must be a whole number from 512 to 4096'],
    [{ providers: ['a', 'a'] }, '"a" is listed twice'],
    [{ providers: [{ name: 'A' }] }, 'Each provider needs an id'],
    [{ providers: [{ id: 'a', tempPass: true }] }, 'tempPass field belongs in an object'],
    [{ providers: [{ id: 'a', tempPass: { resources: 0 } }] }, 'tempPass.resources must be'],
    [{ requestors: [{ id: 'A', providers: ['nobody'] }] }, 'no provider "nobody"'],
    [{ requestors: [{ id: 'A', domains: 'example.tv' }] }, 'domains must be an array of strings'],
    [{ accounts: [{ id: 'a', denied: 'sports' }] }, 'denied must be an array of strings'],
    [{ accounts: [{ id: 'a', attributes: 'es' }] }, 'attributes must be an object'],
    [{ undecided: 'free' }, 'undecided must be an array of strings'],
    [{ accounts: [] }, 'accounts is empty'],
    [{ lifetimes: { code: '5m' } }, 'lifetimes.code must be a whole number'],
  ])('createSandbox(%j)', (options, message) => {
    expect(() => createSandbox(options)).toThrow(message)
  })

  test.each([
    ['fault', [{ hang: false }], 'needs one effect'],
    ['fault', [{ status: 500, hang: true }], 'needs one effect'],
    ['fault', [{ error: 'nope' }], 'no error code "nope"'],
    ['fault', [{ status: 500, endpoint: 'play' }], 'no endpoint "play"'],
    ['fault', [{ status: 500, inDecision: true }], 'inDecision needs an error'],
    ['fault', [{ delayMs: 1, body: 'text' }], 'needs a status'],
    ['fault', [{ hang: true, acts: true }], 'acts needs an error or a status'],
    ['fault', [{ status: 429, headers: { 'Retry-After': 30 } }], 'values of headers must be'],
    ['removeProvider', ['cablevue', { mergedInto: 'nobody' }], 'no provider "nobody"'],
    ['degrade', ['OTHER', 'cablevue', 'AuthNAll'], 'no provider "cablevue"'],
    ['degrade', ['EXAMPLE', 'cablevue', 'authnall'], 'no degradation rule "authnall"'],
    ['dropProfiles', [{ provider: 'cablevue' }], 'no profile field "provider"'],
    ['setLatency', [-1], 'The latency must be'],
    ['setOffline', [], 'offline must be true or false'],
    ['appleStatus', [{ providerId: 'fiberline' }], 'Give it a platformMappingId'],
    ['appleResponse', ['text'], 'no such SAML request'],
    ['login', ['https://sandbox.invalid/'], 'not the URL of a login'],
  ])('%s(%j)', (method, args, message) => {
    expect(() => setUp().sandbox[method](...args)).toThrow(message)
  })
})

describe('the virtual clock', () => {
  test('fires timers in order, and lets promises settle between them', async () => {
    const clock = createVirtualClock(0)
    const fired = []
    const note = (name) => () => fired.push(`${name}@${clock.now()}`)
    clock.setTimeout(note('first'), 20)
    clock.setTimeout(note('second'), 20)
    clock.clearTimeout(clock.setTimeout(note('cleared'), 5))
    clock.setTimeout(() => Promise.resolve().then(() => clock.setTimeout(note('chained'), 5)), 10)
    clock.setTimeout(note('late'), 31)
    await clock.advance(30)
    expect(fired).toEqual(['chained@15', 'first@20', 'second@20'])
    expect([clock.now(), clock.nextTimerIn(), clock.pendingTimers()]).toEqual([30, 1, 1])
  })

  test('keeps the remaining time of each timer through a jump', () => {
    const clock = createVirtualClock(0)
    clock.setTimeout(() => {}, 10)
    clock.jump(-HOUR)
    expect([clock.now(), clock.nextTimerIn()]).toEqual([-HOUR, 10])
  })

  test("refuses what a real timer would get wrong, and passes a timer's error on", async () => {
    const clock = createVirtualClock()
    expect(() => clock.setTimeout(() => {}, 2 ** 31)).toThrow('would fire')
    await expect(clock.advance(-1)).rejects.toThrow('jump()')
    clock.setTimeout(() => JSON.parse('{'), 1)
    await expect(clock.advance(1)).rejects.toThrow(SyntaxError)
  })
})
