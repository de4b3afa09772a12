// What the demo's server and its pages agree on.

export const REQUESTOR_ID = 'EXAMPLE'

export const PATHS = {
  home: '/',
  activate: '/activate',
  /** Where the TV's logins end, on the phone. */
  activated: '/activated',
  /** Where the phone app's own logins and logouts end. */
  returned: '/returned',
  settings: '/demo/settings',
  faults: '/demo/faults',
  stream: '/demo/stream',
} as const

export const FAULT_NAMES = ['offline', 'slow', 'throttled', 'expired', 'denied', 'lagging', 'limited'] as const

export type FaultName = (typeof FAULT_NAMES)[number]

/** Which switches are on. */
export type Faults = Record<FaultName, boolean>

export interface Settings {
  softwareStatement: string
  /** For Concurrency Monitoring. */
  applicationId: string
  /** Differs at each start. A new sandbox knows nothing of what the pages stored for the last one. */
  runId: string
  faults: Faults
}
