import type { Device } from './device/device.ts'
import type { CommonFields } from './http/schemas.ts'
import type { VisitScope } from './load/shared.ts'
import type { ProviderLists } from './provider-lists.ts'
import type { Peer } from './types.ts'

/** One request of a known device, once it has been let in. */
export interface Visit<Body extends CommonFields = CommonFields> {
  scope: VisitScope
  device: Device
  lists: ProviderLists
  /** What this instance has learnt of the most resources that Adobe takes in one request. */
  batchLimits: Map<string, number>
  requestorId: string
  /** The device's own, not a proxy's. It is not known when the support desk acts for the device. */
  address: Partial<Peer>
  userAgent?: string
  rokuToken?: string
  /** By the gateway's clock. */
  arrivedAt: number
  body: Body
  /** The app's redirect URL, if it is on no list. The body then has none. */
  unlistedRedirectUrl?: string
}
