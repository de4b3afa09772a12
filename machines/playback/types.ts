import type { ErrorInfo } from '../domain/errors.ts'
import type { Clock } from '../domain/platform.ts'
import type { Claim, ConcurrencyService, OtherStream, StreamMetadata } from '../domain/streams.ts'
import type { Authorization, Profile, Snapshot } from '../domain/types.ts'

/** Why a stream has ended, or may not start. */
export type PlaybackReason =
  'loggedOut' | 'passEnded' | 'endedByService' | 'providerRemoved' | 'takenOver' | 'streamLimit'

/** All that a player's UI needs to draw: plain, frozen data with no token in it. */
export interface PlaybackSnapshot {
  /** `authorizing` lasts from `play` until the player has started, and so includes a login. */
  readonly status: 'idle' | 'authorizing' | 'playing' | 'blocked' | 'ended' | 'failed'
  /** What the status is about. Only `idle` has none. */
  readonly resource?: string
  /** The stream on screen. It goes on while its successor is `authorizing` or `blocked`. */
  readonly playing?: string
  /** Why the play `failed`. While `playing`: why the play of `refused` did. */
  readonly error?: ErrorInfo
  readonly refused?: string
  /** On `blocked` and `ended`. */
  readonly reason?: PlaybackReason
  /** On `blocked`, the streams in the way. After `takenOver`, the one that took the place. */
  readonly streams?: readonly OtherStream[]
}

/** What the app's player is given beside the authorization. */
export interface StreamControls {
  /** Aborts when this stream must end. */
  signal: AbortSignal
  /** Reports that the stream has broken off. An `EntitlementError` is shown as it is, and all else as `stream_failed`. */
  fail(error?: unknown): void
}

/** All that the playback machines know of the world. */
export interface PlaybackPorts {
  clock: Clock
  getSignIn(): Snapshot
  /** Calls `onChange` on each change of the client's snapshot, until the returned function is called. */
  watchSignIn(onChange: () => void): () => void
  signInToPlay(resource: string, options: { signal: AbortSignal }): Promise<void>
  authorize(resource: string, options: { signal: AbortSignal }): Promise<Authorization>
  /** Also knows a sign-in that a login on the screen hides. */
  getProfile(): Promise<Profile>
  takeWaitingPlay(): Promise<string | null>
  /** Settles once the app's player shows the stream. */
  startPlayer(authorization: Authorization, controls: StreamControls): Promise<unknown>
  /** The app's metadata for each play of this resource. */
  metadataFor(resource: string): StreamMetadata
  concurrency?: ConcurrencyService
  /** No stream may play without a session. */
  needsSession: boolean
  /** Reports when the page is closed or put aside, and when Back restores it. */
  watchPage(onChange: (isOpen: boolean) => void): () => void
}

export interface WithPlaybackPorts {
  ports: PlaybackPorts
}

/** A play that has been asked for. */
export interface Play {
  resource: string
  metadata?: StreamMetadata
  /** The streams that it is to end. */
  terminationCodes?: readonly string[]
  /** The sign-in that it is asked for under, as last seen, and that subscriber's claim to a session. */
  profile?: Profile
  claim?: Claim
  /** The service has refused its sign-in once already. */
  isSecondTry?: boolean
}
