import { createActor } from 'xstate'
import { wire } from './wiring.ts'
import { createAnnouncer } from './delegate.ts'
import { createService } from '../../adapters/pass/service.ts'
import { createImporter } from '../../adapters/storage/legacy.ts'
import { createTokenStores } from '../../adapters/storage/token-store.ts'
import { abortedBy, toEntitlementError } from '../../machines/domain/errors.ts'
import { built } from '../../machines/first-use.ts'
import { createPendingCalls } from './calls.ts'
import { createListeners, logThrow } from './listeners.ts'
import { createMethods, type Dispatch } from './methods.ts'
import { checkFields, CLIENT_RULES } from './options.ts'
import { buildSystem } from '../../machines/system/system.ts'
import type { Notice, Ports } from '../../machines/domain/ports.ts'
import type { PartnerParts } from './apple-sso.ts'
import type { AccessEnabler, AccessEnablerOptions } from './types.ts'

/**
 * Makes a client. It does no I/O and starts no timer until `setRequestor` is called.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when an option is wrong.
 * @example
 * const tv = createAccessEnabler({ baseUrl: ENVIRONMENTS.staging, softwareStatement, delegate })
 * tv.setRequestor('EXAMPLE')
 * const { mediaToken } = await tv.getAuthorization('news')
 */
export function createAccessEnabler(options: AccessEnablerOptions): AccessEnabler {
  checkFields('options', options, CLIENT_RULES)
  const { sso } = options
  const flow = options.flow ?? 'redirect'
  const legacyStorages = options.legacyStorages ?? []
  const partnerParts = sso?.partner as PartnerParts | undefined
  const isStopped = (): boolean => actor.getSnapshot().status !== 'active'

  const calls = createPendingCalls()
  const announcer = createAnnouncer(options, isStopped)
  const notify = (notice: Notice): void => {
    announcer.notice(notice)
    calls.settle(notice)
  }
  const { device, connection, clock, lifetime, inspect, release } = wire(options, (id, error) =>
    notify({ type: 'advisory', id, error }),
  )
  const storeFor = createTokenStores(device, clock, createImporter(legacyStorages, device, clock, lifetime))

  function portsFor(requestorId: string): Ports {
    const store = storeFor(requestorId)
    const { partner, partnerHeaders } = partnerParts?.createService(connection, requestorId, store) ?? {}
    return {
      requestorId,
      flow,
      pollIntervalMs: options.pollIntervalMs ?? 3000,
      preauthorizationBatchSize: options.preauthorizationBatchSize ?? 5,
      hasSsoIdentity: !!(sso?.platformToken || sso?.serviceToken),
      hasLegacyStores: legacyStorages.length > 0,
      service: createService(connection, requestorId, store, partnerHeaders),
      partner,
      store,
      permits: new Map(),
      clock,
      notify,
    }
  }

  const actor = createActor(partnerParts?.machine ?? built(buildSystem), {
    input: { portsFor, notify },
    clock,
    inspect,
  })
  const getSnapshot: AccessEnabler['getSnapshot'] = () => actor.getSnapshot().context.snapshot
  const listeners = createListeners(getSnapshot, announcer.thrown)
  const failPendingCalls = (): void =>
    calls.settle({ type: 'calls.failed', before: Infinity, error: abortedBy('stop') })
  const finish = (): void => {
    release()
    listeners.clear()
    failPendingCalls()
  }
  actor.subscribe({
    next: listeners.refresh,
    error(thrown) {
      logThrow(thrown)
      finish()
    },
    complete: finish,
  })
  actor.start()

  const dispatch: Dispatch = (toCall, ending) => {
    const { callId, promise } = calls.open(ending)
    try {
      if (isStopped()) failPendingCalls()
      else actor.send({ ...toCall(), callId })
    } catch (thrown) {
      calls.settle({ type: 'call.settled', callId, error: toEntitlementError(thrown) })
    }
    return promise
  }

  return {
    ...createMethods(dispatch, announcer, flow === 'second-screen'),
    getSnapshot,
    subscribe: listeners.subscribe,
    actor,
    stop: () => void actor.stop(),
  }
}
