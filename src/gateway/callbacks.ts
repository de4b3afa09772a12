import { createAnnouncer, type Announcer } from '../client/delegate.ts'
import type { Callback } from './answer.ts'
import { flowOf } from './service.ts'
import type { Visit } from './visit.ts'

const NAMES: Callback[0][] = [
  'setRequestorComplete',
  'displayProviderDialog',
  'navigateToUrl',
  'setAuthenticationStatus',
  'setToken',
  'tokenRequestFailed',
  'status',
]

/** The client's own announcer, with a delegate that writes each callback down for the device to replay. */
export function recordCallbacks(visit: Visit): { announcer: Announcer; callbacks?: Callback[] } {
  const callbacks: Callback[] | undefined = visit.body.callbacks ? [] : undefined
  const delegate =
    callbacks &&
    Object.fromEntries(NAMES.map((name) => [name, (...values: unknown[]) => callbacks.push([name, ...values])]))
  const options = { baseUrl: visit.scope.settings.baseUrl, flow: flowOf(visit), delegate }
  return { announcer: createAnnouncer(options, () => false), callbacks }
}
