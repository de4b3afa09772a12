import type { Clock } from '../../machines/domain/platform.ts'
import { throttled } from './failures.ts'
import type { Pacer, Pacing } from './settings.ts'
import { abortable, TIMEOUT_MS } from './timing.ts'

/** A call sits out a pause for as long as it would wait for an answer. During a longer one it fails at once. */
export const MAX_WAIT_MS = TIMEOUT_MS

/** Requests arrive after uneven delays, so a stream sent exactly at the limit would sometimes exceed it. */
const STREAM_MARGIN = 1.25

interface Waiter {
  isBackground?: boolean
  hasWaited?: boolean
  go(): void
  fail(error: unknown): void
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

  function countElapsedTime(): void {
    const now = clock.now()
    const elapsed = Math.max(now - countedAt, 0)
    countedAt = now
    credit = Math.min(credit + elapsed, capacity)
    pause = Math.max(pause - elapsed, 0)
  }

  function serve(): void {
    countElapsedTime()
    if (timer !== undefined) clock.clearTimeout(timer)
    timer = undefined
    const queue = [...waiting]
    if (pause > MAX_WAIT_MS) {
      waiting.clear()
      return queue.forEach(({ fail }) => fail(throttled(pause)))
    }
    const inTurn = [...queue.filter((waiter) => !waiter.isBackground), ...queue.filter((waiter) => waiter.isBackground)]
    for (const next of inTurn) {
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
      abortable(signal, (go, fail) => {
        const waiter = { isBackground, go, fail }
        waiting.add(waiter)
        serve()
        return () => {
          if (waiting.delete(waiter)) serve()
        }
      }),
    noteThrottled(pauseMs) {
      countElapsedTime()
      credit = 0
      pause = Math.max(pause, pauseMs)
      serve()
    },
  }
}
