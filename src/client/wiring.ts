import { normalOrigin } from './origin.ts'
import type { InspectionEvent } from 'xstate'
import { connect, createSupply, type Connection } from '../../adapters/pass/connection.ts'
import { chooseStorage } from './default-storage.ts'
import { logThrow } from './listeners.ts'
import { systemClock } from '../../adapters/system-clock.ts'
import { defaultHttp } from '../../adapters/http/default.ts'
import { invalidArgument, type EntitlementError } from '../../machines/domain/errors.ts'
import { openDeviceStore, type DeviceStore } from '../../adapters/storage/device-store.ts'
import { MAX_TIMER_MS } from '../../machines/domain/limits.ts'
import { BASE_URL, checkValue, TEXT } from './options.ts'
import type { Clock } from '../../machines/domain/platform.ts'
import type { Advisory } from '../../machines/domain/ports.ts'
import type { AccessEnablerOptions } from './types.ts'

/** The adapters of one client, joined up. */
export interface Wiring {
  device: DeviceStore
  connection: Connection
  clock: Clock
  inspect?: (event: InspectionEvent) => void
  /** Aborts on `release`. */
  lifetime: AbortSignal
  /** Ends the requests that no single call owns. */
  release(): void
}

/** Fills in the defaults. It does no I/O. */
export function wire(options: AccessEnablerOptions, advise: (id: Advisory, error?: EntitlementError) => void): Wiring {
  checkValue('baseUrl', options.baseUrl, BASE_URL)
  if (!options.getAccessToken) checkValue('softwareStatement', options.softwareStatement, TEXT)
  const { deviceId, inspect } = options
  if (!options.clock && typeof setTimeout !== 'function') {
    throw invalidArgument('There is no setTimeout here. Pass a clock, or define setTimeout and clearTimeout.')
  }
  const source = options.clock ?? systemClock
  const clock: Clock = {
    now: () => source.now(),
    setTimeout: (run, ms) => source.setTimeout(run, Math.min(Math.max(ms, 0), MAX_TIMER_MS)),
    clearTimeout: (id) => source.clearTimeout(id),
  }
  const lifetime = new AbortController()
  const settings = {
    ...options,
    // The origin names the stored data, so each spelling of it must give the same name.
    baseUrl: normalOrigin(options.baseUrl),
    // A statement has no white space of its own; files and mail add some.
    softwareStatement: options.getAccessToken ? undefined : options.softwareStatement?.replace(/\s/g, ''),
    domainName: options.domainName?.trim() ?? globalThis.location?.hostname,
    pacing: options.pacing ?? { burst: 10, intervalMs: 1000 },
    http: options.http ?? defaultHttp(),
    clock,
    onWrongClock: () => advise('CFG100'),
  }
  const device = openDeviceStore({
    ...settings,
    lifetime: lifetime.signal,
    storage: chooseStorage(options.storage),
    async getDeviceId() {
      // Checked here and not at creation, so that a page can be rendered on a server.
      if (!settings.domainName) throw invalidArgument('There is no page to take the domain from. Pass domainName.')
      if (!deviceId) return undefined
      const id = await createSupply(settings, lifetime.signal)('deviceId', deviceId)
      checkValue('deviceId', id, TEXT)
      return id
    },
    onError: (error) => advise('LS011', error),
  })

  return {
    device,
    lifetime: lifetime.signal,
    connection: connect(settings, device.credentials, lifetime.signal),
    clock,
    inspect: inspect
      ? (event) => {
          try {
            if (typeof inspect === 'function') inspect(event)
            else inspect.next?.(event)
          } catch (thrown) {
            logThrow(thrown)
          }
        }
      : undefined,
    release: () => lifetime.abort(),
  }
}
