import { readAttribute } from './attributes.ts'
import { resourceKey } from './fingerprint.ts'
import { loginsIn } from './logins.ts'
import { select, type StoreView } from './records.ts'
import type { Metadata, Profile, Provider } from './types.ts'
import { currentProfile, currentToken, findProvider, toProvider } from './validity.ts'

/** A question that the stored data answers, with no request. */
export type Query = { of: 'profile' | 'provider' | 'providers' } | { of: 'metadata'; key: string; resource?: string }

function readMetadata(stored: StoreView, key: string, resource = ''): Metadata | null {
  const token = currentToken(stored)
  const plain = (value: unknown): Metadata | null => (value === undefined ? null : { value, encrypted: false })
  if (key === 'DEVICEID') return plain(stored.deviceId)
  if (!token) return null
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
  return readAttribute(token, key)
}

/** The provider of the sign-in, of the login under way, or of the last login. */
function selectedProvider(stored: StoreView): Provider | null {
  const { records, requestorId } = stored
  const login = loginsIn(records, requestorId).pop()
  const [choice] = select(records, 'choice', requestorId)
  const source = currentToken(stored) ?? (login && !login.isInBackground ? login : choice)
  const provider = findProvider(stored, source?.providerId)
  return provider ? toProvider(provider) : null
}

export function answer(stored: StoreView, query: Query): Profile | Provider | Provider[] | Metadata | null {
  switch (query.of) {
    case 'profile':
      return currentProfile(stored) ?? null
    case 'provider':
      return selectedProvider(stored)
    case 'providers':
      return stored.providers.map(toProvider)
    case 'metadata':
      return readMetadata(stored, query.key, query.resource)
  }
}
