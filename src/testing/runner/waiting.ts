// Node's own timers, which keep real time under a test's fake ones.
import { clearTimeout, setTimeout } from 'node:timers'

/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason)
    if (signal.aborted) abort()
    signal.addEventListener('abort', abort)
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}

/** Resolves when `work` has ended in any way, or after `ms`. */
export function atMost(ms: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(end, ms)
    function end(): void {
      clearTimeout(timer)
      resolve()
    }
    work.then(end, end)
  })
}

/** Runs `work` with a signal that aborts when `outer` does, or after `ms`. */
export async function withinTime<Result>(
  ms: number,
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result | 'outOfTime'> {
  outer.throwIfAborted()
  if (ms <= 0) return 'outOfTime'
  const controller = new AbortController()
  const abort = (): void => controller.abort(outer.reason ?? new Error('The time is up.'))
  const timer = Number.isFinite(ms) ? setTimeout(abort, ms) : undefined
  outer.addEventListener('abort', abort)
  try {
    return await work(controller.signal)
  } catch (error) {
    if (controller.signal.aborted && !outer.aborted) return 'outOfTime'
    throw error
  } finally {
    clearTimeout(timer)
    outer.removeEventListener('abort', abort)
  }
}
