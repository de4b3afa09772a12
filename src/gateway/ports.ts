import type { Notice, Ports } from '../../machines/domain/ports.ts'
import { createTokenStore } from './device/stores.ts'
import { createMachineClock, type MachineClock } from './machine-clock.ts'
import { createDeviceService, deviceInfoOf, flowOf, POLL_INTERVAL_MS } from './service.ts'
import type { Visit } from './visit.ts'

export interface PortOptions {
  host: NonNullable<Ports['host']>
  /** Goes on with an empty provider list where there is no stored one, and does not ask Adobe for it. */
  withoutList?: boolean
}

/** All that the machines see of the world, for one request. */
export function createPorts(
  visit: Visit,
  { host, withoutList }: PortOptions,
  notify: (notice: Notice) => void,
): Ports & { clock: MachineClock } {
  const { scope, lists, requestorId, body } = visit
  const deviceInfo = deviceInfoOf(visit)
  const list = lists(scope, requestorId, deviceInfo)
  const readOrEmpty: typeof list.read = () => list.read() ?? { fetchedAt: 0, providers: [] }
  const store = createTokenStore(visit, withoutList ? { ...list, read: readOrEmpty } : list)
  return {
    requestorId,
    flow: flowOf(visit),
    pollIntervalMs: POLL_INTERVAL_MS,
    preauthorizationBatchSize: scope.settings.preauthorizationBatchSize,
    hasSsoIdentity: !!(body.platformToken || body.serviceToken),
    hasLegacyStores: false,
    host,
    service: createDeviceService(visit, store, deviceInfo, host),
    store,
    permits: new Map(),
    clock: createMachineClock(scope),
    notify,
  }
}
