import type { EntitlementError } from '../../machines/domain/errors.ts'
import type { Notice } from '../../machines/domain/ports.ts'
import { later, logThrow } from './listeners.ts'

/** How one method's call ends for the app. Each function may tell the delegate, and gives the promise's value. */
export interface Ending<Value> {
  succeed?(value: never): Value
  /** Throws to reject. */
  fail(error: EntitlementError): Value
}

/** The promises of the calls that the machines have not settled yet. */
export interface PendingCalls {
  open<Value>(ending: Ending<Value>): { callId: number; promise: Promise<Value> }
  settle(notice: Notice): void
}

export function createPendingCalls(): PendingCalls {
  const pending = new Map<number, (value: unknown, error?: EntitlementError) => void>()
  let lastId = 0

  return {
    open<Value>({ succeed = (value) => value, fail }: Ending<Value>) {
      const callId = ++lastId
      const promise = new Promise<Value>((resolve, reject) =>
        pending.set(callId, (value, error) => {
          pending.delete(callId)
          // The promise settles after the callbacks that the ending has just queued.
          try {
            const result = error ? fail(error) : succeed(value as never)
            later(() => resolve(result), logThrow)
          } catch (thrown) {
            later(() => reject(thrown), logThrow)
          }
        }),
      )
      // An app that relies on the delegate ignores the promise.
      promise.catch(() => {})
      return { callId, promise }
    },
    settle(notice) {
      if (notice.type === 'call.settled') pending.get(notice.callId)?.(notice.value, notice.error)
      if (notice.type === 'calls.failed')
        pending.forEach((end, id) => id < notice.before && end(undefined, notice.error))
    },
  }
}
