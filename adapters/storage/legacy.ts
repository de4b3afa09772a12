import { isForeign } from '../../machines/domain/changes.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import { importMark, isImported } from '../../machines/domain/passive.ts'
import type { LegacySignIn, StorageAdapter } from '../../machines/domain/platform.ts'
import { put, select, type SignInRecord } from '../../machines/domain/records.ts'
import { logoutCount } from '../../machines/domain/validity.ts'
import { openDocument, type StoredDocument } from './document.ts'
import { isMainRecord, isProviderList, type MainRecord, type ProviderList } from './schemas.ts'
import type { Vault } from './vault.ts'

const CARRIED_OVER = ['device', 'registration', 'choice', 'attempt', 'owedLogout']

/**
 * Takes over the sign-ins of another store of this format, with the device id and the credentials that they are bound
 * to. It only reads the source. The sign-ins that it lists and could not take still tell the viewer's provider.
 */
export async function adoptStore(
  storage: StorageAdapter,
  vault: Vault,
  list: StoredDocument<ProviderList>,
  listKey: string,
  now: number,
): Promise<LegacySignIn[]> {
  async function readSource<Item>(key: string, isRecord: (value: unknown) => boolean): Promise<readonly Item[]> {
    const document = openDocument<Item>({ ...vault, storage, patiently: vault.awaitLegacy }, key, isRecord)
    await document.read()
    return document.records
  }
  const liveTokens = (records: readonly MainRecord[]) =>
    select(records as SignInRecord[], 'token').filter((token) => now < token.expiresAt)
  const source = await readSource<MainRecord>(vault.key, isMainRecord)
  const tokens = liveTokens(source).filter(
    (token) => !isImported(vault.main.records as SignInRecord[], importMark(token)),
  )

  if (tokens.length) {
    const lists = await readSource<ProviderList>(listKey, isProviderList)
    await list.commit((held) => (held.length ? held : lists))
    await vault.main.commit((records) => {
      if (logoutCount(records as SignInRecord[])) return records
      const carried = source.filter(({ kind }) => CARRIED_OVER.includes(kind))
      // Other requestors' sign-ins here depend on this store's device id and credentials.
      const merged = liveTokens(records).length ? put(carried, ...records) : put(records, ...carried)
      const own = tokens.filter((token) => !isForeign(token, fingerprint(vault.deviceId(merged))))
      return put(put<MainRecord>(own, ...merged), ...own.map((token) => importMark(token)))
    })
  }
  return tokens.map(({ requestorId, providerId, expiresAt }) => ({ requestorId, providerId, expiresAt }))
}
