/** How far apart the turns of one queue are, and how long a caller will wait for one. */
export interface TurnRule {
  intervalMs: number
  /** How much earlier than its place in the queue a turn may be taken. This is what allows a burst. */
  burstMs: number
  maxWaitMs: number
}

/** The outcome of a compare-and-set. */
export type Swap = { swapped: true } | { swapped: false; current: string | null }

/**
 * What the instances of a gateway share. Each method is atomic, touches one key, and rejects when the store cannot be
 * reached. Durations are whole milliseconds by the store's own clock, so the instances' clocks need not agree.
 */
export interface GatewayStore {
  /** What `swap` wrote, or the holder of a lease. */
  get(key: string): Promise<string | null>
  /** Writes `value` only if the key holds `expected`, which is `null` for a key that does not exist. */
  swap(key: string, expected: string | null, value: string, ttlMs: number): Promise<Swap>
  /**
   * Gives the key to `holder` for `ttlMs` from now, and resolves to 0. A `ttlMs` of 0 frees it. If another holder has
   * the key, nothing changes, and it resolves to the time that this one has left.
   */
  lease(key: string, holder: string, ttlMs: number): Promise<number>
  /** Resolves to the wait for the queue's next turn, and books that turn unless the wait is over `maxWaitMs`. */
  bookTurn(key: string, rule: TurnRule): Promise<number>
  /** Makes the queue end no sooner than `ms` from now. */
  delayTurns(key: string, ms: number): Promise<void>
  /** For a store in shards: resolves once each has taken a write, under a short-lived key that begins with `key`. */
  checkHealth?(key: string): Promise<void>
}
