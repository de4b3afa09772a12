import type { ErrorInfo } from './errors.ts'
import type { Profile } from './types.ts'

// The words of Concurrency Monitoring, which limits how many streams one subscription plays at once.

/** Facts about a stream, such as `channel` and `deviceName`. The policy may need some, and other devices see them. */
export type StreamMetadata = Readonly<Record<string, string | number | boolean | undefined>>

/** A stream of the same subscription on another device. Its text comes from that device. */
export interface OtherStream {
  /** What `takeOver` ends it by. The stream that took this one's place has none. */
  readonly terminationCode?: string
  readonly deviceName?: string
  readonly applicationName?: string
  readonly channel?: string
  /** Epoch milliseconds, by the service's clock. */
  readonly startedAt?: number
  readonly metadata: Readonly<Record<string, string>>
}

export interface Subscriber {
  providerId: string
  userId: string
}

/** What a session is asked for with. Most metadata cannot change, so another claim is another session. */
export interface Claim {
  subscriber: Subscriber
  resource: string
  metadata: StreamMetadata
}

/** What the service says of a session that is asked for or kept alive. */
export type Verdict =
  | { kind: 'granted'; sessionId: string; lifetimeMs: number }
  /** `strays` end the sessions in the way that this same player has lost track of. */
  | { kind: 'blocked'; streams: OtherStream[]; strays: string[] }
  | { kind: 'takenOver'; streams: OtherStream[] }
  | { kind: 'lapsed' }

/** A call that failed. With `pauseMs`, nothing may be sent for that long. */
export interface StreamFailure extends ErrorInfo {
  readonly pauseMs?: number
}

/** One player's view of the service. Each call rejects with a `StreamFailure`. */
export interface ConcurrencyService {
  open(claim: Claim, terminationCodes: readonly string[], signal: AbortSignal): Promise<Verdict>
  renew(subscriber: Subscriber, sessionId: string, signal: AbortSignal): Promise<Verdict>
  close(subscriber: Subscriber, sessionId: string, signal: AbortSignal): Promise<void>
  /** Ends each session that this player has opened for the subscriber, but the one that it holds. */
  closeStrays(subscriber: Subscriber, heldSessionId: string | undefined, signal: AbortSignal): Promise<void>
}

/** Adobe names a subscriber by `upstreamUserID`. Passes and degraded access have only a `userID`. */
export function subscriberOf({ providerId, attributes }: Profile): Subscriber | undefined {
  const id = [attributes.upstreamUserID, attributes.userID].find(
    (attribute) => attribute?.value && attribute.state !== 'enc' && typeof attribute.value !== 'object',
  )
  return id && { providerId, userId: String(id.value) }
}
