import { resourceKey } from './fingerprint.ts'
import { select, type StoreView } from './records.ts'
import type { Metadata, Profile, Provider } from './types.ts'
import { currentToken, findProvider, toProfile, toProvider } from './validity.ts'

/** A question that the stored data answers, with no request. */
export type Query = { of: 'profile' | 'provider' | 'providers' } | { of: 'metadata'; key: string; resource?: string }

function readMetadata(stored: StoreView, key: string, resource = ''): Metadata | null {
  const token = currentToken(stored)
  const plain = (value: unknown): Metadata | null => (value === undefined ? null : { value, encrypted: false })
  if (key === 'DEVICEID') return plain(stored.deviceId)
  if (!token) return null
  if (key === 'TTL_AUTHN') return plain(token.expiresAt)
  if (key === 'TTL_AUTHZ') {
    const wanted = resourceKey(resource)
    return plain(
      stored.authorizations.find(
        (record) =>
          record.resourceKey === wanted &&
          record.providerId === token.providerId &&
          record.device === stored.device &&
          stored.now < record.expiresAt,
      )?.expiresAt,
    )
  }
  // What an object inherits, such as `constructor`, has no `value`.
  const attribute = token.attributes[key]
  return attribute?.value === undefined ? null : { value: attribute.value, encrypted: attribute.state === 'enc' }
}

export function answer(stored: StoreView, query: Query): Profile | Provider | Provider[] | Metadata | null {
  if (query.of === 'providers') return stored.providers.map(toProvider)
  if (query.of === 'metadata') return readMetadata(stored, query.key, query.resource)
  const token = currentToken(stored)
  if (query.of === 'profile') return token ? toProfile(token) : null
  const own = (kind: 'login' | 'choice') => select(stored.records, kind, stored.requestorId)[0]
  const provider = findProvider(stored, (token ?? own('login') ?? own('choice'))?.providerId)
  return provider ? toProvider(provider) : null
}
