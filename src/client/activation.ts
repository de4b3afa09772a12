import { createActor, type SnapshotFrom } from 'xstate'
import { createActivationService } from '../../adapters/pass/activation.ts'
import { buildActivation } from '../../machines/second-screen/activation.ts'
import { built } from '../../machines/first-use.ts'
import { required } from '../../machines/chart-parts.ts'
import { isSameData } from '../../machines/domain/same-data.ts'
import type { ActivationSnapshot } from '../../machines/domain/types.ts'
import { deepFreeze } from '../../machines/domain/snapshots.ts'
import type { Activation, ActivationOptions } from './activation-types.ts'
import { createListeners, logThrow } from './listeners.ts'
import { checkFields, checkValue, CONNECTION_RULES, TEXT } from './options.ts'
import { wire } from './wiring.ts'

/** What a page draws for a state of the chart. */
export function describeActivation({
  value,
  context,
}: SnapshotFrom<ReturnType<typeof buildActivation>>): ActivationSnapshot {
  switch (value) {
    case 'enteringCode':
      return { status: value, ...(context.error && { error: context.error.toJSON() }) }
    case 'choosingProvider':
      return { status: value, providers: required(context.providers) }
    case 'navigating':
      return { status: value, url: required(context.url) }
    default:
      return { status: value === 'activated' ? value : 'checking' }
  }
}

/**
 * Makes the logic of an activation page, where a viewer types the code that a TV shows. It does no I/O until then.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when an option is wrong.
 * @example
 * const activation = createActivation({ baseUrl, softwareStatement, requestorId: 'EXAMPLE' })
 * activation.subscribe((snapshot) => snapshot.status === 'navigating' && location.assign(snapshot.url))
 * activation.submitCode('8er 640m')
 */
export function createActivation(options: ActivationOptions): Activation {
  checkFields('options', options, { ...CONNECTION_RULES, requestorId: TEXT })
  checkValue('requestorId', options.requestorId, TEXT)
  // The page keeps nothing that a viewer would miss, so volatile storage or a wrong clock is no news.
  const { device, connection, clock, inspect, release } = wire(options, () => {})
  const ports = { service: createActivationService(connection, options.requestorId), prepare: device.load }
  const actor = createActor(built(buildActivation), { input: { ports }, clock, inspect })

  let snapshot = deepFreeze(describeActivation(actor.getSnapshot()))
  const getSnapshot = (): ActivationSnapshot => snapshot
  const listeners = createListeners(getSnapshot, logThrow)
  actor.subscribe({
    next(state) {
      const next = describeActivation(state)
      if (!isSameData(next, snapshot)) snapshot = deepFreeze(next)
      listeners.refresh()
    },
    complete() {
      release()
      listeners.clear()
    },
  })
  actor.start()

  return {
    submitCode: (typed) => actor.send({ type: 'code.submitted', code: typeof typed === 'string' ? typed : '' }),
    setSelectedProvider: (providerId) =>
      actor.send(providerId === null ? { type: 'selection.cancelled' } : { type: 'provider.selected', providerId }),
    getSnapshot,
    subscribe: listeners.subscribe,
    actor,
    stop: () => void actor.stop(),
  }
}
