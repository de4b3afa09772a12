import type { ErrorInfo } from '../../machines/domain/errors.ts'
import type { Snapshot } from '../../machines/domain/types.ts'
import type { EntitlementDelegate } from '../client/types.ts'

/** One of AccessEnabler's callbacks, with its arguments. */
export type Callback = [name: keyof EntitlementDelegate, ...values: unknown[]]

/** The body of each answer to a device. With neither `result` nor `error`, the call waits for the viewer. */
export interface Answer<Result = unknown> {
  /** The time by the clock that each `expiresAt` follows. */
  now?: number
  result?: Result
  error?: ErrorInfo
  /** Absent from a refusal, and from a permitted play that left the sign-in as it was. */
  snapshot?: Snapshot
  /** With a launch that shows a code again: the sign-in that stays if that login is cancelled. */
  signedInBehind?: Snapshot & { status: 'signedIn' }
  /** When the machines next have something to do: a poll, another check or an expiry. */
  askAgainInMs?: number
  /** With a provider's logout page: the URL on which that page ends. */
  redirectUrl?: string
  /** With a guide: for how long each permit may be shown again without asking, in the order of `result`. */
  keepForMs?: number[]
  callbacks?: Callback[]
}
