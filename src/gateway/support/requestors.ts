import type { StoreView } from '../../../machines/domain/records.ts'
import { createTokenStore } from '../device/stores.ts'
import type { Visit } from '../visit.ts'

/** A request about a whole device, and no one requestor. */
export type DeviceVisit = Omit<Visit, 'requestorId'>

/** What the machines would read, for each requestor that the device has used. Nothing here needs the provider list. */
export function viewsOf(visit: DeviceVisit): StoreView[] {
  const { scope, device, lists } = visit
  const used = device.read().records.map((record) => 'requestorId' in record && record.requestorId)
  return scope.settings.requestorIds
    .filter((requestorId) => used.includes(requestorId))
    .map((requestorId) => createTokenStore({ ...visit, requestorId }, lists(scope, requestorId, {})).read())
}
