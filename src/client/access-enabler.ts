import { createActor } from 'xstate'
import { createService } from '../../adapters/pass/service.ts'
import { createImporter } from '../../adapters/storage/legacy.ts'
import { createTokenStores } from '../../adapters/storage/token-store.ts'
import type { Ports } from '../../machines/domain/ports.ts'
import { built } from '../../machines/first-use.ts'
import { buildSystem } from '../../machines/system/system.ts'
import type { PartnerParts } from './apple-sso.ts'
import { createFrontEnd } from './front-end.ts'
import { logThrow } from './listeners.ts'
import { checkFields, CLIENT_RULES } from './options.ts'
import type { AccessEnabler, AccessEnablerOptions } from './types.ts'
import { wire } from './wiring.ts'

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

  const { client, notify, refresh, finish } = createFrontEnd(options, {
    send: (event) => actor.send(event),
    getSnapshot: () => actor.getSnapshot().context.snapshot,
    isStopped: () => actor.getSnapshot().status !== 'active',
  })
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

  const actor: AccessEnabler['actor'] = createActor(partnerParts?.machine ?? built(buildSystem), {
    input: { portsFor, notify },
    clock,
    inspect,
  })
  const end = (): void => {
    release()
    finish()
  }
  actor.subscribe({
    next: refresh,
    error(thrown) {
      logThrow(thrown)
      end()
    },
    complete: end,
  })
  actor.start()

  return { ...client, actor, stop: () => void actor.stop() }
}
