import { connect } from '../../adapters/pass/connection.ts'
import { describeDevice } from '../../adapters/pass/device-info.ts'
import { createService } from '../../adapters/pass/service.ts'
import type { DeviceInfo } from '../../adapters/pass/settings.ts'
import type { EntitlementService, TokenStore } from '../../machines/domain/ports.ts'
import type { Flow } from '../../machines/domain/types.ts'
import { createCredentialStore } from './device/stores.ts'
import { createSharedPacer } from './pacer.ts'
import type { Visit } from './visit.ts'

const MAX_USER_AGENT_LENGTH = 512

export const flowOf = ({ body, device }: Visit): Flow => body.flow ?? device.read().flow ?? 'redirect'

export const redirectUrlOf = ({ body, scope }: Visit): string => body.redirectUrl ?? scope.settings.defaultRedirectUrl

/** Whatever the device says of itself, its address is the one that the gateway saw. */
export function deviceInfoOf({ body, device, address, userAgent = '' }: Visit): DeviceInfo {
  return {
    ...describeDevice({
      userAgent: userAgent.slice(0, MAX_USER_AGENT_LENGTH),
      ...(body.deviceInfo ?? device.read().deviceInfo),
    }),
    connectionIp: address.ip,
    connectionPort: address.port?.toString(),
  }
}

/** The client's own adapter for Adobe, speaking for one device. Each call counts as the request's I/O. */
export function createDeviceService(visit: Visit, store: TokenStore, deviceInfo: DeviceInfo): EntitlementService {
  const { scope, device, requestorId, address, body } = visit
  const { baseUrl, softwareStatement, domainName, pacing, http, clock } = scope.settings
  const { track } = scope
  const flow = flowOf(visit)
  const connection = connect(
    {
      baseUrl,
      softwareStatement,
      domainName,
      flow,
      deviceInfo,
      redirectUrl: redirectUrlOf(visit),
      sso: { platformToken: body.platformToken, serviceToken: body.serviceToken },
      tempPassIdentity: body.tempPassIdentity,
      visitorId: body.visitorId,
      pacing,
      batchLimits: visit.batchLimits,
      pacer: createSharedPacer(scope, address.ip),
      http: (request) => http({ ...request, headers: { ...request.headers, 'X-Forwarded-For': address.ip } }),
      clock,
      onWrongClock() {},
    },
    createCredentialStore(device),
    scope.signal,
  )
  const service = createService(connection, requestorId, store)

  return {
    redirectUrl: service.redirectUrl,
    getProviders: (...given) => track(service.getProviders(...given)),
    createSession: (...given) => track(service.createSession(...given)),
    getProfiles: (...given) => track(service.getProfiles(...given)),
    getProfilesForCode: (...given) => track(service.getProfilesForCode(...given)),
    authorize: (...given) => track(service.authorize(...given)),
    preauthorize: (...given) => track(service.preauthorize(...given)),
    logout: (...given) => track(service.logout(...given)),
  }
}
