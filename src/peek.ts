import { parse } from '../adapters/storage/format.ts'
import { STORAGE_TIMEOUT_MS } from '../adapters/storage/limits.ts'
import { isMainRecord, isProviderList, signInRecords } from '../adapters/storage/schemas.ts'
import { systemClock } from '../adapters/system-clock.ts'
import { latestServiceTime } from '../machines/domain/credentials.ts'
import { invalidArgument } from '../machines/domain/errors.ts'
import { fingerprint } from '../machines/domain/fingerprint.ts'
import { openLogins } from '../machines/domain/logins.ts'
import type { StoreView } from '../machines/domain/records.ts'
import { deepFreeze } from '../machines/domain/snapshots.ts'
import type { Snapshot } from '../machines/domain/types.ts'
import { currentToken, findProvider, needsRereading, toProfile, toProvider } from '../machines/domain/validity.ts'
import { normalOrigin } from './client/origin.ts'
import type { ConnectionOptions } from './client/types.ts'

/** Each must be what the client gets. The client's other options may be passed along, and are passed over. */
export interface PeekOptions extends Pick<
  ConnectionOptions,
  'baseUrl' | 'softwareStatement' | 'getAccessToken' | 'storage' | 'deviceId' | 'clock'
> {
  requestorId: string
}

const UNKNOWN: Snapshot = Object.freeze({ status: 'initializing' })

type Texts = [main: string | null, providers: string | null, deviceId: string | undefined]

/** Sets no timer for a storage that answers at once: an engine's first one costs a sixth of the whole peek. */
function readTexts(options: PeekOptions): Texts | Promise<Texts> {
  const { baseUrl, requestorId, deviceId } = options
  const [storage, clock] = [options.storage ?? localStorage, options.clock ?? systemClock]
  const key = `tve-enabler:${normalOrigin(baseUrl)}`
  const reads = [
    storage.getItem(key),
    storage.getItem(`${key}:providers(${requestorId})`),
    typeof deviceId === 'function' ? deviceId() : deviceId,
  ] as const
  if (reads.every((read) => !read || typeof read === 'string')) return reads as Texts
  let timer: unknown
  return new Promise<Texts>((resolve, reject) => {
    timer = clock.setTimeout(reject, STORAGE_TIMEOUT_MS)
    Promise.all(reads).then(resolve, reject)
  }).finally(() => clock.clearTimeout(timer))
}

function recordsIn<Item>(text: string | null, isRecord: (value: unknown) => value is Item): Item[] {
  const { records, isNewer } = parse(text ?? '', isRecord)
  return isNewer ? [] : records
}

function toView(options: PeekOptions, [main, providers, givenId]: Texts): StoreView {
  const { requestorId } = options
  const records = recordsIn(main, isMainRecord)
  const [list] = recordsIn(providers, isProviderList)
  const statement = fingerprint(options.getAccessToken ? '' : String(options.softwareStatement).replace(/\s/g, ''))
  const registrations = records.filter((record) => record.kind === 'registration')
  const registration = registrations.find((record) => record.statement === statement)
  const deviceId = (options.deviceId ? givenId : records.find((record) => record.kind === 'device')?.id) ?? ''
  const now = (options.clock ?? systemClock).now()
  return {
    now,
    serviceNow: latestServiceTime(now, registration),
    skew: registration?.access?.skew ?? 0,
    requestorId,
    deviceId,
    device: fingerprint(deviceId),
    registration: registration ? fingerprint(registration.clientId) : '',
    records: signInRecords(records),
    isDamaged: false,
    providers: list?.providers ?? [],
    authorizations: [],
  }
}

function expectedSnapshot(stored: StoreView): Snapshot {
  const token = currentToken(stored)
  const provider = findProvider(stored, token?.providerId)
  // With either cause, the launch asks the service, whose answer nobody can know.
  if (!token || !provider || needsRereading(stored) || openLogins(stored).length) return UNKNOWN
  return deepFreeze({ status: 'signedIn', profile: toProfile(token), provider: toProvider(provider) })
}

/**
 * The `signedIn` snapshot that the launch is expected to give, or else `initializing`. It reads storage by the client's
 * rules, with no statechart, no write and no request, so that an app can draw before it loads the client. It is a hint,
 * and permits nothing. It rejects only with `invalid_argument`, when an option is missing.
 *
 * @example
 * draw(await peekSnapshot({ baseUrl, softwareStatement, requestorId: 'EXAMPLE' }))
 */
export async function peekSnapshot(options: PeekOptions): Promise<Snapshot> {
  for (const name of ['baseUrl', 'requestorId', ...(options?.getAccessToken ? [] : ['softwareStatement'])]) {
    const value: unknown = Object(options)[name]
    if (typeof value !== 'string' || !value.trim()) throw invalidArgument(`${name} must be text that is not empty.`)
  }
  try {
    return expectedSnapshot(toView(options, await readTexts(options)))
  } catch {
    // The client reports a storage that fails.
    return UNKNOWN
  }
}
