import type { HttpResponse } from '../../../machines/domain/platform.ts'
import type { Requestor, SandboxProvider } from '../world.ts'
import { configuration } from './configuration.ts'
import { decide } from './decisions.ts'
import { attempt, errorAnswer, Refusal } from './errors.ts'
import { readDeviceId, readDeviceInfo, readIdentities, readProvider } from './inputs.ts'
import { logout } from './logout.ts'
import { createPartnerProfile, createPartnerSession } from './partner.ts'
import { allProfiles, profileAtProvider } from './profiles.ts'
import { API_SCOPE, bearerOf, invalidClient, issueAccessToken, register } from './registration.ts'
import { RESET_ROUTES, resetPass } from './reset.ts'
import { createSession, describeSession, findSession, resumeSession } from './sessions.ts'
import type { Caller, Service } from './state.ts'
import { answerStreamCall, isStreamEndpoint, STREAM_ROUTES } from './streams.ts'
import { json, segmentsOf, type Call } from './wire.ts'

/** Each `*` is a parameter: the requestor, and then a provider, a code or a partner. */
const ROUTES = {
  register: 'POST o/client/register',
  token: 'POST o/client/token',
  configuration: 'GET api/v2/*/configuration',
  sessions: 'POST api/v2/*/sessions',
  session: 'GET api/v2/*/sessions/*',
  resumeSession: 'POST api/v2/*/sessions/*',
  profiles: 'GET api/v2/*/profiles',
  profile: 'GET api/v2/*/profiles/*',
  profileForCode: 'GET api/v2/*/profiles/code/*',
  authorize: 'POST api/v2/*/decisions/authorize/*',
  preauthorize: 'POST api/v2/*/decisions/preauthorize/*',
  logout: 'GET api/v2/*/logout/*',
  partnerSession: 'POST api/v2/*/sessions/sso/*',
  partnerProfile: 'POST api/v2/*/profiles/sso/*',
  ...STREAM_ROUTES,
  ...RESET_ROUTES,
}

/** The name of one of the service's calls. */
export type SandboxEndpoint = keyof typeof ROUTES

export const ENDPOINTS = Object.keys(ROUTES) as SandboxEndpoint[]

export interface Route {
  endpoint: SandboxEndpoint
  method: string
  parameters: string[]
}

const PATTERNS = ENDPOINTS.map((endpoint) => {
  const [method, path] = ROUTES[endpoint].split(' ') as [string, string]
  return { endpoint, method, parts: path.split('/') }
})

/** The call at this URL. If the path is known and the method is not, the route's method differs from the one given. */
export function findRoute(method: string, url: URL): Route | undefined {
  const segments = segmentsOf(url)
  const atPath = PATTERNS.filter(
    ({ parts }) => parts.length === segments.length && parts.every((part, at) => part === '*' || part === segments[at]),
  )
  const match = atPath.find((pattern) => pattern.method === method) ?? atPath[0]
  if (!match) return undefined
  return {
    endpoint: match.endpoint,
    method: match.method,
    parameters: segments.filter((_, at) => match.parts[at] === '*'),
  }
}

function readRequestor(service: Service, id: string, allowed: readonly string[]): Requestor {
  const requestor = service.world.requestors.get(id)
  if (!requestor) throw new Refusal('invalid_parameter_service_provider')
  if (!allowed.includes(id)) throw new Refusal('invalid_access_token_service_provider')
  return requestor
}

function dispatch(service: Service, call: Call, route: Route, inDecision?: Refusal): HttpResponse {
  const { endpoint, method, parameters } = route
  if (method !== call.method) return json(405, { status: 405, message: `Use ${method} here.` })
  if (isStreamEndpoint(endpoint)) return answerStreamCall(service, call, endpoint, parameters)
  if (endpoint === 'register') return register(service, call)
  if (endpoint === 'token') return issueAccessToken(service, call)
  if (endpoint === 'resetPass') return resetPass(service, call, 'device')
  if (endpoint === 'resetPassByKey') return resetPass(service, call, 'identity')

  const registration = bearerOf(service, call)
  if (!registration) return json(401, { status: 401, message: 'The access token is missing, unknown or expired.' })
  if (!registration.scopes.includes(API_SCOPE)) return { status: 401, headers: {}, body: '' }
  if (registration.isForbidden) return invalidClient(403)
  if (registration.revoked) throw new Refusal('invalid_access_token_client_application')
  const [requestorId = '', parameter = ''] = parameters
  const requestor = readRequestor(service, requestorId, registration.requestorIds)
  // Read on demand, since the calls that a second screen makes need no device headers.
  const caller = (): Caller => ({
    requestor,
    clientId: registration.clientId,
    deviceId: readDeviceId(call),
    deviceInfo: readDeviceInfo(call),
    identities: endpoint.startsWith('partner') ? [] : readIdentities(service, call),
  })
  const provider = (): SandboxProvider => readProvider(service, requestor, parameter)

  switch (endpoint) {
    case 'configuration':
      return configuration(service, requestor)
    case 'sessions':
      return createSession(service, call, caller())
    case 'session':
      return describeSession(service, requestor, parameter)
    case 'resumeSession':
      return resumeSession(service, call, requestor, parameter)
    case 'profiles':
      return allProfiles(service, call, caller())
    case 'profile':
      return profileAtProvider(service, call, caller(), provider())
    case 'profileForCode': {
      const session = findSession(service, requestor, parameter)
      const chosen = session.provider && readProvider(service, requestor, session.provider.id)
      return profileAtProvider(service, call, session.caller, chosen)
    }
    case 'authorize':
    case 'preauthorize':
      return decide(service, call, caller(), provider(), endpoint, inDecision)
    case 'logout':
      return logout(service, call, caller(), provider())
    case 'partnerSession':
      return createPartnerSession(service, call, caller(), parameter)
    case 'partnerProfile':
      return createPartnerProfile(service, call, caller(), parameter)
  }
}

/** Acts on one call, synchronously. */
export function answerCall(service: Service, call: Call, route: Route, inDecision?: Refusal): HttpResponse {
  const answer = attempt(() => dispatch(service, call, route, inDecision))
  return answer instanceof Refusal ? errorAnswer(service, answer) : answer
}
