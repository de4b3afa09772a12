import { appleSso } from 'tve-enabler'
import { createStage } from './stage.ts'

const PROVIDERS = [
  ...['Spectrum', 'Dish', 'Comcast_SSO', 'DegradedMvpd', 'AdobeShibboleth', 'AdobePass_SMI'],
  ...['TempPass_TEST40', 'TempPass_5mins', 'flexibleTempPass'].map((id) => ({ id, tempPass: {} })),
  { id: 'Cablevision', platformMappingId: 'apple-cablevision', enablePlatformServices: true },
]

/** The samples' URLs are only ever read: nothing opens them. */
const NO_BROWSER = { navigateToUrl() {} }

/** What the app sees once a call has ended, or has waited for a minute. */
async function watch({ clock }, tv, call) {
  const seen = {}
  tv.reports.length = 0
  call.then(
    (value) => Object.assign(seen, { value }),
    (error) => Object.assign(seen, { error }),
  )
  await clock.advance(0)
  for (let seconds = 0; seconds < 60 && !Object.keys(seen).length; seconds += 3) await clock.advance(3000)
  return { ...seen, ...tv.getSnapshot(), reported: tv.reports.map(({ errorId }) => errorId) }
}

async function launch(stage, settings = {}) {
  const tv = stage.client({ provider: stage.provider, ...settings })
  return { tv, ...(await stage.finish(tv.setRequestor(stage.requestorId))) }
}

async function logIn(stage, settings = {}, options = {}) {
  const { tv } = await launch(stage, settings)
  return watch(stage, tv, tv.getAuthentication(options))
}

async function whileSignedIn(stage, act, settings = {}) {
  const tv = await stage.signedIn({ requestorId: stage.requestorId, provider: stage.provider, ...settings })
  return watch(stage, tv, act(tv))
}

/** Where a login stands just after its session was asked for. */
async function beginLogin(stage, settings) {
  const { tv } = await launch(stage, { delegate: NO_BROWSER, ...settings })
  tv.getAuthentication({ skipPicker: settings.flow === 'second-screen' })
  await stage.clock.advance(0)
  return { url: undefined, ...tv.getSnapshot() }
}

async function typeCode(stage, providerId = undefined) {
  const phone = stage.phone({ requestorId: stage.requestorId })
  phone.submitCode('8blw 4rw')
  await stage.clock.advance(0)
  if (providerId) phone.setSelectedProvider(providerId)
  await stage.clock.advance(0)
  return phone.getSnapshot()
}

/** For each endpoint, the public calls that reach it. Each returns what the app then sees. */
const ROUTES = {
  async register(stage) {
    const { error } = await launch(stage)
    return { error, sentNext: stage.callsTo('token')[0]?.body }
  },
  async token(stage) {
    // The sandbox itself would refuse a token that it did not issue.
    stage.sandbox.fault({ endpoint: 'configuration', status: 200, body: { requestor: { mvpds: [] } } })
    const { error } = await launch(stage)
    return { error, sentNext: stage.callsTo('configuration')[0]?.headers.authorization }
  },
  configuration: async (stage) => ({ value: await (await launch(stage)).tv.getProviders() }),
  authorize: (stage) => whileSignedIn(stage, (tv) => tv.checkAuthorization('REF30')),
  preauthorize: (stage, { body }) =>
    whileSignedIn(stage, (tv) => tv.checkPreauthorizedResources(body.decisions.map(({ resource }) => resource.trim()))),
  async logout(stage) {
    const opened = []
    const seen = await whileSignedIn(stage, (tv) => {
      tv.delegate.navigateToUrl = (url) => opened.push(url)
      return tv.logout()
    })
    return { ...seen, opened }
  },
  async partnerSession(stage) {
    const challenges = []
    const bridge = {
      ...stage.appleBridge('apple-cablevision'),
      getSamlResponse: (asked) => challenges.push(asked) && '',
    }
    stage.sandbox.degrade('REF30', 'DegradedMvpd', 'AuthNAll')
    return { ...(await beginLogin(stage, { sso: { partner: appleSso(bridge) } })), challenges }
  },
  partnerProfile: (stage) => logIn(stage, { sso: { partner: appleSso(stage.appleBridge('apple-cablevision')) } }),
  profileForCode: (stage, _, flow) => logIn(stage, { flow }),
  profile(stage) {
    // The client asks for one provider's profile when a session needs no login.
    stage.sandbox.degrade('REF30', stage.provider, 'AuthNAll')
    return logIn(stage)
  },
  profiles: async (stage) => (await launch(stage, { sso: { serviceToken: 'viewer' } })).tv.getSnapshot(),
  sessions(stage, { body }, flow) {
    if (body.actionName === 'authorize') stage.sandbox.degrade('REF30', body.mvpd, 'AuthNAll')
    return beginLogin(stage, { flow })
  },
  resumeSession(stage) {
    stage.sandbox.fault({ endpoint: 'session', status: 200, body: { existingParameters: {} } })
    return typeCode(stage, 'Cablevision')
  },
  session: (stage) => typeCode(stage),
}

/**
 * Has the sandbox give `sample` as the answer of `endpoint`, at the instant that the sample was issued. Returns what the
 * app sees, and the paths that the client asked that endpoint for.
 */
export async function replay(endpoint, sample, flow = 'redirect') {
  const [, , , requestorId = 'REF30', ...rest] = sample.path.split('?')[0].split('/')
  const named = PROVIDERS.map((provider) => provider.id ?? provider).find((id) => id === rest.at(-1))
  const start = Number(/"(?:notBefore|created_at)":"?(\d+)/.exec(sample.response.body)?.[1]) || undefined
  const stage = createStage({ start, requestors: [requestorId], providers: PROVIDERS })
  stage.sandbox.fault({ endpoint, status: sample.status, body: sample.body, times: Infinity })
  const seen = await ROUTES[endpoint]({ ...stage, requestorId, provider: named ?? 'Cablevision' }, sample, flow)
  return { seen, asked: stage.callsTo(endpoint) }
}
