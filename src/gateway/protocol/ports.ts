import { nanoid } from 'nanoid'
import { EntitlementError } from '../../../machines/domain/errors.ts'
import type { EntitlementService, Notice, Ports } from '../../../machines/domain/ports.ts'
import { createTokenStore } from '../device/stores.ts'
import { notAllowed } from '../refusal.ts'
import { createDeviceService, deviceInfoOf, flowOf } from '../service.ts'
import type { Visit } from '../visit.ts'
import { createMachineClock, type MachineClock } from './machine-clock.ts'

const POLL_INTERVAL_MS = 3000

export interface PortOptions {
  /** Goes on with an empty provider list where there is no stored one, and does not ask Adobe for it. */
  withoutList?: boolean
  /** The machines' timers run, so a question about a code is a poll. A login that takes a code over needs the truth. */
  runsTimers?: boolean
}

export type RequestPorts = Ports & { clock: MachineClock }

/** A poll that comes too soon after the last, on any instance, hears that the login is still pending. */
const withSpacedPolls = ({ scope, device, requestorId }: Visit, service: EntitlementService): EntitlementService => ({
  ...service,
  async getProfilesForCode(...given) {
    const [key, holder] = [`${device.key}:poll:${requestorId}`, nanoid()]
    if (await scope.store.lease(key, holder, POLL_INTERVAL_MS)) return []
    // The interval counts from the answer, since pacing may have held the poll back.
    return service.getProfilesForCode(...given).finally(() => scope.store.lease(key, holder, POLL_INTERVAL_MS))
  },
})

/** The service hears the default redirect URL in place of an unlisted one, and no page opens with that. */
const withoutPages = (unlistedUrl: string, service: EntitlementService): EntitlementService => ({
  ...service,
  redirectUrl: async () => unlistedUrl,
  async createSession(...given) {
    const session = await service.createSession(...given)
    if (!session.needsLogin) return session
    const refusal = notAllowed('The redirect URL', 'redirectUrls').toJSON()
    throw new EntitlementError(refusal.code, refusal.message, refusal)
  },
})

/** All that the machines see of the world, for one request. */
export function createPorts(visit: Visit, options: PortOptions, notify: (notice: Notice) => void): RequestPorts {
  const { scope, lists, requestorId, body, unlistedRedirectUrl } = visit
  const flow = flowOf(visit)
  const deviceInfo = deviceInfoOf(visit)
  const list = lists(scope, requestorId, deviceInfo)
  const readOrEmpty: typeof list.read = () => list.read() ?? { fetchedAt: 0, providers: [] }
  const store = createTokenStore(visit, options.withoutList ? { ...list, read: readOrEmpty } : list)
  let service = createDeviceService(visit, store, deviceInfo)
  if (options.runsTimers && flow === 'second-screen') service = withSpacedPolls(visit, service)
  if (unlistedRedirectUrl) service = withoutPages(unlistedRedirectUrl, service)
  return {
    requestorId,
    flow,
    pollIntervalMs: POLL_INTERVAL_MS,
    preauthorizationBatchSize: scope.settings.preauthorizationBatchSize,
    hasSsoIdentity: !!(body.platformToken || body.serviceToken),
    hasLegacyStores: false,
    service,
    store,
    permits: new Map(),
    clock: createMachineClock(scope),
    notify,
  }
}
