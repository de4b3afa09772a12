import { resourceKey } from './fingerprint.ts'
import { select, type Ledger } from './records.ts'
import type { Metadata, Profile, Provider } from './types.ts'
import { currentToken, findProvider, toProfile, toProvider } from './validity.ts'

/** A question that the stored data answers, with no request. */
export type Query = { of: 'profile' | 'provider' | 'providers' } | { of: 'metadata'; key: string; resource?: string }

function readMetadata(ledger: Ledger, key: string, resource = ''): Metadata | null {
  const token = currentToken(ledger)
  const plain = (value: unknown): Metadata | null => (value === undefined ? null : { value, encrypted: false })
  if (key === 'DEVICEID') return plain(ledger.deviceId)
  if (!token) return null
  if (key === 'TTL_AUTHN') return plain(token.expiresAt)
  if (key === 'TTL_AUTHZ') {
    const wanted = resourceKey(resource)
    return plain(
      ledger.authorizations.find(
        (record) =>
          record.resourceKey === wanted &&
          record.providerId === token.providerId &&
          record.device === ledger.device &&
          ledger.now < record.expiresAt,
      )?.expiresAt,
    )
  }
  // What an object inherits, such as `constructor`, has no `value`.
  const attribute = token.attributes[key]
  return attribute?.value === undefined ? null : { value: attribute.value, encrypted: attribute.state === 'enc' }
}

export function answer(ledger: Ledger, query: Query): Profile | Provider | Provider[] | Metadata | null {
  if (query.of === 'providers') return ledger.providers.map(toProvider)
  if (query.of === 'metadata') return readMetadata(ledger, query.key, query.resource)
  const token = currentToken(ledger)
  if (query.of === 'profile') return token ? toProfile(token) : null
  const own = (kind: 'login' | 'choice') => select(ledger.records, kind, ledger.requestorId)[0]
  const provider = findProvider(ledger, (token ?? own('login') ?? own('choice'))?.providerId)
  return provider ? toProvider(provider) : null
}
