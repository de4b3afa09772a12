import type { Clock } from '../../machines/domain/platform.ts'

/** Resolves to whether `work` settled within `limitMs`. Late work goes on, since it cannot be called back. */
export type Timeout = (work: Promise<unknown>, limitMs: number) => Promise<boolean>

/** While some work is overdue, nothing waits at all: what holds that work up would hold up the rest too. */
export function createTimeout(clock: Clock, lifetime: AbortSignal): Timeout {
  const timers = new Set<unknown>()
  let overdue = 0
  lifetime.addEventListener('abort', () => timers.forEach((timer) => clock.clearTimeout(timer)))

  return (work, limitMs) =>
    new Promise((resolve) => {
      // A client that has stopped holds no timer.
      if (lifetime.aborted) return resolve(true)
      let isOverdue = false
      const giveUp = (): void => {
        isOverdue = true
        overdue++
        resolve(false)
      }
      const timer = clock.setTimeout(giveUp, overdue ? 0 : limitMs)
      timers.add(timer)
      const end = (): void => {
        if (isOverdue) overdue--
        timers.delete(timer)
        clock.clearTimeout(timer)
        resolve(true)
      }
      work.then(end, end)
    })
}
