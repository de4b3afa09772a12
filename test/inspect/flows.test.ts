import { appleSso, createActivation, memoryStorage } from 'tve-enabler'
import { createRecorder, importTrace } from 'tve-enabler/inspect'
import { machines } from 'tve-enabler/machines'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createWorld, DAY, MINUTE, plainStorage } from '../support/world.ts'

const DEVICE_ID = 'living-room-device'
/** The fingerprints in stored records, which would tell one device's traces from another's. */
const STAMPS = /"(device|registration|issuedTo)":"([^"]+)"/g
const SECRET_FIELDS =
  /^(software_statement|client_id|client_secret|access_token|serializedToken|sessionId|SAMLResponse|request|attributes)$/

/** Collects secrets from the wire, independently of the recorder's rules. */
function secretsIn({ body = '{}', headers }, response) {
  const found = []
  const search = (value, kind) => {
    if (typeof value === 'string') return kind && found.push({ kind, value })
    for (const [key, field] of Object.entries(value ?? {})) {
      const isSecret = SECRET_FIELDS.test(key) || (key === 'code' && 'actionName' in value)
      // A pass lists the resources that it has counted, and a trace is meant to name resources.
      if (key !== 'state' && key !== 'used_assets') search(field, kind ?? (isSecret ? key : undefined))
    }
  }
  search(body.startsWith('{') ? JSON.parse(body) : Object.fromEntries(new URLSearchParams(body)))
  if (/^\{.*\}$/s.test(response.body)) search(JSON.parse(response.body))
  for (const [name, value] of Object.entries(headers)) {
    if (!/^(accept|content-type)$/i.test(name)) search(value.split(' ').at(-1), name.toLowerCase())
  }
  return found
}

/** A world whose apps, when launched with `watched`, share one recorder. */
function watchedWorld() {
  const world = createWorld()
  const { clock, sandbox } = world
  const recorder = createRecorder({ clock, maxEntries: 10_000 })
  const secrets = [{ kind: 'deviceId', value: DEVICE_ID }]
  const http = recorder.wrapHttp(async (request) => {
    const response = await sandbox.http(request)
    secrets.push(...secretsIn(request, response))
    return response
  })

  /** Checks that secrets of these kinds crossed the HTTP port, and that none of any kind is in the trace. */
  function expectNoLeak(...kinds) {
    expect(secrets.map(({ kind }) => kind)).toEqual(expect.arrayContaining(kinds))
    const texts = new Set()
    JSON.parse(recorder.exportTrace(), (key, value) => {
      for (const text of [key, value]) if (typeof text === 'string') texts.add(text.toLowerCase())
      return value
    })
    const all = [...texts].join('\n')
    // A short value, such as a rating of "R", is part of many words. A long one may have been cut.
    const leaks = (value) => (value.length < 5 ? texts.has(value) : all.includes(value.slice(0, 40)))
    expect(secrets.filter(({ value }) => leaks(value.toLowerCase()))).toEqual([])
  }

  return {
    ...world,
    secrets,
    expectNoLeak,
    watched: { http, inspect: recorder.inspect, deviceId: DEVICE_ID },
    trace: () => importTrace(recorder.exportTrace()),
  }
}

describe.each(['redirect', 'second-screen'])('the trace of a whole %s flow', (flow) => {
  async function run() {
    const world = watchedWorld()
    const app = await world.signedIn({ ...world.watched, flow, account: 'basic' })
    const play = await app.play('nature')
    const denial = await world.failure(app.getAuthorization('premium'))
    await world.finish(app.checkPreauthorizedResources(['nature', 'sports']))
    await world.finish(app.getMetadata('userID'))
    await world.finish(app.refreshProfile())
    await app.signOut()
    app.stop()
    return { ...world, play, denial }
  }

  it('holds none of the secrets that crossed the HTTP port', async () => {
    const { secrets, play, expectNoLeak } = await run()
    expect(secrets).toContainEqual({ kind: 'serializedToken', value: play.mediaToken })
    expectNoLeak(
      ...['software_statement', 'client_id', 'client_secret', 'access_token', 'code', 'attributes'],
      ...['authorization', 'ap-device-identifier', 'x-device-info'],
    )
  })

  it('tells what happened, to someone who never ran the client', async () => {
    const { sandbox, trace, denial } = await run()
    const { charts, entries } = trace()
    const requests = entries.filter(({ kind }) => kind === 'request')
    expect(requests.map(({ status }) => status)).toEqual(sandbox.requests.map(({ status }) => status))
    expect(requests.map(({ url }) => url)).toContain(`${sandbox.baseUrl}/api/v2/EXAMPLE/profiles/code/[redacted]`)

    const stepsOf = (id) => entries.filter(({ chart }) => charts[chart]?.id === id)
    const statuses = new Set(stepsOf('system').map(({ context }) => context.snapshot.status))
    const waiting = flow === 'redirect' ? 'navigating' : 'awaitingSecondScreen'
    expect([...statuses]).toEqual(expect.arrayContaining(['signedOut', waiting, 'signedIn', 'signingOut']))
    const { code, message, details } = denial
    expect(stepsOf('authorization').at(-1).context).toMatchObject({
      resource: 'premium',
      error: { code, message, details },
    })
  })
})

describe('a trace holds no secret', () => {
  it('of an activation page, however the code is typed', async () => {
    const { sandbox, clock, watched, launch, expectNoLeak, secrets } = watchedWorld()
    const tv = await launch({ ...watched, flow: 'second-screen' })
    tv.getAuthentication({ skipPicker: true })
    await clock.advance(0)
    const { baseUrl, softwareStatement } = sandbox
    const connection = { baseUrl, softwareStatement, clock, domainName: 'example.tv', storage: memoryStorage() }
    const page = createActivation({ ...connection, ...watched, requestorId: 'EXAMPLE' })
    onTestFinished(page.stop)
    for (const typed of ['AAAA222', tv.getSnapshot().code.toLowerCase().replace(/.../, '$& ')]) {
      secrets.push({ kind: 'typed', value: typed })
      page.submitCode(typed)
      await clock.advance(0)
    }
    page.setSelectedProvider('cablevue')
    await clock.advance(0)
    sandbox.login(page.getSnapshot().url)
    await clock.advance(MINUTE)
    expect(tv.status()).toBe('signedIn')
    expectNoLeak('code', 'attributes')
  })

  it('of logins that stay open, an owed logout or a provider that has gone', async () => {
    const { sandbox, clock, watched, launch, finish, failure, expectNoLeak, secrets, trace } = watchedWorld()
    const storage = plainStorage()
    function keepStamps() {
      for (const [, kind, value] of [...storage.items.values()].join().matchAll(STAMPS)) secrets.push({ kind, value })
    }
    const first = await launch({ ...watched, storage, sso: { platformToken: 'token-of-the-platform' } })
    first.getAuthorization('nature').catch(() => {})
    await clock.advance(0)
    await first.beginLogin('cablevue')
    await first.beginLogin('skyband')
    await finish(first.handleExternalURL(sandbox.failLogin(first.getSnapshot().url)))
    keepStamps()
    sandbox.activate(sandbox.sessions().at(-1).code)
    first.stop()
    const app = await launch({ ...watched, storage })
    expect(app.status()).toBe('signedIn')
    await finish(app.resumeAuthorization())
    await finish(app.checkPreauthorizedResources(['nature']))
    await finish(app.refreshProfile())
    sandbox.setOffline(true)
    await app.signOut()
    keepStamps()
    sandbox.setOffline(false)
    await app.signIn('fiberline')
    sandbox.removeProvider('fiberline')
    await failure(app.checkAuthorization('nature'))

    expectNoLeak('code', 'sessionId', 'serializedToken', 'device', 'registration', 'issuedTo')
    const ran = trace().charts.map(({ id }) => id)
    const coveredElsewhere = ['second-screen', 'activation', 'partner-sso', 'playback', 'stream-session', 'device']
    // The drop-in runs these itself, and shows them to no inspector.
    const ofDropIn = ['page-load', 'page-status', 'login-window', 'logout-window', 'provider-page']
    expect([...ran, ...coveredElsewhere, ...ofDropIn].sort()).toEqual(Object.keys(machines).sort())
  })

  it("of Apple's single sign-on", async () => {
    const { sandbox, clock, watched, launch, finish, expectNoLeak, secrets } = watchedWorld()
    const partner = appleSso({
      getStatus: async () => ({ access: 'granted', providerId: 'apple-cablevue', expiresAt: clock.now() + DAY }),
      async getSamlResponse({ request }) {
        const value = sandbox.appleResponse(request)
        secrets.push({ kind: 'xml', value })
        return value
      },
    })
    const app = await launch({ ...watched, sso: { partner } })
    expect((await finish(app.getAuthentication())).type).toBe('appleSSO')
    await app.play('nature')
    expectNoLeak('request', 'SAMLResponse', 'ap-partner-framework-status')
  })

  it("of a promotional pass, or of the app's own identities", async () => {
    const { watched, signedIn, expectNoLeak, secrets } = watchedWorld()
    const identities = {
      sso: { platformToken: 'token-of-the-platform', serviceToken: 'token-of-the-broadcaster' },
      visitorId: 'visitor-of-the-site',
      tempPassIdentity: { email: 'viewer@example.tv' },
    }
    secrets.push({ kind: 'email', value: identities.tempPassIdentity.email })
    await (await signedIn({ ...watched, ...identities, providerId: 'promopass' })).play('nature')
    expectNoLeak('adobe-subject-token', 'ad-service-token', 'ap-temppass-identity', 'ap-visitor-identifier')
  })

  it('of an answer that is cut off, or that quotes secrets', async () => {
    const { sandbox, clock, watched, signedIn, failure, expectNoLeak, secrets, trace } = watchedWorld()
    const app = await signedIn(watched)
    const quoted = ['access_token', 'code', 'attributes'].map((wanted) => secrets.find(({ kind }) => kind === wanted))
    const text = `Refused ${quoted.map(({ value }) => value).join(', ')}`
    const error = { status: 403, code: 'refused', action: 'none', message: text, details: text }
    for (const fault of [{ truncate: true }, { status: 403, body: text }, { status: 403, body: error }]) {
      sandbox.fault({ ...fault, times: Infinity })
      await failure(app.checkAuthorization('nature'))
      sandbox.clearFaults()
      await clock.advance(MINUTE)
    }
    expect(JSON.stringify(trace())).toContain('Refused [redacted], [redacted], [redacted]')
    expectNoLeak('access_token', 'code', 'attributes')
  })
})
