import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { appleSso, memoryStorage } from 'tve-enabler'
import { createStage } from './stage.ts'

const decode = (base64) => Buffer.from(base64, 'base64').toString()
const isApiCall = ({ path }) => path.startsWith('/api/v2/')

/** Changes the JSON of each answer whose URL ends with `path`. */
const rewriting = (path, change) => (http) => async (request) => {
  const response = await http(request)
  if (!request.url.endsWith(path)) return response
  return { ...response, body: JSON.stringify(change(JSON.parse(response.body))) }
}

async function requestsOfOneVisit(settings = {}) {
  const { sandbox, signedIn, finish } = createStage()
  const tv = await signedIn(settings)
  await finish(tv.checkPreauthorizedResources(['news']))
  await finish(tv.getAuthorization('news'))
  await finish(tv.refreshProfile())
  await finish(tv.logout())
  expect(new Set(sandbox.requests.map(({ endpoint }) => endpoint)).size).toBe(9)
  return sandbox.requests
}

// Adobe's pages ask for these, and its OpenAPI files cannot express them.
describe('headers', () => {
  test('each API call carries the access token', async () => {
    const values = (await requestsOfOneVisit()).filter(isApiCall).map(({ headers }) => headers.authorization)
    expect([...new Set(values)]).toEqual([expect.stringMatching(/^Bearer \S+$/)])
  })

  test("each API call carries the device's id as a base64 fingerprint", async () => {
    const requests = await requestsOfOneVisit({ deviceId: 'ba23d141-d715-561c-94f4-e9e4c966b1eb' })
    const values = requests.filter(isApiCall).map(({ headers }) => headers['ap-device-identifier'])
    expect([...new Set(values)]).toEqual(['fingerprint YmEyM2QxNDEtZDcxNS01NjFjLTk0ZjQtZTllNGM5NjZiMWVi'])
  })

  test('each request describes the device with the five required fields, and with what the app adds', async () => {
    const deviceInfo = { model: 'Télé 📺', connectionIp: '192.0.2.1', connectionPort: 53124 }
    const text = expect.stringMatching(/./)
    for (const { headers } of await requestsOfOneVisit({ deviceInfo })) {
      expect(JSON.parse(decode(headers['x-device-info']))).toMatchObject({
        ...{ version: text, osName: text, osVersion: text, connectionType: text },
        ...deviceInfo,
      })
    }
  })

  test.each([
    ['Windows', '10.0', 'Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/140.0.0.0'],
    ['Mac OS', '10.15.7', 'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) Safari/605.1.15'],
    ['iOS', '17.1', 'Mozilla/5.0 (iPhone; CPU iPhone OS 17_1 like Mac OS X) Mobile/15E148'],
    ['Android', '9', 'Mozilla/5.0 (Linux; Android 9; AFTMM) Chrome/108.0.0.0'],
    ['tvOS', '11.0', 'Mozilla/5.0 (Apple TV; U; CPU AppleTV5,3 OS 11.0 like Mac OS X; en_US)'],
    ['Roku OS', '12.0', 'Roku/DVP-12.0'],
    ['Chrome OS', 'Unknown', 'Mozilla/5.0 (X11; CrOS x86_64 14541.0.0) Chrome/140.0.0.0'],
    ['webOS', 'Unknown', 'Mozilla/5.0 (Web0S; Linux/SmartTV) Chrome/79.0.3945.79'],
    ['Linux', '6.0', 'Mozilla/5.0 (SMART-TV; LINUX; Tizen 6.0) Version/6.0 TV Safari/537.36'],
  ])(
    "osName is %s, one of Adobe's fixed values, where the user agent says so",
    async (osName, osVersion, userAgent) => {
      vi.stubGlobal('navigator', { userAgent })
      onTestFinished(() => void vi.unstubAllGlobals())
      const { client, finish, sandbox } = createStage()
      await finish(client().setRequestor('EXAMPLE'))
      expect(JSON.parse(decode(sandbox.requests[0].headers['x-device-info']))).toMatchObject({ osName, osVersion })
    },
  )

  test('a poll carries the identity for a promotional pass, which the phone may choose', async () => {
    const { client, clock, finish, sandbox } = createStage()
    const tv = client({ flow: 'second-screen', tempPassIdentity: { email: 'hash' } })
    tv.setRequestor('EXAMPLE')
    const login = tv.getAuthentication({ skipPicker: true })
    await clock.advance(0)
    sandbox.activate(tv.getSnapshot().code, { providerId: 'promopass' })
    expect(await finish(login)).toMatchObject({ providerId: 'promopass', remainingResources: 3 })
  })
})

describe('bodies', () => {
  test("Apple's SAML response loses its line breaks and extra spaces before it is encoded", async () => {
    const { appleBridge, callsTo, signedIn } = createStage()
    const bridge = { ...appleBridge(), getSamlResponse: async () => ' <a>\r\n\t <b  c="d"/>\n</a>\n' }
    await signedIn({ sso: { partner: appleSso(bridge) } })
    const sent = new URLSearchParams(callsTo('partnerProfile')[0].body).get('SAMLResponse')
    expect(decode(sent)).toBe('<a> <b c="d"/></a>')
  })

  test('a retry of a preauthorization holds only the resources that were marked for it', async () => {
    const error = { code: 'network_received_error', action: 'retry', status: 403 }
    const { callsTo, finish, signedIn } = createStage({
      wrap: rewriting('/preauthorize/cablevue', ({ decisions }) => ({
        decisions: decisions.map((each) => (each.resource === 'movies' ? { ...each, authorized: false, error } : each)),
      })),
    })
    const tv = await signedIn()
    expect(await finish(tv.checkPreauthorizedResources(['news', 'movies', 'sports']))).toMatchObject([
      { authorized: true },
      { authorized: false, error },
      { authorized: false, error: { code: 'preauthorization_denied_by_mvpd' } },
    ])
    expect(callsTo('preauthorize').map(({ body }) => JSON.parse(body).resources)).toEqual([
      ['news', 'movies', 'sports'],
      ...Array(3).fill(['movies']),
    ])
  })
})

describe('answers with no more than Adobe promises', () => {
  const withoutLifetime = ({ notBefore, notAfter, ...rest }) => rest

  test('a code with no lifetime lasts for 30 minutes', async () => {
    const { client, clock } = createStage({ wrap: rewriting('/sessions', withoutLifetime) })
    const tv = client({ flow: 'second-screen' })
    tv.setRequestor('EXAMPLE')
    tv.getAuthentication()
    await clock.advance(0)
    expect(tv.getSnapshot()).toMatchObject({ status: 'awaitingSecondScreen', expiresAt: clock.now() + 30 * 60_000 })
  })

  test('a preauthorization with no lifetime is still kept', async () => {
    const { callsTo, finish, signedIn } = createStage({
      wrap: rewriting('/preauthorize/cablevue', ({ decisions }) => ({ decisions: decisions.map(withoutLifetime) })),
    })
    const tv = await signedIn()
    await finish(tv.checkPreauthorizedResources(['news']))
    expect(await finish(tv.checkPreauthorizedResources(['news']))).toEqual([{ resource: 'news', authorized: true }])
    expect(callsTo('preauthorize')).toHaveLength(1)
  })

  test("an empty map from Apple's exchange leads to the ordinary login", async () => {
    const { appleBridge, sandbox, signedIn } = createStage()
    sandbox.fault({ endpoint: 'partnerProfile', status: 201, body: { profiles: {} } })
    const tv = await signedIn({ sso: { partner: appleSso(appleBridge()) } })
    expect(tv.getSnapshot().profile).toMatchObject({ providerId: 'cablevue', type: 'regular' })
  })

  test.each([400, 403, 404, 405, 500])(
    'HTTP %i with no error code fails once, and signs nobody out',
    async (status) => {
      const { callsTo, finish, sandbox, signedIn } = createStage()
      const tv = await signedIn()
      sandbox.fault({ endpoint: 'authorize', status, times: Infinity })
      expect(await finish(tv.getAuthorization('news'))).toMatchObject({ error: { code: 'http_error', status } })
      expect(callsTo('authorize')).toHaveLength(1)
      expect(tv.getSnapshot().status).toBe('signedIn')
    },
  )
})

describe('what the app need not ask for again', () => {
  test("the provider's id, name and logo and the profile's attributes survive a restart", async () => {
    const { client, finish, sandbox, signedIn } = createStage()
    const storage = memoryStorage()
    ;(await signedIn({ storage })).stop()
    sandbox.setOffline(true)
    const tv = client({ storage })
    await finish(tv.setRequestor('EXAMPLE'))
    expect(tv.getSnapshot()).toMatchObject({
      provider: { id: 'cablevue', displayName: 'CableVue', logoUrl: expect.stringContaining('logo.svg') },
      profile: { attributes: { householdID: { value: 'household-basic' } } },
    })
  })

  test('the device id survives a restart, a logout and a new software statement', async () => {
    const { finish, sandbox, signedIn } = createStage()
    const storage = memoryStorage()
    const first = await signedIn({ storage })
    await finish(first.logout())
    first.stop()
    await signedIn({ storage, softwareStatement: sandbox.softwareStatementFor('EXAMPLE') })
    const ids = sandbox.requests.filter(isApiCall).map(({ headers }) => headers['ap-device-identifier'])
    expect([sandbox.registrations().length, new Set(ids).size]).toEqual([2, 1])
  })

  test("a media token's expiry causes no request and no report", async () => {
    const { clock, finish, sandbox, signedIn } = createStage()
    const tv = await signedIn()
    const { expiresAt } = await finish(tv.getAuthorization('news'))
    const before = [sandbox.requests.length, tv.reports.length, tv.getSnapshot()]
    await clock.advance(expiresAt - clock.now() + 2 * 3_600_000)
    expect([sandbox.requests.length, tv.reports.length, tv.getSnapshot()]).toEqual(before)
  })
})

test("no poll is sent while the viewer is on the provider's page", async () => {
  const { callsTo, client, clock, sandbox } = createStage()
  const tv = client({ delegate: { navigateToUrl() {} } })
  tv.setRequestor('EXAMPLE')
  tv.getAuthentication()
  await clock.advance(60_000)
  expect(callsTo('profileForCode')).toHaveLength(0)
  await tv.handleExternalURL(sandbox.login(tv.getSnapshot().url))
  expect(callsTo('profileForCode')).toHaveLength(1)
})
