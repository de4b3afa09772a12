import type { StateValue } from 'xstate'
import type { Bookmark } from '../../../machines/domain/bookmark.ts'
import type { Notice, Ports } from '../../../machines/domain/ports.ts'
import type { Snapshot } from '../../../machines/domain/types.ts'
import type { Answer, Next } from './answer.ts'

/** The play that goes on after a login. One with no resource is in the store, from before the app's launch. */
export interface WaitingPlay {
  resource?: string
  /** How often it has asked the service. */
  requests?: number
}

/** Where a request finds the device's screen. */
export interface Start {
  /** Absent at a launch. */
  bookmarkFor?(ports: Ports): Bookmark
  /** Whether the app has a login on its screen, and how many logouts it knows of. */
  logoutsAtLogin?: number
  play?: WaitingPlay
  /** The same for a request that is sent again. */
  key?: string
  /** A code that a launch shows again is asked about at once. */
  isEager?: boolean
  /** Whether a permitted play may leave the screen as it is, and so needs no other machine. */
  isCurrent(ports: Ports): boolean
}

/** Where a request leaves the machines. */
export interface Rest extends Pick<Answer, 'signedInBehind' | 'redirectUrl'> {
  snapshot: Snapshot
  bookmark: Bookmark
  timerInMs?: number
  /** What the machines wait for Apple's framework to say. */
  question?: Next
  /** The play of this request, if it waits for the login. */
  play?: WaitingPlay
  /** The sign-in holds a play that nobody has resumed. */
  hasStoredPlay: boolean
  states: Record<string, StateValue>
}

/** What came of a request, before it is put in the words of either protocol. */
export interface Outcome extends Pick<Answer, 'result' | 'error' | 'resource' | 'keepForMs' | 'callbacks'> {
  notices: Notice[]
  /** Absent when the machines could not start, and after a play that needed only its own. */
  rest?: Rest
  /** The machines could not start. */
  hasFailed?: boolean
  /** The same key must not be taken for this request again. */
  hasReceipt?: boolean
}
