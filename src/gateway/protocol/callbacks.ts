import type { DelegateOptions } from '../../client/delegate.ts'
import { flowOf } from '../service.ts'
import type { Visit } from '../visit.ts'
import type { Callback } from './answer.ts'

const NAMES: Callback[0][] = [
  'setRequestorComplete',
  'displayProviderDialog',
  'navigateToUrl',
  'setAuthenticationStatus',
  'setToken',
  'tokenRequestFailed',
  'status',
]

/** A delegate that writes each callback down, for a device that asked to replay them. */
export function recordCallbacks(visit: Visit): DelegateOptions & { callbacks?: Callback[] } {
  const callbacks: Callback[] | undefined = visit.body.callbacks ? [] : undefined
  const delegate =
    callbacks &&
    Object.fromEntries(NAMES.map((name) => [name, (...values: unknown[]) => callbacks.push([name, ...values])]))
  return { flow: flowOf(visit), delegate, callbacks }
}
