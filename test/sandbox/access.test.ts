import { describe, expect, test } from 'vitest'
import { base64, connect, HOUR, MINUTE, REDIRECT_URL, setUp, setUpApp } from './driver.ts'

describe.each([
  ['Adobe-Subject-Token', 'platformSSO'],
  ['AD-Service-Token', 'serviceTokenSSO'],
])('single sign-on by %s', (header, type) => {
  async function twoApps(provider = 'cablevue', identity = 'viewer') {
    const { clock, sandbox } = setUp()
    const headers = { [header]: identity }
    const first = await connect(sandbox, { headers })
    await first.signIn(provider)
    return { clock, sandbox, first, second: await connect(sandbox, { headers, requestor: 'SISTER', device: 'tv-2' }) }
  }

  test('shares a login with the apps that send the same identity', async () => {
    const { second } = await twoApps()
    expect((await second.profiles()).cablevue.type).toBe(type)
    expect(await second.start()).toMatchObject({ actionName: 'authorize', reasonType: 'authenticatedSSO' })
    expect((await second.play()).authorized).toBe(true)
    expect(await second.profiles('', { [header]: 'neighbour' })).toEqual({})
    expect(await second.profiles('', { [header]: undefined })).toEqual({})
  })

  test.each([
    ['solonet', []],
    ['orbit', ['orbit']],
  ])('at %s, which wants a login for each requestor, finds %j', async (provider, found) => {
    const { second } = await twoApps(provider)
    expect(Object.keys(await second.profiles())).toEqual(found)
  })

  test('knows a renewed JWS as the same viewer, until it expires', async () => {
    const jws = (claims) => `e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.signature`
    const { clock, second } = await twoApps('cablevue', jws({ iss: 'app', sub: 'viewer' }))
    const renewed = { [header]: jws({ iss: 'app', sub: 'viewer', exp: clock.now() / 1000 + 60 }) }
    expect(Object.keys(await second.profiles('', renewed))).toEqual(['cablevue'])
    clock.jump(MINUTE)
    expect(await second.profiles('', renewed)).toEqual({})
  })

  test('ends for each app when one logs out with the identity', async () => {
    const { sandbox, first, second } = await twoApps()
    expect((await second.logout()).actionName).toBe('logout')
    expect([await first.profiles(), sandbox.profiles()]).toEqual([{}, []])
  })

  test('outlasts a logout without the identity', async () => {
    const { first, second } = await twoApps()
    await first.logout('cablevue', { [header]: undefined })
    expect(await first.profiles('', { [header]: undefined })).toEqual({})
    expect((await second.play()).authorized).toBe(true)
  })
})

test.each([
  ['<rss version="2.0"><channel><title>A&amp;E</title><item><title>news</title></item></channel></rss>', false],
  ['<?xml version="1.0"?>\n<rss>\n <channel>\n  <title><![CDATA[A&E]]></title>\n </channel>\n</rss>', false],
  ['<rss><channel><title>news</title><item><title>A&amp;E</title></item></channel></rss>', true],
  ['<rss <!', true],
])('without the channel A&E, the resource %j is permitted: %s', async (resource, isPermitted) => {
  const { app } = await setUpApp({ accounts: [{ id: 'basic', denied: ['A&E'] }] })
  await app.signIn()
  expect((await app.play(resource)).authorized).toBe(isPermitted)
})

describe('TempPass', () => {
  const as = (email) => ({ 'AP-TempPass-Identity': base64({ email }) })

  test('needs no login, and its ten minutes count from the first play', async () => {
    const { clock, sandbox, app } = await setUpApp()
    expect(await app.start('temppass')).toMatchObject({ actionName: 'authorize', reasonType: 'temporary' })
    await app.decide('preauthorize', 'temppass', ['news'])
    clock.jump(HOUR)
    expect(await app.play('sports', 'temppass')).toMatchObject({ authorized: true, source: 'temppass' })
    clock.jump(10 * MINUTE - 1)
    expect((await app.profiles('/temppass')).temppass).toMatchObject({ type: 'temporary', notAfter: clock.now() + 1 })
    clock.jump(1)
    const ended = { code: 'temporary_access_duration_limit_exceeded', action: 'authentication' }
    expect((await app.play('news', 'temppass')).error).toMatchObject(ended)
    expect(await app.get('/profiles/temppass')).toMatchObject({ status: 403, json: ended })
    sandbox.resetTempPasses()
    expect((await app.play('news', 'temppass')).authorized).toBe(true)
  })

  test('is not renewed by a logout or a new registration', async () => {
    const { clock, sandbox, app } = await setUpApp()
    await app.play('news', 'temppass')
    clock.jump(10 * MINUTE)
    expect((await app.logout('temppass')).actionName).toBe('complete')
    expect((await (await connect(sandbox)).play('news', 'temppass')).authorized).toBe(false)
    expect((await (await connect(sandbox, { device: 'tv-2' })).play('news', 'temppass')).authorized).toBe(true)
  })

  test('a promotional one needs an identity, and counts each title once', async () => {
    const { app } = await setUpApp()
    expect((await app.play('a', 'promopass')).error.code).toBe('invalid_header_identity_for_temporary_access')
    for (const title of 'aab') await app.play(title, 'promopass', as('x'))
    expect((await app.profiles('/promopass', as('x'))).promopass.attributes).toMatchObject({
      remaining_resources: { value: 1 },
      used_assets: { value: ['a', 'b'] },
    })
    expect((await app.play('c', 'promopass', as('x'))).authorized).toBe(true)
    expect((await app.play('d', 'promopass', as('x'))).error.code).toBe('temporary_access_resources_limit_exceeded')
  })

  test.each([
    ['tv-1', 'y', false],
    ['tv-2', 'x', false],
    ['tv-2', 'y', true],
  ])('after x used one up on tv-1, %s with %s gets another: %s', async (device, email, isNew) => {
    const { sandbox, app } = await setUpApp()
    for (const title of 'abc') await app.play(title, 'promopass', as('x'))
    expect((await (await connect(sandbox, { device })).play('d', 'promopass', as(email))).authorized).toBe(isNew)
  })
})

describe('degradation', () => {
  test('AuthNAll lets everybody in until it is lifted, for one requestor', async () => {
    const { sandbox, app } = await setUpApp()
    sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    expect(await app.start()).toMatchObject({ actionName: 'authorize', reasonType: 'degraded' })
    expect((await app.profiles('/cablevue')).cablevue).toMatchObject({ type: 'degraded', issuer: 'Adobe' })
    expect(await app.play('sports')).toMatchObject({ authorized: true, source: 'degradation' })
    expect((await app.logout()).actionName).toBe('complete')
    expect((await (await connect(sandbox, { requestor: 'SISTER' })).play()).authorized).toBe(false)
    sandbox.degrade('EXAMPLE', 'cablevue', null)
    expect((await app.play()).error.code).toBe('authenticated_profile_missing')
  })

  test('AuthZAll permits and AuthZNone denies, whatever the package', async () => {
    const { sandbox, app } = await setUpApp()
    sandbox.degrade('EXAMPLE', 'cablevue', 'AuthZAll')
    expect((await app.start()).actionName).toBe('authenticate')
    await app.signIn()
    expect(await app.play('sports')).toMatchObject({ authorized: true, source: 'degradation' })
    sandbox.degrade('EXAMPLE', 'cablevue', 'AuthZNone')
    expect((await app.play('news')).error.code).toBe('authorization_denied_by_degradation_rule')
  })
})

describe("Apple's single sign-on", () => {
  const FIELDS = { domainName: 'example.tv', redirectUrl: REDIRECT_URL }
  const carrying = (status) => ({ 'AP-Partner-Framework-Status': base64(status) })
  const ask = async (app, status, fields = FIELDS) =>
    (await app.post('/sessions/sso/Apple', fields, carrying(status))).json
  const answer = (app, status, xml) => app.post('/profiles/sso/Apple', { SAMLResponse: base64(xml) }, carrying(status))

  async function challenged() {
    const { clock, sandbox, app } = await setUpApp()
    const status = sandbox.appleStatus({ providerId: 'cablevue', expiresAt: clock.now() + HOUR })
    const xml = sandbox.appleResponse((await ask(app, status)).authenticationRequest.request)
    return { clock, sandbox, app, status, xml }
  }

  test("makes a profile that ends with Apple's sign-in, and counts only with its status", async () => {
    const { clock, app, status, xml } = await challenged()
    expect(await answer(app, status, xml)).toMatchObject({
      status: 201,
      json: { profiles: { cablevue: { type: 'appleSSO', issuer: 'Apple', notAfter: clock.now() + HOUR } } },
    })
    expect((await app.play('news', 'cablevue', carrying(status))).authorized).toBe(true)
    expect((await ask(app, status)).actionName).toBe('authorize')
    expect(await app.profiles()).toEqual({})
    expect(await app.logout()).toMatchObject({ actionName: 'partner_logout', actionType: 'partner_interactive' })
    expect(await app.profiles('', carrying(status))).toEqual({})
  })

  test.each([
    [undefined, 'permission_access_not_present'],
    [{ accessStatus: 'notDetermined' }, 'permission_access_not_determined'],
    [{ accessStatus: 'denied' }, 'permission_access_not_granted'],
    [{}, 'provider_id_not_determined'],
    [{ providerId: 'skyband' }, 'provider_id_mismatch'],
    [{ providerId: 'cablevue', expiresAt: 1 }, 'provider_info_expired'],
  ])('refuses the status %j with %s', async (options, problem) => {
    const { sandbox, app, status, xml } = await challenged()
    const wrong = options ? sandbox.appleStatus(options) : {}
    const code = `invalid_header_pfs_${problem}`
    expect((await answer(app, wrong, xml)).json.code).toBe(code)
    await answer(app, status, xml)
    expect((await app.decide('authorize', 'cablevue', ['news'], carrying(wrong))).json.code).toBe(code)
  })

  test.each([
    [{ providerId: 'cablevue', accessStatus: 'denied' }, FIELDS, 'authenticate', 'pfs_fallback'],
    [{}, FIELDS, 'resume', 'pfs_fallback'],
    [{ providerId: 'skyband' }, FIELDS, 'authenticate', 'configuration_fallback'],
    [{ providerId: 'cablevue' }, { domainName: 'example.tv' }, 'resume', 'missing_parameters_fallback'],
  ])('falls back to a login for %j and %j', async (options, fields, actionName, reasonType) => {
    const { sandbox, app } = await setUpApp()
    const code = expect.stringMatching(/^\w{7}$/)
    expect(await ask(app, sandbox.appleStatus(options), fields)).toMatchObject({ actionName, reasonType, code })
  })

  test('takes a SAML response once, in base64, from the device that asked', async () => {
    const { sandbox, app, status, xml } = await challenged()
    const refused = { status: 400, json: { code: 'invalid_parameter_saml_response' } }
    expect(await app.post('/profiles/sso/Apple', { SAMLResponse: xml }, carrying(status))).toMatchObject(refused)
    expect(await answer(await connect(sandbox, { device: 'tv-2' }), status, xml)).toMatchObject(refused)
    expect((await answer(app, status, xml)).status).toBe(201)
    expect(await answer(app, status, xml)).toMatchObject(refused)
  })
})
