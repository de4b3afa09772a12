import type { StateValue } from 'xstate'
import type { ErrorInfo } from '../../../machines/domain/errors.ts'
import type { Advisory, Wait } from '../../../machines/domain/ports.ts'
import type { Profile, Snapshot } from '../../../machines/domain/types.ts'
import type { EntitlementDelegate } from '../../client/types.ts'

/** One of AccessEnabler's callbacks, with its arguments. */
export type Callback = [name: keyof EntitlementDelegate, ...values: unknown[]]

/** What the app sends by itself, with its `state` added to the body. */
export interface Next {
  route: string
  body: Record<string, unknown>
  afterMs: number
  /** On the route `apple`: what to ask Apple's framework first, for the step that the body names. */
  ask?: { providerIds?: readonly string[]; request?: string; attributeNames?: readonly string[] }
}

/** Something that happened while the request was served. A picker's providers are those of the snapshot. */
export type SentNotice =
  | { type: 'picker.needed' }
  | { type: 'navigation.needed'; url: string; purpose: 'login' | 'logout' }
  | { type: 'code.issued'; login: { code: string; url?: string; expiresAt: number } }
  | { type: 'signIn.known'; profile?: Profile; error?: ErrorInfo }
  | { type: 'wait.ended'; wait: Wait; error?: ErrorInfo }
  | { type: 'logout.refused'; error: ErrorInfo }
  | { type: 'advisory'; id: Advisory; error?: ErrorInfo }
  | { type: 'partner.fellBack'; id: string; message: string; error?: ErrorInfo }

/** The body of each answer to a device. With neither `result` nor `error`, the call waits for the viewer. */
export interface Answer<Result = unknown> {
  /** The time by the clock that each `expiresAt` follows. */
  now?: number
  result?: Result
  error?: ErrorInfo
  /** For the app's next request. It comes with a `snapshot`, and only when the app has something to draw or to do. */
  state?: string
  snapshot?: Snapshot
  next?: Next
  /** With a launch that shows a code again, and with each login for `notices`: the sign-in that stays if that login is cancelled. */
  signedInBehind?: Snapshot & { status: 'signedIn' }
  /** With a provider's page: the URL on which that page ends. */
  redirectUrl?: string
  /** With a resumed play: its resource, also when there is no permit to name it. */
  resource?: string
  /** With a guide: for how long each permit may be shown again without asking, in the order of `result`. */
  keepForMs?: number[]
  notices?: SentNotice[]
  /** The state of each machine that is left running, by its id. */
  states?: Record<string, StateValue>
  callbacks?: Callback[]
  /** For a request with no `state`: when the machines next have something to do. */
  askAgainInMs?: number
}
