import { EntitlementError } from '../../machines/domain/errors.ts'
import type { LegacySignIn, LegacyTokenStore } from '../../machines/domain/platform.ts'
import { contentsOf, tagOf, type TextOrBytes } from './containers.ts'
import { parseToken } from './parse-token.ts'

/** What the app found in an older store: the value, a promise of it, or a function called when the importer runs. */
export type LegacySource<T> = Found<T> | (() => Found<T>)
type Found<T> = T | null | undefined | PromiseLike<T | null | undefined>

/** AccessEnabler 1.7's tokens, by requestor id and then by provider id. */
export type TokenBuckets = Record<string, Record<string, TextOrBytes | null | undefined>>

/** The single token that AccessEnabler 1.6 shared between apps. It counts for any requestor. */
export function sharedTokenStore(source: LegacySource<TextOrBytes>): LegacyTokenStore {
  return legacyStore('sharedTokenStore', source, isTextOrBytes, "the token's text", (token) =>
    signInsOf(token).map(({ requestorId, ...signIn }) => signIn),
  )
}

/** The token that AccessEnabler 1.6 kept for one app alone. It counts for the requestor that it names. */
export function privateTokenStore(source: LegacySource<TextOrBytes>): LegacyTokenStore {
  return legacyStore('privateTokenStore', source, isTextOrBytes, "the token's text", signInsOf)
}

/**
 * The nested buckets of AccessEnabler 1.7. Each token counts for the requestor that it is filed under.
 *
 * @example
 * bucketTokenStore({ EXAMPLE: { Cablevision: tokenText } })
 */
export function bucketTokenStore(source: LegacySource<TokenBuckets>): LegacyTokenStore {
  return legacyStore('bucketTokenStore', source, isRecord, '{ requestorId: { providerId: tokenText } }', (buckets) =>
    Object.entries(buckets).flatMap(([requestorId, bucket]) =>
      Object.values(isRecord(bucket) ? bucket : {})
        .flatMap(signInsOf)
        .map((signIn) => ({ ...signIn, requestorId })),
    ),
  )
}

const isRecord = (value: unknown): value is Record<string, unknown> => tagOf(value) === 'Object'

/** A record or a list in a token's place is a store of another kind. */
const isTextOrBytes = (value: unknown): value is TextOrBytes =>
  !isRecord(value) && !Array.isArray(value) && contentsOf(value) !== undefined

function legacyStore<T>(
  name: string,
  source: unknown,
  hasShape: (found: unknown) => found is T,
  shape: string,
  list: (found: T) => LegacySignIn[],
): LegacyTokenStore {
  // The importer may never run, and a promise that fails meanwhile must not count as unhandled.
  if (source instanceof Promise) source.catch(() => {})
  return {
    async readSignIns() {
      const found: unknown = await (typeof source === 'function' ? source() : source)
      if (found == null) return []
      if (!hasShape(found)) throw new EntitlementError('invalid_argument', `${name} needs ${shape}, or null for none.`)
      return list(found)
    },
  }
}

/** None for a token that is damaged or of another kind: it must not cost its neighbours. */
function signInsOf(token: unknown): LegacySignIn[] {
  if (!isTextOrBytes(token)) return []
  try {
    const { kind, requestorId, providerId, expiresAt } = parseToken(token)
    return kind === 'authentication' ? [{ requestorId, providerId, expiresAt }] : []
  } catch {
    return []
  }
}
