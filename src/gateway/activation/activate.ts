import { createActor } from 'xstate'
import { createActivationService } from '../../../adapters/pass/activation.ts'
import type { ErrorInfo } from '../../../machines/domain/errors.ts'
import type { ActivationService } from '../../../machines/domain/ports.ts'
import type { ActivationSnapshot } from '../../../machines/domain/types.ts'
import { isProviderListStale } from '../../../machines/domain/validity.ts'
import { built } from '../../../machines/first-use.ts'
import { buildActivation } from '../../../machines/second-screen/activation.ts'
import { describeActivation } from '../../client/activation.ts'
import type { ActivationBody } from '../http/schemas.ts'
import { createPorts } from '../protocol/ports.ts'
import { connectFor } from '../service.ts'
import { deviceInfoOf } from '../service/device-info.ts'
import type { Visit } from '../visit.ts'
import { asGuess } from './guesses.ts'

export type ActivationAnswer = { snapshot: ActivationSnapshot; error?: undefined } | { error: ErrorInfo }

/** The phone's picker comes from the list that the devices of its platform share. */
async function listProviders(visit: Visit, signal: AbortSignal): ReturnType<ActivationService['getProviders']> {
  const { store, service } = createPorts(visit, {}, () => {})
  await store.load()
  if (isProviderListStale(store.read())) await store.saveProviders(await service.getProviders(signal))
  return [...store.read().providers]
}

function createService(visit: Visit, redirectUrl = visit.scope.settings.defaultRedirectUrl): ActivationService {
  const { scope, requestorId } = visit
  const connection = connectFor(visit, deviceInfoOf(visit), 'login', {
    // A function, since a registration takes on a URL that is given as text, and this one serves every phone.
    redirectUrl: () => redirectUrl,
  })
  const { findSession, resumeSession } = createActivationService(connection, requestorId)
  return {
    getProviders: (signal) => scope.track(listProviders(visit, signal)),
    findSession: (...given) => scope.track(asGuess(scope, () => findSession(...given))),
    resumeSession: (...given) => scope.track(resumeSession(...given)),
  }
}

/** Runs the activation chart for one request. The phone keeps the code, and sends it again with its choice of provider. */
export async function activate(
  visit: Visit,
  { code, providerId, redirectUrl }: ActivationBody,
): Promise<ActivationAnswer> {
  const { scope } = visit
  const { clock, inspect } = scope.settings
  const ports = { service: createService(visit, redirectUrl), prepare: async () => {} }
  const actor = createActor(built(buildActivation), { input: { ports }, clock, inspect })
  actor.subscribe({ error: (thrown) => void scope.fail(thrown as Error) })
  scope.onFailure(() => actor.stop())

  actor.start().send({ type: 'code.submitted', code })
  await scope.whenIdle()
  if (providerId) actor.send({ type: 'provider.selected', providerId })
  await scope.whenIdle()

  const snapshot = describeActivation(actor.getSnapshot())
  actor.stop()
  return snapshot.status === 'enteringCode' && snapshot.error ? { error: snapshot.error } : { snapshot }
}
