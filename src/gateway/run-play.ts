import { createActor, toPromise } from 'xstate'
import { buildAuthorization } from '../../machines/authorization/authorization.ts'
import { built } from '../../machines/first-use.ts'
import type { EntitlementError } from '../../machines/domain/errors.ts'
import type { StoreView } from '../../machines/domain/records.ts'
import type { Authorization } from '../../machines/domain/types.ts'
import type { Announcer } from '../client/delegate.ts'
import { createPorts } from './ports.ts'
import type { Visit } from './visit.ts'

export interface Play {
  result?: Authorization
  error?: EntitlementError
  /** What is stored after it. */
  stored: StoreView
}

/** Runs the authorization machine alone. Plays are nearly all of a gateway's load, and need none of the others. */
export async function runPlay(visit: Visit, resource: string, announcer: Announcer): Promise<Play> {
  const ports = createPorts(visit, { host: { continues: true } }, announcer.notice)
  const actor = createActor(built(buildAuthorization), {
    input: { ports, resource, maySignIn: false },
    clock: ports.clock,
  })
  const forgetFailure = visit.scope.onFailure(() => actor.stop())
  const { value, error } = await toPromise(actor.start()).finally(forgetFailure)
  const stored = ports.store.read()
  if (error || !value) return { error, stored }
  const { mediaToken, mediaTokenExpiresAt, source } = value
  return { result: { resource, mediaToken: mediaToken(), expiresAt: mediaTokenExpiresAt, source }, stored }
}
