/** The record of media tokens that were already accepted. Servers that share one accept each token once between them. */
export interface UsedTokens {
  /**
   * Records `id` and answers `true`, or answers `false` if it was already there, in one atomic step such as Redis's
   * `SET NX`. The record must last until `expiresAt`. Both instants are epoch milliseconds.
   */
  claim(id: string, expiresAt: number, now: number): boolean | Promise<boolean>
}

/** How far apart the clocks of the issuer and of the verifying servers may be. */
export const CLOCK_TOLERANCE_MS = 5 * 60_000

const SWEEP_INTERVAL_MS = 60_000

/** A record of used tokens for one process. It forgets expired tokens as new ones arrive, and starts no timer. */
export function memoryUsedTokens(): UsedTokens {
  const expiries = new Map<string, number>()
  let sweptAt = -Infinity
  return {
    claim(id, expiresAt, now) {
      if (Math.abs(now - sweptAt) >= SWEEP_INTERVAL_MS) {
        sweptAt = now
        for (const [usedId, expiry] of expiries) if (expiry <= now) expiries.delete(usedId)
      }
      if (expiries.has(id)) return false
      expiries.set(id, expiresAt)
      return true
    },
  }
}

const DEFAULT_RECORD = Symbol.for('tve-enabler.usedTokens')

/**
 * The one record of this process. It hangs on the global object because an app may load this module twice, as ESM and
 * as CommonJS or in two bundles, and a record for each would accept every token twice.
 */
export function defaultUsedTokens(): UsedTokens {
  const shared: typeof globalThis & { [DEFAULT_RECORD]?: UsedTokens } = globalThis
  return (shared[DEFAULT_RECORD] ??= memoryUsedTokens())
}
