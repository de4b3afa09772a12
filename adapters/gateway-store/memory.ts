import type { Clock } from '../../machines/domain/platform.ts'
import { systemClock } from '../system-clock.ts'
import type { GatewayStore } from './port.ts'

const FIRST_SWEEP_AT_KEYS = 1000

/** A store for one process, for trying a gateway out and for tests. A restart forgets every device. */
export function memoryGatewayStore({ clock = systemClock }: { clock?: Clock } = {}): GatewayStore {
  const entries = new Map<string, { value: string; expiresAt: number }>()
  let sweepAtKeys = FIRST_SWEEP_AT_KEYS

  const timeLeft = (key: string): number => Math.max((entries.get(key)?.expiresAt ?? -Infinity) - clock.now(), 0)
  const read = (key: string): string | null => (timeLeft(key) && entries.get(key)?.value) || null

  /** Expired keys go each time the map has doubled, which needs no timer. */
  function write(key: string, value: string, ttlMs: number): void {
    entries.set(key, { value, expiresAt: clock.now() + ttlMs })
    if (entries.size < sweepAtKeys) return
    for (const known of entries.keys()) if (!timeLeft(known)) entries.delete(known)
    sweepAtKeys = Math.max(entries.size * 2, FIRST_SWEEP_AT_KEYS)
  }

  return {
    get: async (key) => read(key),
    async swap(key, expected, value, ttlMs) {
      const current = read(key)
      if (current !== expected) return { swapped: false, current }
      write(key, value, ttlMs)
      return { swapped: true }
    },
    async lease(key, holder, ttlMs) {
      if ((read(key) ?? holder) !== holder) return timeLeft(key)
      write(key, holder, ttlMs)
      return 0
    },
    // A queue is a key that expires when its last turn is over.
    async bookTurn(key, { intervalMs, burstMs, maxWaitMs }) {
      const wait = Math.max(timeLeft(key) - burstMs, 0)
      if (wait <= maxWaitMs) write(key, 'queue', timeLeft(key) + intervalMs)
      return wait
    },
    delayTurns: async (key, ms) => write(key, 'queue', Math.max(timeLeft(key), ms)),
  }
}
