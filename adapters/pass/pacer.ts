import type { Clock } from '../../machines/domain/platform.ts'
import { throttled } from './failures.ts'
import { MAX_WAIT_MS, STREAM_MARGIN } from './limits.ts'
import type { Pacer, Pacing } from './settings.ts'
import { abortable } from './timing.ts'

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
