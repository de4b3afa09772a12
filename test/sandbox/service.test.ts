import { describe, expect, test } from 'vitest'
import { verifyMediaToken } from 'tve-enabler/tokens'
import { base64, connect, DAY, FORM, HOUR, MINUTE, REDIRECT_URL, setUp, setUpApp } from './driver.ts'

const outcome = ({ status, json }) => [status, json.code ?? json.error]

describe('registration', () => {
  test.each([
    ['no statement', () => [{}], 'invalid_request'],
    ['a form for a body', (valid) => [valid, FORM], 'invalid_request'],
    ['no device information', (valid) => [valid, { 'X-Device-Info': undefined }], 'invalid_request'],
    [
      'a changed statement',
      (valid) => [{ software_statement: `${valid.software_statement}x` }],
      'invalid_software_statement',
    ],
    ['a relative redirect', (valid) => [{ ...valid, redirect_uri: '/back' }], 'invalid_redirect_uri'],
  ])('with %s is refused', async (_, request, error) => {
    const { sandbox, app } = await setUpApp()
    const answer = await app.register(...request({ software_statement: sandbox.softwareStatement }))
    expect(outcome(answer)).toEqual([400, error])
    expect(sandbox.registrations()).toHaveLength(1)
  })

  test('refuses a statement for a requestor that the sandbox lacks', async () => {
    const { app } = await setUpApp()
    const software_statement = setUp({ requestors: ['ELSEWHERE'] }).sandbox.softwareStatementFor('ELSEWHERE')
    expect(outcome(await app.register({ software_statement }))).toEqual([400, 'unapproved_software_statement'])
  })

  test.each([
    [{ client_secret: 'wrong' }, 'invalid_client'],
    [{ client_id: 'unknown' }, 'invalid_client'],
    [{ client_id: '' }, 'invalid_request'],
    [{ grant_type: 'password' }, 'unsupported_grant_type'],
  ])('an access token for %o is refused with %s', async (fields, error) => {
    const { app } = await setUpApp()
    expect(outcome(await app.token(fields))).toEqual([400, error])
  })

  test('takes the credentials from the body or the query, but not from both', async () => {
    const { app } = await setUpApp()
    const fields = String(new URLSearchParams({ ...app.credentials, grant_type: 'client_credentials' }))
    const headers = { ...FORM, 'X-Device-Info': base64({ model: 'TV', osName: 'Linux' }) }
    expect((await app.send('POST', `/o/client/token?${fields}`, headers)).status).toBe(201)
    expect(outcome(await app.send('POST', `/o/client/token?${fields}`, headers, fields))).toEqual([
      400,
      'invalid_request',
    ])
  })

  test('a statement opens only the requestors that it names', async () => {
    const { sandbox } = setUp()
    const statement = sandbox.softwareStatementFor('SISTER')
    const configurationOf = async (requestor) =>
      (await connect(sandbox, { statement, requestor })).get('/configuration')
    expect((await configurationOf('SISTER')).json.requestor.name).toBe('Sister Channel')
    expect(outcome(await configurationOf('EXAMPLE'))).toEqual([401, 'invalid_access_token_service_provider'])
    expect(outcome(await configurationOf('NOBODY'))).toEqual([400, 'invalid_parameter_service_provider'])
  })

  test('a revoked app can neither call nor get a token', async () => {
    const { sandbox, app } = await setUpApp()
    sandbox.revokeClients()
    expect(outcome(await app.get('/configuration'))).toEqual([401, 'invalid_access_token_client_application'])
    expect(outcome(await app.token())).toEqual([400, 'invalid_client'])
    expect(sandbox.registrations()).toMatchObject([{ clientId: app.credentials.client_id, revoked: true }])
    expect(JSON.stringify(sandbox.registrations())).not.toContain(app.credentials.client_secret)
  })
})

describe('strictness', () => {
  const deviceCalls = {
    sessions: (app, headers) => app.post('/sessions', {}, headers),
    profiles: (app, headers) => app.get('/profiles', headers),
    profile: (app, headers) => app.get('/profiles/cablevue', headers),
    authorize: (app, headers) => app.decide('authorize', 'cablevue', ['news'], headers),
    preauthorize: (app, headers) => app.decide('preauthorize', 'cablevue', ['news'], headers),
    logout: (app, headers) => app.get('/logout/cablevue?redirectUrl=app://back', headers),
    partnerSession: (app, headers) => app.post('/sessions/sso/Apple', {}, headers),
    partnerProfile: (app, headers) => app.post('/profiles/sso/Apple', {}, headers),
  }

  test.each(Object.entries(deviceCalls))('%s needs an access token and both device headers', async (_, call) => {
    const { app } = await setUpApp()
    for (const Authorization of [undefined, 'Bearer unknown', 'Basic abc']) {
      expect((await call(app, { Authorization })).status).toBe(401)
    }
    for (const id of [undefined, base64('tv-1'), 'fingerprint not base64', 'fingerprint ']) {
      expect(outcome(await call(app, { 'AP-Device-Identifier': id }))).toEqual([
        400,
        'invalid_header_device_identifier',
      ])
    }
    const latin1 = Buffer.from('{"model":"Télé","osName":"Linux"}', 'latin1').toString('base64')
    for (const info of [undefined, '{}', base64('text'), base64({ model: 'TV' }), latin1]) {
      expect(outcome(await call(app, { 'X-Device-Info': info }))).toEqual([400, 'invalid_header_device_info'])
    }
  })

  test.each([
    ['an unknown provider', (app) => app.post('/sessions', { mvpd: 'nobody' }), 400, 'invalid_parameter_mvpd'],
    [
      'a foreign domain',
      (app) => app.post('/sessions', { domainName: 'notexample.tv' }),
      400,
      'invalid_parameter_service_provider',
    ],
    [
      'a relative redirect',
      (app) => app.post('/sessions', { redirectUrl: '/back' }),
      400,
      'invalid_parameter_redirect_url',
    ],
    [
      'a script for a redirect',
      (app) => app.post('/sessions', { redirectUrl: 'JavaScript:void 0' }),
      400,
      'invalid_parameter_redirect_url',
    ],
    [
      'a session that is no form',
      (app) => app.post('/sessions', {}, { 'Content-Type': 'text/plain' }),
      400,
      'invalid_parameter_mvpd',
    ],
    ['a logout with no redirect', (app) => app.get('/logout/cablevue'), 400, 'invalid_parameter_redirect_url'],
    ['a malformed code', (app) => app.get('/profiles/code/abc'), 400, 'invalid_parameter_code'],
    ['an unknown code', (app) => app.get('/sessions/AAAAAAA'), 400, 'invalid_authentication_session'],
    ['no resource', (app) => app.decide('authorize', 'cablevue', []), 400, 'invalid_parameter_resources'],
    [
      'a resource outside a list',
      (app) => app.decide('authorize', 'cablevue', 'news'),
      400,
      'invalid_parameter_resources',
    ],
    ['two resources to play', (app) => app.decide('authorize', 'cablevue', ['a', 'b']), 403, 'too_many_resources'],
    [
      'six resources for a guide',
      (app) => app.decide('preauthorize', 'cablevue', [...'abcdef']),
      403,
      'too_many_resources',
    ],
    ['another partner', (app) => app.post('/sessions/sso/Roku', {}), 400, 'invalid_parameter_partner'],
    ['the wrong method', (app) => app.post('/configuration', {}), 405, undefined],
  ])('%s is refused', async (_, call, status, code) => {
    const { app } = await setUpApp()
    expect(outcome(await call(app))).toEqual([status, code])
  })

  test('a header that HTTP cannot carry fails in process, as it would in fetch', async () => {
    const { app } = await setUpApp()
    await expect(app.get('/profiles', { 'AD-Service-Token': '📺' })).rejects.toThrow('AD-Service-Token')
  })

  test('a provider that is taken off the list is refused, and its profile returns with it', async () => {
    const { sandbox, app } = await setUpApp()
    await app.signIn()
    sandbox.setProviders('EXAMPLE', ['skyband'])
    expect((await app.get('/configuration')).json.requestor.mvpds).toMatchObject([{ id: 'skyband' }])
    expect(outcome(await app.decide('authorize', 'cablevue', ['news']))).toEqual([400, 'invalid_integration'])
    expect(await app.profiles()).toEqual({})
    sandbox.setProviders('EXAMPLE', ['cablevue'])
    expect((await app.play()).authorized).toBe(true)
  })

  test.each(['a/b?c&d+e%2F "f"', '__proto__'])('the id %s stays data', async (id) => {
    const { sandbox } = setUp({ requestors: [id], providers: [id] })
    const app = await connect(sandbox, { requestor: id, device: id })
    await app.signIn(id)
    expect(Object.keys(await app.profiles())).toEqual([id])
    expect(await app.play(id, id)).toMatchObject({ resource: id, mvpd: id, serviceProvider: id, authorized: true })
    expect((await app.logout(id)).mvpd).toBe(id)
  })
})

describe('a login', () => {
  test('has no profile until the viewer logs in, and then needs no second one', async () => {
    const { sandbox, app } = await setUpApp()
    const { code, url, actionName } = await app.start('cablevue', { domainName: 'WWW.example.tv' })
    expect([actionName, url]).toEqual(['authenticate', `/api/v2/authenticate/EXAMPLE/${code}`])
    expect(sandbox.failLogin(url)).toBe(REDIRECT_URL)
    expect(await app.profiles(`/code/${code}`)).toEqual({})
    expect(sandbox.login(url)).toBe(REDIRECT_URL)
    expect((await app.profiles(`/code/${code}`)).cablevue).toMatchObject({ type: 'regular', issuer: 'cablevue' })
    expect(() => sandbox.login(url)).toThrow('used already')
    expect(await app.start()).toMatchObject({ actionName: 'authorize', reasonType: 'authenticated' })
  })

  test('is completed by a phone, for the TV that began it', async () => {
    const { sandbox, app: tv } = await setUpApp()
    const phone = await connect(sandbox, { device: 'phone' })
    const { code, actionName, missingParameters } = (await tv.post('/sessions', {})).json
    expect([actionName, missingParameters]).toEqual(['resume', ['mvpd', 'domain', 'redirectUrl']])
    expect((await phone.post(`/sessions/${code}`, { mvpd: 'skyband' })).json.actionName).toBe('retry')
    expect((await phone.get(`/sessions/${code}`)).json).toMatchObject({
      existingParameters: { mvpd: 'skyband' },
      missingParameters: ['domain', 'redirectUrl'],
      device: { model: 'Télé 📺' },
    })
    const { url } = (await phone.post(`/sessions/${code}`, { domainName: 'example.tv', redirectUrl: REDIRECT_URL }))
      .json
    sandbox.login(url)
    expect(Object.keys(await tv.profiles())).toEqual(['skyband'])
    expect(await phone.profiles()).toEqual({})
    expect(outcome(await phone.get(`/sessions/${code}`))).toEqual([400, 'invalid_authentication_session'])
  })

  test.each([
    ['in lower case', (code) => code.toLowerCase()],
    ['with spaces and a newline', (code) => ` ${code.slice(0, 3)}\u00a0${code.slice(3)}\r\n`],
    ['with dashes', (code) => `${code.slice(0, 2)}-${code.slice(2, 4)}–${code.slice(4)}`],
    ['in full-width letters', (code) => code.replace(/./g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0))],
  ])('takes a code typed %s', async (_, type) => {
    const { sandbox, app } = await setUpApp()
    sandbox.activate(type((await app.start()).code))
    expect(sandbox.profiles()).toMatchObject([{ providerId: 'cablevue', deviceId: 'tv-1' }])
  })

  test('says why a code cannot be activated', async () => {
    const { sandbox, app } = await setUpApp()
    expect(() => sandbox.activate('NOSUCH1')).toThrow('not known')
    const { code } = await app.start('')
    expect(() => sandbox.activate(code)).toThrow('No provider has been chosen')
    expect(() => sandbox.activate(code, { providerId: 'nobody' })).toThrow('does not list the provider "nobody"')
    expect(() => sandbox.activate(code, { providerId: 'orbit', account: 'gold' })).toThrow('no account "gold"')
    const chosen = await app.start('skyband')
    expect(() => sandbox.activate(chosen.code, { providerId: 'orbit' })).toThrow('already "skyband"')
    expect(() => sandbox.activate(code)).toThrow('expired or was replaced')
    expect(sandbox.profiles()).toEqual([])
  })

  test('belongs to the device, the registration and the requestor', async () => {
    const { sandbox, app } = await setUpApp()
    const { credentials } = app
    const { code } = await app.start()
    sandbox.activate(code)
    expect((await (await connect(sandbox, { credentials })).play()).authorized).toBe(true)
    const sister = await connect(sandbox, { credentials, requestor: 'SISTER' })
    for (const stranger of [await connect(sandbox), await connect(sandbox, { credentials, device: 'tv-2' }), sister]) {
      expect(await stranger.profiles()).toEqual({})
      expect((await stranger.play()).error.code).toBe('authenticated_profile_missing')
    }
    expect(outcome(await sister.get(`/profiles/code/${code}`))).toEqual([400, 'invalid_authentication_session'])
  })

  test('is dropped by a filter that it matches, and by no other', async () => {
    const { sandbox, app } = await setUpApp()
    for (const provider of ['cablevue', 'skyband', 'orbit']) await app.signIn(provider)
    sandbox.dropProfiles({ providerId: 'skyband', deviceId: 'tv-1' })
    sandbox.dropProfiles((profile) => profile.providerId === 'orbit')
    sandbox.dropProfiles({ requestorId: 'SISTER' })
    expect(Object.keys(await app.profiles())).toEqual(['cablevue'])
    sandbox.dropProfiles()
    expect(await app.profiles()).toEqual({})
  })
})

describe('expiry', () => {
  test('an access token lasts six hours', async () => {
    const { clock, app } = await setUpApp()
    clock.jump(6 * HOUR - 1)
    expect((await app.get('/configuration')).status).toBe(200)
    clock.jump(1)
    expect((await app.get('/configuration')).status).toBe(401)
  })

  test('a code lasts thirty minutes', async () => {
    const { clock, sandbox, app } = await setUpApp()
    const { code, url, notAfter } = await app.start()
    expect(notAfter).toBe(String(clock.now() + 30 * MINUTE))
    clock.jump(30 * MINUTE - 1)
    expect(await app.profiles(`/code/${code}`)).toEqual({})
    clock.jump(1)
    expect(outcome(await app.get(`/profiles/code/${code}`))).toEqual([400, 'invalid_authentication_session'])
    expect(() => sandbox.login(url)).toThrow('expired')
  })

  test.each([
    [undefined, 30 * DAY],
    [5000, 5000],
  ])('a profile whose lifetime is set to %s lasts %i ms', async (profile, lifetime) => {
    const { clock, sandbox, app } = await setUpApp({ lifetimes: { profile } })
    await app.signIn()
    clock.jump(lifetime - 1)
    await app.refresh()
    expect((await app.play()).authorized).toBe(true)
    clock.jump(1)
    expect((await app.play()).error).toMatchObject({ code: 'authenticated_profile_expired', action: 'authentication' })
    expect([await app.profiles(), sandbox.profiles()]).toEqual([{}, []])
  })

  test('a test can end codes and access tokens early', async () => {
    const { sandbox, app } = await setUpApp()
    const { code } = await app.start()
    sandbox.expireCodes()
    expect((await app.get(`/profiles/code/${code}`)).status).toBe(400)
    sandbox.expireAccessTokens()
    expect((await app.get('/profiles')).status).toBe(401)
  })
})

describe('decisions', () => {
  test('a denial is an HTTP 200 with the text of the provider', async () => {
    const { app } = await setUpApp()
    await app.signIn()
    await app.signIn('skyband', 'premium')
    const { status, json } = await app.decide('authorize', 'cablevue', ['sports'])
    expect(status).toBe(200)
    expect(json.decisions[0]).not.toHaveProperty('token')
    expect(json.decisions[0].error).toMatchObject({
      status: 403,
      code: 'authorization_denied_by_mvpd',
      details: 'Your CableVue package does not include "sports".',
    })
    expect((await app.play('sports', 'skyband')).authorized).toBe(true)
  })

  test('preauthorization judges each resource and gives no token', async () => {
    const { app } = await setUpApp({ maxResources: { preauthorize: 6 } })
    await app.signIn()
    const { body, json } = await app.decide('preauthorize', 'cablevue', ['sports', ...'abcde'])
    expect(json.decisions.map(({ authorized }) => authorized)).toEqual([false, true, true, true, true, true])
    expect(json.decisions[0].error.code).toBe('preauthorization_denied_by_mvpd')
    expect(body).not.toContain('serializedToken')
  })

  test.each(['news', ' Télé & 📺 ', '<rss><channel><title><![CDATA[a]]></title></channel></rss>'])(
    'each media token for %s is new, and verifies with the public key',
    async (resource) => {
      const { clock, sandbox, app } = await setUpApp({ keyBits: 1024 })
      await app.signIn()
      const [first, second] = [(await app.play(resource)).token, (await app.play(resource)).token]
      const verify = ({ serializedToken }, now) =>
        verifyMediaToken(serializedToken, { publicKey: sandbox.publicKey, requestorId: 'EXAMPLE', resource, now })
      expect(first.serializedToken).not.toBe(second.serializedToken)
      expect(first.notAfter).toBe(clock.now() + 7 * MINUTE)
      expect(await verify(first, clock.now())).toMatchObject({ status: 'VALID_TOKEN', token: { resource } })
      expect((await verify(second, second.notAfter + 1)).status).toBe('TOKEN_EXPIRED')
    },
  )
})

test('logout ends one profile, and gives a URL only where the provider has a page', async () => {
  const { sandbox, app } = await setUpApp()
  await app.signIn('cablevue')
  await app.signIn('fiberline')
  const { actionName, url } = await app.logout('cablevue')
  expect([actionName, sandbox.finishLogout(url)]).toEqual(['logout', REDIRECT_URL])
  expect(Object.keys(await app.profiles())).toEqual(['fiberline'])
  expect(await app.logout('fiberline')).toEqual({ actionName: 'complete', actionType: 'none', mvpd: 'fiberline' })
  expect((await app.logout('fiberline')).actionName).toBe('invalid')
  expect(() => sandbox.finishLogout('/adobe-services/logout')).toThrow('not the URL of a logout')
})
