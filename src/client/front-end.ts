import type { CallEvent, PlayAbandoned } from '../../machines/domain/calls.ts'
import { abortedBy, playAbandoned, toEntitlementError } from '../../machines/domain/errors.ts'
import type { Notice } from '../../machines/domain/ports.ts'
import type { Snapshot } from '../../machines/domain/types.ts'
import { createPendingCalls } from './calls.ts'
import { createAnnouncer, type Announcer, type DelegateOptions } from './delegate.ts'
import { createListeners } from './listeners.ts'
import { createMethods, type Dispatch } from './methods.ts'
import type { AccessEnabler } from './types.ts'

/** The chart behind a client: the system machine, or the remote client's. */
export interface Chart {
  send(event: CallEvent | PlayAbandoned): void
  getSnapshot(): Snapshot
  isStopped(): boolean
}

/** All of a client that an app touches: the checks of arguments, promises, listeners and the delegate. */
export interface FrontEnd {
  client: Omit<AccessEnabler, 'actor' | 'stop'>
  announcer: Announcer
  /** Takes what the chart tells the app. */
  notify(notice: Notice): void
  isPending(callId: number): boolean
  /** For each step of the chart. */
  refresh(): void
  /** For when the chart has stopped. */
  finish(): void
}

export function createFrontEnd(options: DelegateOptions, chart: Chart): FrontEnd {
  const calls = createPendingCalls()
  const announcer = createAnnouncer(options, chart.isStopped)
  const listeners = createListeners(chart.getSnapshot, announcer.thrown)
  const failPendingCalls = (): void =>
    calls.settle({ type: 'calls.failed', before: Infinity, error: abortedBy('stop') })

  function abandonOn(signal: AbortSignal, { callId, resource }: Omit<PlayAbandoned, 'type'>): () => void {
    function abandon(): void {
      if (!calls.isPending(callId)) return
      calls.settle({ type: 'call.settled', callId, error: playAbandoned() })
      chart.send({ type: 'play.abandoned', callId, resource })
    }
    signal.addEventListener('abort', abandon)
    return () => signal.removeEventListener('abort', abandon)
  }

  const dispatch: Dispatch = (toCall, ending, signal) => {
    const { callId, promise } = calls.open(ending)
    try {
      if (chart.isStopped()) throw abortedBy('stop')
      const call = { ...toCall(), callId }
      if (signal && call.type === 'call.authorize') {
        if (signal.aborted) throw playAbandoned()
        const forget = abandonOn(signal, call)
        promise.then(forget, forget)
      }
      chart.send(call)
    } catch (thrown) {
      calls.settle({ type: 'call.settled', callId, error: toEntitlementError(thrown) })
    }
    return promise
  }

  return {
    client: {
      ...createMethods(dispatch, announcer, options.flow === 'second-screen'),
      getSnapshot: chart.getSnapshot,
      subscribe: listeners.subscribe,
    },
    announcer,
    notify(notice) {
      announcer.notice(notice)
      calls.settle(notice)
    },
    isPending: calls.isPending,
    refresh: listeners.refresh,
    finish() {
      listeners.clear()
      failPendingCalls()
    },
  }
}
