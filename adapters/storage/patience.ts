import { EntitlementError } from '../../machines/domain/errors.ts'
import type { Clock } from '../../machines/domain/platform.ts'

/** Settles as `work` does, or rejects when that takes too long. The work goes on, since it cannot be called back. */
export type Patience = <Result>(work: Promise<Result>) => Promise<Result>

/** While some work is overdue, nothing waits at all: later work is queued behind it. */
export function createPatience(clock: Clock, lifetime: AbortSignal, limitMs: number): Patience {
  const timers = new Set<unknown>()
  let overdue = 0
  lifetime.addEventListener('abort', () => timers.forEach((timer) => clock.clearTimeout(timer)))

  return (work) =>
    new Promise((resolve, reject) => {
      if (lifetime.aborted) return resolve(work)
      let isOverdue = false
      const timer = clock.setTimeout(
        () => {
          isOverdue = true
          overdue++
          reject(new EntitlementError('storage_error', 'Storage gives no answer, so the client goes on in memory.'))
        },
        overdue ? 0 : limitMs,
      )
      timers.add(timer)
      const end = (): void => {
        if (isOverdue) overdue--
        timers.delete(timer)
        clock.clearTimeout(timer)
        resolve(work)
      }
      work.then(end, end)
    })
}
