import type { Clock } from '../../machines/domain/platform.ts'
import type { Pacing } from './settings.ts'
import { abortable } from './timing.ts'

const PAUSE_AFTER_429_MS = 1000

/** Requests arrive after uneven delays, so a stream sent exactly at the limit would sometimes exceed it. */
const STREAM_MARGIN = 1.25

export interface Pacer {
  /** Resolves when a request may be sent. A guide's requests wait for all others. */
  takeSlot(signal: AbortSignal, isBackground?: boolean): Promise<void>
  noteThrottled(): void
}

interface Waiter {
  isBackground?: boolean
  hasWaited?: boolean
  go(): void
}

/** A token bucket, counted in milliseconds of credit. */
export function createPacer(clock: Clock, pacing: Pacing | false): Pacer {
  const { burst, intervalMs } = pacing || { burst: 0, intervalMs: 0 }
  const capacity = burst * intervalMs
  const waiting = new Set<Waiter>()
  let credit = 0
  let pause = 0
  let countedAt = -Infinity
  let timer: unknown

  function serve(): void {
    const now = clock.now()
    const elapsed = Math.max(now - countedAt, 0)
    countedAt = now
    credit = Math.min(credit + elapsed, capacity)
    pause = Math.max(pause - elapsed, 0)
    if (timer !== undefined) clock.clearTimeout(timer)
    timer = undefined
    while (waiting.size) {
      const next = [...waiting].find(({ isBackground }) => !isBackground) ?? [...waiting][0]!
      const needed = next.isBackground && next.hasWaited ? Math.min(intervalMs * STREAM_MARGIN, capacity) : intervalMs
      const delay = Math.max(needed - credit, pause)
      if (delay > 0) {
        next.hasWaited = true
        timer = clock.setTimeout(serve, Math.ceil(delay))
        return
      }
      credit -= intervalMs
      waiting.delete(next)
      next.go()
    }
  }

  return {
    takeSlot: (signal, isBackground) =>
      abortable(signal, (go) => {
        const waiter = { isBackground, go }
        waiting.add(waiter)
        serve()
        return () => void (waiting.delete(waiter) && serve())
      }),
    noteThrottled() {
      countedAt = clock.now()
      credit = 0
      pause = PAUSE_AFTER_429_MS
    },
  }
}
