// @vitest-environment happy-dom
import { describeMachine, importTrace } from 'tve-enabler/inspect'
import { machines } from 'tve-enabler/machines'
import { createRecorder } from 'tve-enabler/recorder'
import { describe, expect, it } from 'vitest'
import { BODIES } from '../../src/gateway/http/schemas.ts'
import { GATEWAY_URL } from '../support/remote.ts'
import { createWorld, DAY, MINUTE, SECOND } from '../support/world.ts'
import { eventually, mount } from './mounted.ts'
import { exchange } from './recording.ts'

const ROUTES = '/v1/requestors/EXAMPLE'
const SECRET_FIELDS =
  /^(secret|state|mediaToken|attributes|idempotencyKey|platformToken|serviceToken|visitorId|tempPassIdentity)$/

/** Collects secrets from a body, independently of the recorder's rules. */
function secretsIn(value, kind?) {
  if (typeof value === 'string') return kind && value.length > 4 ? [{ kind, value }] : []
  return Object.entries(value ?? {}).flatMap(([key, field]) => {
    // An attribute's `state` says only that it is plain, and a pass lists the resources that it has counted.
    if (kind && (key === 'state' || key === 'used_assets')) return []
    const isSecret = SECRET_FIELDS.test(key) || (key === 'code' && !('message' in value))
    return secretsIn(field, kind ?? (isSecret ? key : undefined))
  })
}

function watchRemote() {
  const world = createWorld({ remote: true })
  const recorder = createRecorder({ clock: world.clock })
  const network = { isDown: false }
  const secrets = []
  world.link.proxy = (request, forward) =>
    recorder.wrapHttp(async () => {
      if (network.isDown) throw new TypeError('Failed to fetch')
      const response = await forward(request)
      secrets.push(...[request, response].flatMap(({ body }) => secretsIn(JSON.parse(body))))
      return response
    })(request)
  const view = () => mount({ recorder })
  return {
    ...world,
    recorder,
    network,
    secrets,
    view,
    watched: { inspect: recorder.inspect, redirectUrl: 'https://example.tv/back' },
  }
}

describe('the trace of a remote client', () => {
  it("holds the device's chart as XState would describe it, and each step that it took", async () => {
    const { launch, watched, recorder, view } = watchRemote()
    await launch(watched)
    const { charts, entries } = importTrace(recorder.exportTrace())
    expect(charts).toEqual([describeMachine(machines.device)])
    expect(view().lines()).toEqual([
      'device start → idle',
      'device call.setRequestor → recalling',
      'device done recall → starting',
      'POST /v1/devices → 201 in 0 ms',
      `POST ${ROUTES}/status → 200 in 0 ms`,
      'device done launch → ready',
    ])
    expect(entries.at(-1).transitions.map((index) => charts[0].transitions[index].guard)).toEqual([
      'hasLaunched',
      'else',
    ])
  })

  it("names each of the gateway's routes", async () => {
    const recorder = createRecorder()
    const urls = Object.keys(BODIES).map((route) => `${GATEWAY_URL}${ROUTES}/${route}`)
    for (const url of [...urls, `${GATEWAY_URL}${ROUTES}/8ER640M`]) await exchange(recorder, { url })
    expect(recorder.getTrace().entries.map(({ url }) => url)).toEqual([...urls, `${GATEWAY_URL}/[redacted]`])
  })

  it("shows the gateway's states on their charts, as they were at each line", async () => {
    const { launch, watched, view } = watchRemote()
    await (await launch({ ...watched, flow: 'second-screen' })).beginLogin()
    const { texts, tab, click, lit, press } = view()
    expect(tab()).toBe('device ready')
    expect(texts('[role=tab]')).toContain('gateway: authentication awaitingSecondScreen')
    click('gateway: authentication')
    await eventually(lit).toEqual(['awaitingSecondScreen'])
    expect(texts('.chart .name')).toContain('showingPicker')
    press('[role=listbox]', 'Home')
    expect(texts('[role=tab]')).toEqual(['device idle'])
  })

  it('shows the states of a gateway of another release by themselves', async () => {
    const recorder = createRecorder()
    const states = { 'sign-in': { settled: 'dreaming' }, 'to be hidden': 'x', system: 'Robin 42' }
    await exchange(recorder, { url: `${GATEWAY_URL}${ROUTES}/status` }, { states })
    expect(recorder.exportTrace()).not.toMatch(/hidden|Robin/)
    const { lit, texts } = mount({ recorder })
    await eventually(lit).toEqual(['dreaming'])
    expect(texts('.chart .name')).toEqual(['sign-in', 'settled', 'dreaming'])
  })

  it.each([
    ['redirect', 'promopass'],
    ['redirect', 'cablevue'],
    ['second-screen', 'cablevue'],
  ])('holds no secret of a %s flow with %s', async (flow, providerId) => {
    const { sandbox, clock, launch, finish, failure, watched, recorder, secrets, link } = watchRemote()
    const app = await launch({
      ...watched,
      flow,
      sso: { platformToken: 'token-of-the-platform', serviceToken: 'token-of-the-broadcaster' },
      visitorId: 'visitor-of-the-site',
      tempPassIdentity: { email: 'viewer@example.tv' },
    })
    const play = app.getAuthorization('nature')
    await app.signIn(providerId)
    await finish(play)
    await finish(app.checkPreauthorizedResources(['nature', 'sports']))
    await finish(app.getMetadata('userID'))
    await finish(app.refreshProfile())
    secrets.push(...sandbox.requests.flatMap(({ path }) => secretsIn(/\/code\/(\w+)/.exec(path)?.[1], 'code')))

    // A proxy's error may quote all that it was sent.
    const { proxy } = link
    link.proxy = (request) =>
      proxy(request, async ({ body, headers }) => {
        const { state, visitorId, tempPassIdentity } = JSON.parse(body)
        const message = `Refused ${visitorId} ${tempPassIdentity.email} ${headers.Authorization} ${state}`
        return {
          status: 403,
          headers: {},
          body: JSON.stringify({ error: { code: 'refused', action: 'none', message } }),
        }
      })
    await failure(app.checkAuthorization('nature'))
    link.proxy = proxy
    await app.signOut()
    await clock.advance(MINUTE)

    const text = recorder.exportTrace()
    expect(text).toContain('Refused [redacted] [redacted] Bearer [redacted] [redacted]')
    const kinds = ['secret', 'state', 'mediaToken', 'attributes', 'visitorId', 'tempPassIdentity', 'platformToken']
    expect(secrets.map(({ kind }) => kind)).toEqual(expect.arrayContaining(kinds))
    expect(secrets.filter(({ value }) => text.includes(value.slice(0, 40)))).toEqual([])
  })
})

describe('the sentence about a remote client', () => {
  it("tells the service's outage from the gateway's, folds the polls, and is calm after either", async () => {
    const { sandbox, clock, launch, watched, network, recorder, view } = watchRemote()
    await (await launch({ ...watched, flow: 'second-screen' })).beginLogin()
    const mend = sandbox.fault({ status: 502, times: Infinity })
    await clock.advance(30 * SECOND)
    expect(view().troubles()).toEqual(['Waiting for a code for 30 s; the last 10 polls got http_error.'])
    mend()
    network.isDown = true
    await clock.advance(15 * SECOND)
    expect(view().troubles()).toEqual([
      'Waiting for a code for 45 s; the last 5 polls got no answer (Failed to fetch).',
    ])
    network.isDown = false
    await clock.advance(30 * SECOND)
    expect(view().sentence()).toBe('Waiting for a code for 1 min; the last 10 polls found no login yet.')
    expect(view().troubles()).toEqual([])
    expect(recorder.getTrace().entries.length).toBeLessThan(40)
  })

  it('tells a play from its retries', async () => {
    const { signedIn, failure, watched, network, view } = watchRemote()
    const app = await signedIn(watched)
    network.isDown = true
    await failure(app.getAuthorization('news'))
    expect(view().sentence()).toMatch(/; the last play got no answer \(Failed to fetch\), 4 times\.$/)
  })

  it.each([
    ['checkAuthorization', 'Signed out for 0 s; the service ended the sign-in (authenticated_profile_missing).'],
    ['getAuthorization', 'At the login page of CableVue for 0 s; the service ended the sign-in.'],
  ])('says that the service ended the sign-in, at %s', async (method, sentence) => {
    const { sandbox, clock, signedIn, watched, view } = watchRemote()
    const app = await signedIn(watched)
    sandbox.dropProfiles()
    app[method]('news').catch(() => {})
    await clock.advance(0)
    expect(view().troubles()).toEqual([sentence])
  })

  it('keeps to the cause of an ending, though a later play is refused for it', async () => {
    const { clock, signedIn, failure, watched, view } = watchRemote()
    const app = await signedIn(watched)
    await clock.advance(40 * DAY)
    await failure(app.checkAuthorization('news'))
    expect(view().troubles()).toEqual(['Signed out for 10 days; the sign-in expired.'])
  })

  it('tells of a logout for as long as it is owed', async () => {
    const { clock, signedIn, watched, network, view } = watchRemote()
    const app = await signedIn(watched)
    network.isDown = true
    await app.signOut()
    expect(view().troubles()).toEqual([
      'Signed out for 0 s; the logout is not confirmed: its request got no answer (Failed to fetch).',
    ])
    network.isDown = false
    await clock.advance(MINUTE)
    expect(view().sentence()).toBe('Signed out for 1 min.')
  })
})
