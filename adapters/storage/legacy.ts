import { isForeign } from '../../machines/domain/changes.ts'
import { EntitlementError } from '../../machines/domain/errors.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import { importMark, isImported } from '../../machines/domain/passive.ts'
import type { Clock, LegacySignIn, LegacyTokenStore, StorageAdapter } from '../../machines/domain/platform.ts'
import { put, select, type AuthenticationToken } from '../../machines/domain/records.ts'
import type { DeviceStore } from './device-store.ts'
import { inTime, openList, type ListOptions, type RecordList } from './record-list.ts'
import { isMainRecord, isProviderList, signInRecords, type MainRecord, type ProviderList } from './schemas.ts'
import { createTimeout } from './timeout.ts'

const CARRIED_OVER = ['device', 'registration', 'choice', 'attempt', 'owedLogout']

/** Takes over the older stores of this format, and lists the sign-ins of all older stores. It never writes to them. */
export type Importer = (providers: RecordList<ProviderList>, providersKey: string) => Promise<LegacySignIn[]>

export function createImporter(
  sources: readonly (StorageAdapter | LegacyTokenStore)[],
  device: DeviceStore,
  clock: Clock,
  lifetime: AbortSignal,
): Importer {
  const { main, backend } = device
  // A timeout of its own, since an older store's silence says nothing about this one.
  const timeout = createTimeout(clock, lifetime)

  const liveTokens = (records: readonly MainRecord[]): AuthenticationToken[] =>
    select(signInRecords(records), 'token').filter((token) => clock.now() < token.expiresAt)

  async function readFrom<Item>(storage: StorageAdapter, options: ListOptions<Item>): Promise<readonly Item[]> {
    const list = openList({ ...backend, storage, timeout }, options)
    await list.read()
    return list.records
  }

  /** Adds `tokens`, with the device id and the credentials in `source` that they are bound to. */
  function merge(held: readonly MainRecord[], source: readonly MainRecord[], tokens: AuthenticationToken[]) {
    if (held.some(({ kind }) => kind === 'logout')) return held
    const carried = source.filter(({ kind }) => CARRIED_OVER.includes(kind))
    // Other requestors' sign-ins here depend on this store's device id and credentials.
    const merged = liveTokens(held).length ? put(carried, ...held) : put(held, ...carried)
    const own = tokens.filter((token) => !isForeign(token, fingerprint(device.deviceIdIn(merged))))
    return put<MainRecord>(own, ...merged, ...own.map((token) => importMark(token)))
  }

  /** The sign-ins that it lists and could not take over still tell the viewer's provider. */
  async function adopt(storage: StorageAdapter, providers: RecordList<ProviderList>, key: string) {
    const source = await readFrom(storage, { key: device.key, isRecord: isMainRecord })
    const tokens = liveTokens(source).filter((token) => !isImported(signInRecords(main.records), importMark(token)))
    if (tokens.length) {
      const lists = await readFrom(storage, { key, isRecord: isProviderList })
      await providers.commit((held) => (held.length ? held : lists))
      await main.commit((held) => merge(held, source, tokens))
    }
    return tokens.map(({ requestorId, providerId, expiresAt }) => ({ requestorId, providerId, expiresAt }))
  }

  return async (providers, providersKey) => {
    const signIns: LegacySignIn[] = []
    for (const source of sources) {
      try {
        const found =
          'readSignIns' in source
            ? inTime(timeout, Promise.resolve(source.readSignIns()))
            : adopt(source, providers, providersKey)
        signIns.push(...(await found))
      } catch (error) {
        // The app's own message may quote a token.
        const isMisuse = error instanceof EntitlementError && error.code === 'invalid_argument'
        backend.onError(
          isMisuse ? error : new EntitlementError('storage_error', 'One of legacyStorages could not be read.'),
        )
      }
    }
    return signIns
  }
}
