import { createActor, waitFor } from 'xstate'
import { buildAuthorization, type AuthorizationInput } from '../../../machines/authorization/authorization.ts'
import type { Notice } from '../../../machines/domain/ports.ts'
import { built } from '../../../machines/first-use.ts'
import { createAnnouncer } from '../../client/delegate.ts'
import type { Visit } from '../visit.ts'
import { recordCallbacks } from './callbacks.ts'
import type { Outcome, Start } from './outcome.ts'
import { createPorts } from './ports.ts'

export type PlayInput = Omit<AuthorizationInput, 'ports'>

export interface Play {
  /** Absent when the machine has come to wait for a login. */
  outcome?: Outcome
  requests: number
  /** It was permitted, and the app's screen is as it should be. */
  isAllDone?: boolean
}

/** Runs the authorization machine alone. Plays are nearly all of a gateway's load, and need none of the others. */
export async function runPlay(visit: Visit, start: Start, input: PlayInput): Promise<Play> {
  const { resource } = input
  const notices: Notice[] = []
  const ports = createPorts(visit, {}, (notice) => notices.push(notice))
  const recordsBefore = ports.store.read().records
  const { inspect } = visit.scope.settings
  const actor = createActor(built(buildAuthorization), { input: { ...input, ports }, clock: ports.clock, inspect })
  const forgetFailure = visit.scope.onFailure(() => actor.stop())
  const { output, context } = await waitFor(actor.start(), (now) => now.status === 'done' || now.hasTag('awaitsSignIn'))
  forgetFailure()
  actor.stop()
  const { requests } = context
  if (!output) return { requests }

  const { value, error } = output
  const result = value && {
    resource,
    mediaToken: value.mediaToken(),
    expiresAt: value.mediaTokenExpiresAt,
    source: value.source,
  }
  const { callbacks, ...delegateOptions } = recordCallbacks(visit)
  if (callbacks) {
    const announcer = createAnnouncer(delegateOptions, () => false)
    if (error) announcer.refusal(resource, error)
    else if (result) announcer.permit(result)
  }
  const isAllDone = !error && ports.store.read().records === recordsBefore && start.isCurrent(ports)
  return { outcome: { ...(error ? { error } : { result }), notices, callbacks }, requests, isAllDone }
}
