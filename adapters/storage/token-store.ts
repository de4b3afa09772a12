import { EntitlementError } from '../../machines/domain/errors.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import { MAX_AUTHORIZATION_RECORDS } from '../../machines/domain/limits.ts'
import type { Clock, LegacyTokenStore, StorageAdapter } from '../../machines/domain/platform.ts'
import type { TokenStore } from '../../machines/domain/ports.ts'
import { select, type AuthorizationRecord, type Change, type SignInRecord } from '../../machines/domain/records.ts'
import { openDocument, type Edit, type StoredDocument } from './document.ts'
import { adoptStore } from './legacy.ts'
import {
  isAuthorizationRecord,
  isProviderList,
  type MainRecord,
  type ProviderList,
  type Registration,
} from './schemas.ts'
import type { Vault } from './vault.ts'

const isPrivate = ({ kind }: MainRecord): boolean => kind === 'device' || kind === 'registration'
const signInRecords = (records: readonly MainRecord[]): SignInRecord[] =>
  records.filter((record) => !isPrivate(record)) as SignInRecord[]

/** A clock that is behind the access token's receipt was set back, and then only that token's end bounds the time. */
function latestServiceTime(now: number, { access }: Partial<Registration> = {}): number {
  return access ? (now < access.receivedAt ? access.expiresAt : now) + access.skew : now
}

/** Remembers the last result, since the ledger is read by every guard. */
function memoise<Input, Output>(derive: (input: Input) => Output): (input: Input) => Output {
  let last: [Input, Output] | undefined
  return (input) => (last && last[0] === input ? last : (last = [input, derive(input)]))[1]
}

/**
 * Gives each requestor its view of the vault. The provider list and the authorization records have keys of their own,
 * so a play rewrites neither the list nor the sign-ins.
 */
export function createTokenStores(
  vault: Vault,
  clock: Clock,
  legacyStorages: readonly (StorageAdapter | LegacyTokenStore)[],
): (requestorId: string) => TokenStore {
  const { main, listeners, storage } = vault
  const documents = new Map<string, StoredDocument<never>>()
  const recordsOf = memoise(signInRecords)
  const deviceOf = memoise(fingerprint)
  const registrationOf = memoise(fingerprint)

  function documentAt<Item>(key: string, open: () => StoredDocument<Item>): StoredDocument<Item> {
    if (!documents.has(key)) documents.set(key, open() as unknown as StoredDocument<never>)
    return documents.get(key) as unknown as StoredDocument<Item>
  }
  function authorizationsOf(requestorId: string): StoredDocument<AuthorizationRecord> {
    const key = `${vault.key}:authorizations(${requestorId})`
    return documentAt(key, () =>
      openDocument({ ...vault, onChange() {} }, key, isAuthorizationRecord, MAX_AUTHORIZATION_RECORDS),
    )
  }
  const toEdit = (change: Change): Edit<MainRecord> =>
    vault.withDevice((records) => [
      ...records.filter(isPrivate),
      ...change(signInRecords(records), fingerprint(vault.deviceId(records))),
    ])

  return (requestorId) => {
    const listKey = `${vault.key}:providers(${requestorId})`
    const list = documentAt<ProviderList>(listKey, () => openDocument(vault, listKey, isProviderList, 1))
    const authorizations = authorizationsOf(requestorId)

    return {
      read() {
        const registration = vault.registration()
        const deviceId = vault.deviceId()
        return {
          now: clock.now(),
          serviceNow: latestServiceTime(clock.now(), registration),
          requestorId,
          deviceId,
          device: deviceOf(deviceId),
          registration: registration ? registrationOf(registration.clientId) : '',
          records: recordsOf(main.records),
          isDamaged: !!main.isDamaged,
          providers: list.records[0]?.providers ?? [],
          providersFetchedAt: list.records[0]?.fetchedAt,
          authorizations: authorizations.records,
        }
      },
      load: () => Promise.all([list.load(), authorizations.load()]).then(vault.load),
      update: (change) => main.update(toEdit(change)),
      commit: (change) => main.commit(toEdit(change)),
      saveProviders(providers) {
        const fetchedAt = clock.now()
        return list.update(() => [{ fetchedAt, providers }])
      },
      updateAuthorizations: (change) => authorizations.update((records) => change(records, deviceOf(vault.deviceId()))),
      async clearAuthorizations() {
        const requestorIds = select(recordsOf(main.records), 'choice').map((choice) => choice.requestorId)
        for (const document of new Set([requestorId, ...requestorIds].map(authorizationsOf))) {
          await document.update(() => [])
          await document.dropBackup()
        }
        await main.dropBackup()
      },
      async importLegacy() {
        const signIns = []
        for (const source of legacyStorages) {
          try {
            signIns.push(
              ...(await ('readSignIns' in source
                ? vault.awaitLegacy(Promise.resolve(source.readSignIns()))
                : adoptStore(source, vault, list, listKey, clock.now()))),
            )
          } catch (error) {
            // The app's own message may quote a token.
            const isMisuse = error instanceof EntitlementError && error.code === 'invalid_argument'
            vault.onTrouble(
              isMisuse ? error : new EntitlementError('storage_error', 'One of legacyStorages could not be read.'),
            )
          }
        }
        return signIns
      },
      holdLogoutTurn(onTurn) {
        let release: () => void
        const released = new Promise<void>((resolve) => (release = resolve))
        void vault.alone('logout', () =>
          main
            .read()
            .then(onTurn)
            .then(() => released),
        )
        return () => release()
      },
      subscribe(listener) {
        const follow = async (): Promise<void> => {
          const before = main.records
          await main.read()
          if (main.records !== before) await Promise.all([list.read(), authorizations.read()])
        }
        let unwatch: (() => void) | undefined
        try {
          unwatch = storage.watch?.(follow)
        } catch (error) {
          vault.onTrouble(error)
        }
        listeners.add(listener)
        // Another tab may have written while nobody watched.
        if (unwatch) void follow()
        return () => {
          listeners.delete(listener)
          unwatch?.()
        }
      },
    }
  }
}
