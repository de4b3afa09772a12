import type { DeviceInfo, Supplied } from '../../adapters/pass/settings.ts'
import type { Clock, HttpAdapter, StorageAdapter } from '../../machines/domain/platform.ts'
import type { Flow } from '../../machines/domain/types.ts'
import type { AccessEnabler, AccessEnablerOptions, EntitlementDelegate } from '../client/types.ts'

/** The options of `connectAccessEnabler`. All but `gatewayUrl` mean what they mean to `createAccessEnabler`. */
export interface RemoteOptions {
  /** Where the gateway is mounted: an HTTPS URL, HTTP on loopback, or a path on the page's own site. */
  gatewayUrl: string
  /** `redirect` (phone, web) by default, or `second-screen` (TV). */
  flow?: Flow
  /** One of the gateway's `redirectUrls`. The page's URL by default in the redirect flow, else the gateway's first. */
  redirectUrl?: Supplied<string>
  /** The time between a TV's polls: 3000 by default, and never less. */
  pollIntervalMs?: number
  /** A stable id for a new device. It counts only where the gateway has `acceptDeviceIds`. */
  deviceId?: AccessEnablerOptions['deviceId']
  /** Added to what the gateway reads from the user agent. */
  deviceInfo?: DeviceInfo
  /** Identities by which the service may know the viewer from another app. */
  sso?: { platformToken?: Supplied<string>; serviceToken?: Supplied<string> }
  /** Who is using a promotional TempPass, such as `{ email: hashedAddress }`. */
  tempPassIdentity?: Supplied<Record<string, string>>
  /** The Experience Cloud ID, for Adobe's analytics. */
  visitorId?: Supplied<string>
  /** Sets `useSVC` on navigation, for apps that open the system browser sheet. */
  handleSVC?: boolean
  delegate?: EntitlementDelegate
  /** Keeps the device's secret, its last sign-in and an owed logout: `localStorage` by default, else memory. */
  storage?: StorageAdapter
  /** `XMLHttpRequest` by default, else `fetch`. */
  http?: HttpAdapter
  /** System time by default. */
  clock?: Clock
  /** Hears each step of the device's chart, in the shape of XState's inspection events. */
  inspect?: AccessEnablerOptions['inspect']
}

/** The client, served by a gateway. It has no `actor`, since the machines run on the server. */
export type RemoteAccessEnabler = Omit<AccessEnabler, 'actor'>
