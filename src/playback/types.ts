import type { Clock, HttpAdapter } from '../../machines/domain/platform.ts'
import type { OtherStream, StreamMetadata } from '../../machines/domain/streams.ts'
import type { Authorization } from '../../machines/domain/types.ts'
import type { PlaybackSnapshot, StreamControls } from '../../machines/playback/types.ts'
import type { AccessEnabler, ConnectionOptions } from '../client/types.ts'

/** What playback needs of a client. Both clients have it. */
export type PlaybackClient = Pick<
  AccessEnabler,
  'signInToPlay' | 'checkAuthentication' | 'checkAuthorization' | 'takeWaitingPlay' | 'getSnapshot' | 'subscribe'
>

/** How to reach Adobe's Concurrency Monitoring. */
export interface ConcurrencyOptions {
  /** The service's origin: HTTPS, or HTTP on loopback. See `CONCURRENCY_ENVIRONMENTS`. */
  baseUrl: string
  /** The id that Adobe gave this app. */
  applicationId: string
  /** For each play, beneath what `play` is given. A play that is resumed on a new page has only this. */
  metadata?: StreamMetadata | ((resource: string) => StreamMetadata)
  /** With `true`, an outage of the service bars and stops streams. By default it does neither. */
  required?: boolean
  /** `fetch` by default, else `XMLHttpRequest`. It is also given the method `DELETE`. */
  http?: HttpAdapter
}

/** The options of `createPlayback`. */
export interface PlaybackOptions {
  /**
   * Starts the app's player, and stops it when `signal` aborts. The status is `playing` once what it returns has
   * resolved, and `failed` if it rejects.
   */
  onAuthorization(authorization: Authorization, controls: StreamControls): unknown
  concurrency?: ConcurrencyOptions
  /** System time by default. Give it the client's. */
  clock?: Clock
  /** XState's inspection hook. */
  inspect?: ConnectionOptions['inspect']
}

/** What is playing. Its methods work detached from it, and each outcome shows in the snapshot. */
export interface Playback {
  /** Signs in if need be, and starts the stream. The latest play wins; the stream on screen lasts until it is permitted. */
  play(resource: string, metadata?: StreamMetadata): void
  /** Like `play`, for a page that plays as it loads. It does not open again a login that the viewer has come back from. */
  autoplay(resource: string, metadata?: StreamMetadata): void
  /** Ends the stream, and drops the play that waits. A login stays on screen. */
  stop(): void
  /** While `blocked`: ends these streams, or all in the snapshot, and plays. */
  takeOver(streams?: readonly OtherStream[]): void
  /** Stops for good, and lets go of the client, which goes on. */
  dispose(): void
  /** The same object until something in it changes. */
  getSnapshot(): PlaybackSnapshot
  /** Calls `listener` at once and on each change, until the returned function is called. */
  subscribe(listener: (snapshot: PlaybackSnapshot) => void): () => void
}
