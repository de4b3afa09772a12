import { abortedBy, EntitlementError } from '../../machines/domain/errors.ts'
import type { Clock } from '../../machines/domain/platform.ts'
import { TIMEOUT_MS } from './limits.ts'

/** A promise that `signal` rejects. `start` returns what undoes it, which runs however the promise ends. */
export function abortable<Value>(
  signal: AbortSignal,
  start: (resolve: (value: Value) => void, reject: (error: unknown) => void) => () => void,
): Promise<Value> {
  let undo: (() => void) | undefined
  let abort: () => void
  return new Promise<Value>((resolve, reject) => {
    abort = () => {
      undo?.()
      reject(abortedBy('a cancel'))
    }
    if (signal.aborted) return abort()
    signal.addEventListener('abort', abort)
    undo = start(resolve, reject)
  }).finally(() => {
    signal.removeEventListener('abort', abort)
    undo?.()
  })
}

export const wait = (clock: Clock, ms: number, signal: AbortSignal): Promise<void> =>
  abortable(signal, (resolve) => {
    const timer = clock.setTimeout(resolve, ms)
    return () => clock.clearTimeout(timer)
  })

/** Ends on time also when `run` ignores the signal that it is given, as old `fetch` does. */
export const withTimeout = <Value>(
  clock: Clock,
  what: string,
  signal: AbortSignal,
  run: (signal: AbortSignal) => Value | Promise<Value>,
): Promise<Value> =>
  abortable(signal, (resolve, reject) => {
    const controller = new AbortController()
    let isRunning = true
    const timer = clock.setTimeout(
      () => reject(new EntitlementError('timeout', `${what} took over 15 seconds. Try again.`, { action: 'retry' })),
      TIMEOUT_MS,
    )
    new Promise<Value>((settle) => settle(run(controller.signal)))
      .finally(() => (isRunning = false))
      .then(resolve, reject)
    return () => {
      clock.clearTimeout(timer)
      if (isRunning) controller.abort()
    }
  })
