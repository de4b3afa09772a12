import { setImmediate } from 'node:timers'
import type { Clock } from '../../machines/domain/platform.ts'

/** A clock that moves only when told to. */
export interface VirtualClock extends Clock {
  /**
   * Moves time on, firing the timers that fall due in order. Promise work settles before, between and after them, so
   * `advance(0)` just settles. Rejects with the error of a timer that throws.
   */
  advance(ms: number): Promise<void>
  /** Moves `now()` either way, as when a device's clock is set. No timer fires, and each keeps its remaining time. */
  jump(ms: number): void
  pendingTimers(): number
  /** Milliseconds until the next timer, if there is one. */
  nextTimerIn(): number | undefined
}

interface Timer {
  id: number
  due: number
  run: () => void
}

export const MAX_DELAY_MS = 2 ** 31 - 1
const MAX_TIMERS_AT_ONE_INSTANT = 100_000

export const systemClock: Clock = {
  now: () => Date.now(),
  setTimeout: (run, ms) => setTimeout(run, ms),
  clearTimeout: (id) => clearTimeout(id as NodeJS.Timeout),
}

// An immediate runs only once the microtask queue is empty, however long the chain of promises.
const settle = (): Promise<void> => new Promise((resolve) => setImmediate(resolve))

/**
 * Makes a clock for tests. Give the same one to the sandbox and the client.
 *
 * @param start Epoch milliseconds; the start of 2026 (UTC) by default.
 */
export function createVirtualClock(start: number = Date.UTC(2026, 0, 1)): VirtualClock {
  if (!Number.isFinite(start)) throw new RangeError(`The clock cannot start at ${start}. Pass epoch milliseconds.`)
  // Timers run on `elapsed`, which never goes back; a jump moves only the origin.
  let origin = start
  let elapsed = 0
  let lastId = 0
  let running: Promise<unknown> = Promise.resolve()
  /** The next to fire is last. */
  const timers: Timer[] = []

  async function runFor(ms: number): Promise<void> {
    const end = elapsed + ms
    let firedNow = 0
    await settle()
    for (let next = timers.at(-1); next && next.due <= end; next = timers.at(-1)) {
      firedNow = next.due === elapsed ? firedNow + 1 : 0
      if (firedNow > MAX_TIMERS_AT_ONE_INSTANT) throw new Error('A timer keeps setting another with no delay.')
      timers.pop()
      elapsed = next.due
      next.run()
      await settle()
    }
    elapsed = end
  }

  return {
    now: () => origin + elapsed,
    setTimeout(run, ms) {
      if (!(ms <= MAX_DELAY_MS)) {
        throw new RangeError(`A real timer would fire a delay of ${ms} ms at once. Keep it within ${MAX_DELAY_MS}.`)
      }
      const timer = { id: ++lastId, due: elapsed + Math.max(0, ms), run }
      let index = timers.length
      while (index > 0 && timers[index - 1]!.due <= timer.due) index--
      timers.splice(index, 0, timer)
      return timer.id
    },
    clearTimeout(id) {
      const index = timers.findIndex((timer) => timer.id === id)
      if (index >= 0) timers.splice(index, 1)
    },
    advance(ms) {
      if (!Number.isFinite(ms) || ms < 0) {
        return Promise.reject(new RangeError(`Cannot advance by ${ms} ms. Pass zero or more, or go back with jump().`))
      }
      const done = running.then(() => runFor(ms))
      running = done.catch(() => {})
      return done
    },
    jump(ms) {
      if (!Number.isFinite(ms)) throw new RangeError(`Cannot jump by ${ms} ms. Pass a finite number.`)
      origin += ms
    },
    pendingTimers: () => timers.length,
    nextTimerIn: () => (timers.length ? timers.at(-1)!.due - elapsed : undefined),
  }
}
