import { EntitlementError } from '../../../machines/domain/errors.ts'
import { loginsIn } from '../../../machines/domain/logins.ts'
import type { EntitlementService, Notice, Ports } from '../../../machines/domain/ports.ts'
import { createTokenStore } from '../device/stores.ts'
import { POLL_INTERVAL_MS, withSpacedPolls } from '../load/polls.ts'
import { notAllowed } from '../refusal.ts'
import { createDeviceService, flowOf } from '../service.ts'
import { deviceInfoOf } from '../service/device-info.ts'
import type { Visit } from '../visit.ts'
import { appleSideOf, type AppleSide } from './apple.ts'
import { createMachineClock, type MachineClock } from './machine-clock.ts'

export interface PortOptions {
  /** Goes on with an empty provider list where there is no stored one, and does not ask Adobe for it. */
  withoutList?: boolean
  /** The machines' timers run, so a question about a code is a poll. A login that takes a code over needs the truth. */
  runsTimers?: boolean
}

export type RequestPorts = Ports & { clock: MachineClock; apple?: AppleSide }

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
  // A question about a login that nobody waits for is a launch's only one, and no poll.
  const isAwaited = loginsIn(visit.device.read().records, requestorId).some((login) => !login.isInBackground)
  const isPolling = !!options.runsTimers && flow === 'second-screen' && isAwaited
  const apple = appleSideOf(visit)
  const { partner, ...plain } = createDeviceService(visit, {
    store,
    list,
    deviceInfo,
    isPolling,
    bridge: apple?.bridge,
  })
  let service: EntitlementService = plain
  if (isPolling) service = withSpacedPolls(visit, service)
  if (unlistedRedirectUrl) service = withoutPages(unlistedRedirectUrl, service)
  return {
    requestorId,
    flow,
    pollIntervalMs: POLL_INTERVAL_MS,
    preauthorizationBatchSize: scope.settings.preauthorizationBatchSize,
    hasSsoIdentity: !!(body.platformToken || body.serviceToken || visit.rokuToken),
    hasLegacyStores: false,
    service,
    apple,
    partner: partner && apple?.adapt(partner),
    store,
    permits: new Map(),
    clock: createMachineClock(scope),
    notify,
  }
}
