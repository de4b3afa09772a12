import { createAppleService, type AppleBridge } from '../../adapters/pass/apple.ts'
import { connect, type Connection } from '../../adapters/pass/connection.ts'
import { base64 } from '../../adapters/pass/encoding.ts'
import { createService } from '../../adapters/pass/service.ts'
import type { DeviceInfo, PassSettings } from '../../adapters/pass/settings.ts'
import { required } from '../../machines/chart-parts.ts'
import type { HttpAdapter } from '../../machines/domain/platform.ts'
import type { EntitlementService, PartnerService, TokenStore } from '../../machines/domain/ports.ts'
import type { Flow } from '../../machines/domain/types.ts'
import { createCredentialStore } from './device/stores.ts'
import { createSharedPacer, type Purpose } from './load/pacer.ts'
import type { SharedList } from './provider-lists.ts'
import { userAgentOf } from './service/device-info.ts'
import { platformOf } from './service/platforms.ts'
import { createSupervisor } from './service/supervisor.ts'
import type { Visit } from './visit.ts'

const NO_APPLE_ANSWER = "The request lacks Apple's answer. A sign-in from Apple needs appleStatus on each request."

export const flowOf = ({ body, device }: Visit): Flow => body.flow ?? device.read().flow ?? 'redirect'

export const redirectUrlOf = ({ body, scope }: Visit): string => body.redirectUrl ?? scope.settings.defaultRedirectUrl

interface Parts {
  store: TokenStore
  list: SharedList
  deviceInfo: DeviceInfo
  /** A question about a code is a poll, and not a step of a login. */
  isPolling: boolean
  /** For an app that uses Apple's single sign-on. */
  bridge?: AppleBridge
}

type Identities = Pick<PassSettings, 'sso' | 'tempPassIdentity' | 'visitorId'>

const identitiesOf = ({
  body: { platformToken, serviceToken, tempPassIdentity, visitorId },
  rokuToken,
}: Visit): Identities => ({
  sso: { platformToken, serviceToken, rokuToken },
  tempPassIdentity,
  visitorId,
})

/** Each request names the device, but that for the provider list, which names only its platform. */
const speakingFor =
  ({ scope, address }: Visit, deviceInfo: DeviceInfo): HttpAdapter =>
  (request) => {
    const headers = {
      ...request.headers,
      ...(address.ip && { 'X-Forwarded-For': address.ip }),
      'User-Agent': userAgentOf(deviceInfo),
    }
    if (!/\/api\/v2\/[^/]+\/configuration$/.test(request.url)) return scope.settings.http({ ...request, headers })
    const { connectionIp, connectionPort } = deviceInfo
    const platform = { ...platformOf(deviceInfo).deviceInfo, connectionIp, connectionPort }
    const ofPlatform = { 'X-Device-Info': base64(JSON.stringify(platform)), 'User-Agent': userAgentOf(platform) }
    return scope.settings.http({ ...request, headers: { ...headers, ...ofPlatform } })
  }

/** The client's own adapter for Adobe, speaking for one device. */
export function connectFor(
  visit: Visit,
  deviceInfo: DeviceInfo,
  purpose: Purpose,
  own?: Partial<PassSettings>,
): Connection {
  const { scope, device, requestorId } = visit
  const { baseUrl, statementFor, domainName, pacing, clock } = scope.settings
  const softwareStatement = required(statementFor(requestorId))
  const settings: PassSettings = {
    baseUrl,
    softwareStatement,
    domainName,
    flow: flowOf(visit),
    deviceInfo,
    redirectUrl: redirectUrlOf(visit),
    pacing,
    batchLimits: visit.batchLimits,
    pacer: createSharedPacer(scope, device.key, purpose),
    supervisor: createSupervisor(visit, softwareStatement),
    http: speakingFor(visit, deviceInfo),
    clock,
    onWrongClock() {},
    ...own,
  }
  return connect(settings, createCredentialStore(visit), scope.signal)
}

/** The service as the machines call it. Each call counts as the request's I/O. */
export function createDeviceService(
  visit: Visit,
  { store, list, deviceInfo, isPolling, bridge }: Parts,
): EntitlementService & { partner?: PartnerService } {
  const { scope, requestorId } = visit
  const { track } = scope
  const redirectUrl = redirectUrlOf(visit)
  const apple =
    bridge &&
    createAppleService(
      bridge,
      connectFor(visit, deviceInfo, 'login', identitiesOf(visit)),
      requestorId,
      store,
      NO_APPLE_ANSWER,
    )
  const open = (purpose: Purpose, identities?: Identities): EntitlementService =>
    createService(connectFor(visit, deviceInfo, purpose, identities), requestorId, store, apple?.partnerHeaders)

  const opened: Partial<Record<Purpose, EntitlementService>> = {}
  const to = (purpose: Purpose): EntitlementService => (opened[purpose] ??= open(purpose, identitiesOf(visit)))

  return {
    partner: apple && {
      ...apple.partner,
      createSession: (...given) => track(apple.partner.createSession(...given)),
      createProfile: (...given) => track(apple.partner.createProfile(...given)),
    },
    redirectUrl: async () => redirectUrl,
    // A connection cuts its device's identities out of each answer. The list is everybody's, so this one knows none.
    getProviders: (signal) => track(list.fetch((own) => open('login').getProviders(own), signal)),
    createSession: (...given) => track(to('login').createSession(...given)),
    checkSession: (...given) => track(to('login').checkSession(...given)),
    getProfiles: (...given) => track(to('login').getProfiles(...given)),
    getProfilesForCode: (...given) => track(to(isPolling ? 'poll' : 'login').getProfilesForCode(...given)),
    authorize: (...given) => track(to('play').authorize(...given)),
    preauthorize: (...given) => track(to('guide').preauthorize(...given)),
    logout: (...given) => track(to('login').logout(...given)),
  }
}
