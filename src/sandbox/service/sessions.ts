import { Buffer } from 'node:buffer'
import type { HttpResponse } from '../../../machines/domain/platform.ts'
import type { Requestor, SandboxProvider } from '../world.ts'
import { Refusal } from './errors.ts'
import { readDomain, readProvider, readRedirectUrl } from './inputs.ts'
import { isShared } from './profile-store.ts'
import { usableProfile } from './profiles.ts'
import { degradationOf, remember, type Caller, type Service, type Session } from './state.ts'
import { apiPath, formBody, json, type Call } from './wire.ts'

type Parameters = Pick<Session, 'provider' | 'domainName' | 'redirectUrl'>

const CODE = /^[A-Z0-9]{7}$/
/** No pair of these is easily confused on a TV. */
const CODE_ALPHABET = 'ABCDEFGHJKLMNPQRSTUVWXYZ23456789'

function newCode(service: Service): string {
  const bytes = Buffer.from(service.newId().replaceAll('-', ''), 'hex').subarray(0, 7)
  const code = Array.from(bytes, (byte) => CODE_ALPHABET[byte % CODE_ALPHABET.length]).join('')
  return service.sessions.has(code) ? newCode(service) : code
}

/** Only the parameters that were given, each checked. */
export function readParameters(service: Service, call: Call, requestor: Requestor): Parameters {
  const form = formBody(call)
  if (!form) throw new Refusal('invalid_parameter_mvpd', 'Send Content-Type: application/x-www-form-urlencoded.')
  const [mvpd, domainName, redirectUrl] = [form.get('mvpd'), form.get('domainName'), form.get('redirectUrl')]
  return {
    ...(mvpd && { provider: readProvider(service, requestor, mvpd) }),
    ...(domainName && { domainName: readDomain(requestor, domainName) }),
    ...(redirectUrl && { redirectUrl: readRedirectUrl(redirectUrl) }),
  }
}

/** Adobe's sample calls the missing `domainName` "domain". */
export const missingFrom = ({ provider, domainName, redirectUrl }: Parameters): string[] =>
  Object.entries({ mvpd: provider, domain: domainName, redirectUrl }).flatMap(([name, value]) => (value ? [] : [name]))

export const isCurrent = (service: Service, session: Session): boolean =>
  (session.state === 'open' || session.state === 'used') && service.clock.now() < session.expiresAt

/** A session that can still be polled. One whose login is done is found too. */
export function findSession(service: Service, requestor: Requestor, code: string): Session {
  if (!CODE.test(code)) throw new Refusal('invalid_parameter_code')
  const session = service.sessions.get(code)
  if (session?.caller.requestor === requestor && isCurrent(service, session)) return session
  throw new Refusal('invalid_authentication_session')
}

function findOpenSession(service: Service, requestor: Requestor, code: string): Session {
  const session = findSession(service, requestor, code)
  if (session.state === 'used') throw new Refusal('invalid_authentication_session', 'The code has been used.')
  return session
}

export function openSession(service: Service, caller: Caller, parameters: Parameters): Session {
  const now = service.clock.now()
  const session: Session = {
    ...parameters,
    code: newCode(service),
    sessionId: service.newId(),
    caller,
    notBefore: now,
    expiresAt: now + service.world.lifetimes.code,
    state: 'open',
  }
  const earlier = service.latestSessionOfDevice.get(caller.deviceId)
  if (earlier && isCurrent(service, earlier)) earlier.state = 'replaced'
  remember(service.latestSessionOfDevice, caller.deviceId, session)
  remember(service.sessions, session.code, session)
  return session
}

/** Why this caller needs no login at this provider, if it needs none. */
export function reasonToSkipLogin(
  service: Service,
  caller: Caller,
  provider: SandboxProvider,
  call?: Call,
): string | undefined {
  if (provider.tempPass) return 'temporary'
  const profile = usableProfile(service, call, caller, provider)
  if (profile) return isShared(profile) ? 'authenticatedSSO' : 'authenticated'
  return degradationOf(service, caller, provider) === 'AuthNAll' ? 'degraded' : undefined
}

export function authorizeAnswer(
  service: Service,
  caller: Caller,
  provider?: SandboxProvider,
  call?: Call,
): HttpResponse | undefined {
  const reasonType = provider && reasonToSkipLogin(service, caller, provider, call)
  if (!reasonType) return undefined
  return json(200, {
    actionName: 'authorize',
    actionType: 'direct',
    reasonType,
    url: apiPath(caller.requestor.id, 'decisions', 'authorize', provider.id),
    sessionId: service.newId(),
    mvpd: provider.id,
    serviceProvider: caller.requestor.id,
  })
}

export function loginAnswer(session: Session, whenIncomplete: 'resume' | 'retry', reasonType = 'none'): HttpResponse {
  const { code, sessionId } = session
  const serviceProvider = session.caller.requestor.id
  const missingParameters = missingFrom(session)
  const next = missingParameters.length
    ? {
        actionName: whenIncomplete,
        actionType: 'direct',
        url: apiPath(serviceProvider, 'sessions', code),
        missingParameters,
      }
    : { actionName: 'authenticate', actionType: 'interactive', url: apiPath('authenticate', serviceProvider, code) }
  return json(200, {
    ...next,
    reasonType,
    code,
    sessionId,
    mvpd: session.provider?.id,
    serviceProvider,
    ...validity(session),
  })
}

/** Sessions alone give their instants as strings. */
const validity = (session: Session): object => ({
  notBefore: String(session.notBefore),
  notAfter: String(session.expiresAt),
})

export function createSession(service: Service, call: Call, caller: Caller): HttpResponse {
  const parameters = readParameters(service, call, caller.requestor)
  return (
    authorizeAnswer(service, caller, parameters.provider) ??
    loginAnswer(openSession(service, caller, parameters), 'resume')
  )
}

/** Whoever resumes a session, the login is for the device that opened it. */
export function resumeSession(service: Service, call: Call, requestor: Requestor, code: string): HttpResponse {
  const session = Object.assign(findOpenSession(service, requestor, code), readParameters(service, call, requestor))
  return authorizeAnswer(service, session.caller, session.provider) ?? loginAnswer(session, 'retry')
}

export function describeSession(service: Service, requestor: Requestor, code: string): HttpResponse {
  const session = findOpenSession(service, requestor, code)
  const { provider, domainName, redirectUrl, caller } = session
  const missing = missingFrom(session)
  return json(200, {
    existingParameters: { mvpd: provider?.id, domainName, redirectUrl, serviceProvider: requestor.id },
    missingParameters: missing.length ? missing : undefined,
    device: { type: 'Unknown', model: caller.deviceInfo.model, operatingSystem: { name: caller.deviceInfo.osName } },
    ...validity(session),
  })
}
