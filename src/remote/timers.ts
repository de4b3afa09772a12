import { MAX_TIMER_MS } from '../../machines/domain/limits.ts'
import type { Clock } from '../../machines/domain/platform.ts'

export interface Timers {
  now(): number
  /** Returns the function that cancels the timer. A background timer keeps no Node process alive. */
  after(ms: number, run: () => void, isBackground?: boolean): () => void
  /** Cancels each timer, and each that is set from now on. */
  stop(): void
}

export function createTimers(clock: Clock): Timers {
  const running = new Set<() => void>()
  let isStopped = false
  return {
    now: () => clock.now(),
    after(ms, run, isBackground) {
      const cancel = (): void => {
        running.delete(cancel)
        clock.clearTimeout(timer)
      }
      const timer = clock.setTimeout(
        () => {
          cancel()
          run()
        },
        Math.min(Math.max(ms, 0), MAX_TIMER_MS),
      ) as { unref?(): void } | undefined
      if (isBackground) timer?.unref?.()
      running.add(cancel)
      if (isStopped) cancel()
      return cancel
    },
    stop() {
      isStopped = true
      running.forEach((cancel) => cancel())
    },
  }
}
