import type { EntitlementError } from '../../machines/domain/errors.ts'
import type { Notice, Wait } from '../../machines/domain/ports.ts'
import { later, logThrow } from './listeners.ts'

/** How one method's call ends for the app. Each function may tell the delegate, and gives the promise's value. */
export interface Ending<Value> {
  succeed?(value: never): Value
  /** Throws to reject. `value` is whatever the machines had found out before they failed. */
  fail(error: EntitlementError, value: never): Value
}

/** The promises of the calls that the machines have not settled yet. */
export interface PendingCalls {
  open<Value>(ending: Ending<Value>): { callId: number; promise: Promise<Value> }
  settle(notice: Notice): void
  isPending(callId: number): boolean
}

interface PendingCall {
  wait?: Wait
  end(outcome: { value?: unknown; error?: EntitlementError }): void
}

export function createPendingCalls(): PendingCalls {
  const pending = new Map<number, PendingCall>()
  let lastId = 0

  function open<Value>({ succeed = (value) => value, fail }: Ending<Value>): {
    callId: number
    promise: Promise<Value>
  } {
    const callId = ++lastId
    const promise = new Promise<Value>((resolve, reject) => {
      const end: PendingCall['end'] = (outcome) => {
        pending.delete(callId)
        // Each ending names the type that its own call's machine gives.
        const value = outcome.value as never
        // The promise settles after the callbacks that the ending has just queued.
        try {
          const result = outcome.error ? fail(outcome.error, value) : succeed(value)
          later(() => resolve(result), logThrow)
        } catch (thrown) {
          later(() => reject(thrown), logThrow)
        }
      }
      pending.set(callId, { end })
    })
    // An app that relies on the delegate ignores the promise.
    promise.catch(() => {})
    return { callId, promise }
  }

  function settle(notice: Notice): void {
    switch (notice.type) {
      case 'call.settled':
        return pending.get(notice.callId)?.end(notice)
      case 'call.waiting': {
        const call = pending.get(notice.callId)
        if (call) call.wait = notice.wait
        return
      }
      case 'wait.ended':
        return pending.forEach((call) => call.wait === notice.wait && call.end(notice))
      case 'calls.failed':
        return pending.forEach((call, id) => id < notice.before && !notice.except?.includes(id) && call.end(notice))
    }
  }

  return { open, settle, isPending: (callId) => pending.has(callId) }
}
