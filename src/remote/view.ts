import type { EntitlementError } from '../../machines/domain/errors.ts'
import type { Profile, Snapshot } from '../../machines/domain/types.ts'
import { createListeners, later, logThrow } from '../client/listeners.ts'
import type { EntitlementStatus } from '../client/types.ts'
import type { Callback } from '../gateway/protocol/answer.ts'
import { toError } from './link.ts'
import type { RemoteOptions } from './types.ts'

/** What the app sees and hears: the snapshot, and the delegate's callbacks. */
export interface View {
  getSnapshot(): Snapshot
  subscribe(listener: (snapshot: Snapshot) => void): () => void
  show(snapshot: Snapshot): void
  tell(...callback: Callback): void
  /** Tells the delegate's `status` of a failure that the gateway never saw: once, and again for each play that it ends. */
  report(errorId: string, error: EntitlementError, resource?: string): void
  /** The errors that `status` has heard of. */
  reported: WeakSet<object>
  stop(): void
}

export const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other)

export const profileOf = (snapshot: Snapshot): Profile | undefined =>
  snapshot.status === 'signedIn' ? snapshot.profile : undefined

export const isSettled = (snapshot: Snapshot): snapshot is Snapshot & { status: 'signedIn' | 'signedOut' } =>
  snapshot.status === 'signedIn' || snapshot.status === 'signedOut'

/** AccessEnabler's status id and callback text, for a failure that the gateway never saw. */
export const legacyCodesOf = ({ code }: EntitlementError, otherId: string): [errorId: string, text: string] =>
  code === 'provider_not_selected' ? ['N005', 'Provider not Selected Error'] : [otherId, 'Internal Error']

function deepFreeze<Value>(value: Value): Value {
  if (value && typeof value === 'object') for (const key in Object.freeze(value)) deepFreeze(value[key as keyof Value])
  return value
}

export function createView(options: RemoteOptions): View {
  let snapshot = deepFreeze<Snapshot>({ status: 'idle' })
  let isStopped = false
  const reported = new WeakSet<object>()
  const getSnapshot = (): Snapshot => snapshot
  const listeners = createListeners(getSnapshot, logThrow)

  function tell(...[name, ...values]: Callback): void {
    const { delegate, handleSVC } = options
    const [first, second] = values as [EntitlementStatus, object]
    if (name === 'status' && first.error) values[0] = { ...first, error: toError(first.error) }
    if (name === 'navigateToUrl') values[1] = { ...second, useSVC: !!handleSVC }
    later(() => isStopped || (delegate?.[name] as (...given: unknown[]) => void)?.apply(delegate, values), logThrow)
  }

  return {
    getSnapshot,
    subscribe: listeners.subscribe,
    show(next) {
      if (isStopped || isSame(snapshot, next)) return
      snapshot = deepFreeze(next)
      listeners.refresh()
    },
    tell,
    report(errorId, error, resource) {
      if (resource || !reported.has(error))
        tell('status', { errorId, level: 'error', message: error.message, error, resource })
      reported.add(error)
    },
    reported,
    stop() {
      isStopped = true
      listeners.clear()
    },
  }
}
