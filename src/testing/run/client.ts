import type { InspectionEvent } from 'xstate'
import { createAccessEnabler, type Snapshot } from '../../index.ts'
import { connectAccessEnabler, type RemoteAccessEnabler } from '../../remote/index.ts'
import type { ClientOptions } from '../settings.ts'

/** The ids of the two clients' root charts. An app may hand the same `inspect` to other charts, such as its playback. */
export const CLIENT_CHARTS: readonly unknown[] = ['system', 'device']

export const clientOf = (options: ClientOptions): RemoteAccessEnabler =>
  'gatewayUrl' in options ? connectAccessEnabler(options) : createAccessEnabler(options)

/** The client's new status, if the event tells one. */
export function statusIn(event: InspectionEvent): string | undefined {
  if (event.type !== '@xstate.snapshot') return undefined
  const { machine, context } = event.snapshot as { machine?: { id: string }; context?: { snapshot?: Snapshot } }
  return CLIENT_CHARTS.includes(machine?.id ?? (event.actorRef as { id?: string }).id)
    ? context?.snapshot?.status
    : undefined
}
