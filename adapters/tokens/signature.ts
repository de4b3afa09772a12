import { base64Readings, type Bytes } from './base64.ts'
import { isBlob, readBlob } from './containers.ts'
import { MAX_TOKEN_FILE_BYTES, openEnvelopes } from './envelope.ts'
import { readClaims, type MediaToken } from './parse-token.ts'
import { SIGNATURE_ALGORITHM, type PublicKey } from './public-key.ts'
import { readEach, unreadable } from './unreadable.ts'

export interface SignedToken {
  claims: MediaToken
  /** The same in every wrapping of the token. */
  id: string
}

/**
 * Gives `undefined` when the signature fails, and throws an `invalid_argument` for what is no media token. The XML
 * parser sees no bytes but those that were signed.
 */
export async function readSignedToken(token: unknown, key: PublicKey): Promise<SignedToken | undefined> {
  const envelopes = openEnvelopes(isBlob(token) ? await readBlob(token, MAX_TOKEN_FILE_BYTES) : token)
  const candidates = readEach(envelopes, ({ signature, body }) => ({
    signature: decodeSignature(signature, key),
    body,
  }))
  for (const { signature, body } of candidates) {
    for (const spelling of spellingsOf(body)) {
      const bytes = new TextEncoder().encode(spelling)
      if (!(await crypto.subtle.verify(SIGNATURE_ALGORITHM.name, key.cryptoKey, signature, bytes))) continue
      const claims = readClaims(new TextDecoder().decode(bytes))
      if (claims.kind !== 'media') throw unreadable(`it is an ${claims.kind} token`, 'Pass a media token')
      return { claims, id: idOf(signature) }
    }
  }
}

/** A signature is as long as its key, which tells whether its spaces are layout or were once `+`. */
function decodeSignature(base64: string, key: PublicKey): Bytes {
  const readings = base64Readings(base64)
  const signature = readings.find(({ length }) => length === Math.ceil(key.bits / 8)) ?? readings[0]
  if (!signature?.length || base64.trim() === '') throw unreadable('its signature is empty or not base64')
  return signature
}

/** What a raw token's body may have been when it was issued, the likeliest first. The signature decides. */
function* spellingsOf(body: string): Generator<string> {
  const trimmed = body.trimEnd()
  yield trimmed
  // Saving it may add a last line break, or turn LF into CRLF.
  const withLf = body.replaceAll('\r\n', '\n')
  const saved = [body, withLf.trimEnd(), withLf]
  // A query string turns each `+` into a space: in an id such as "Kids+", or in a date's zone.
  const queried = [trimmed.replaceAll(' ', '+'), trimmed.replace(/ (?=\d\d:?\d\d<\/issueTime>)/, '+')]
  yield* new Set([...saved, ...queried].filter((spelling) => spelling !== trimmed))
}

/**
 * A key has one signature for a text, so its bytes identify the token in every wrapping. The last 256 bits are enough
 * for that, and too few to rebuild the token from.
 */
function idOf(signature: Uint8Array): string {
  let id = ''
  for (const byte of signature.subarray(-32)) id += byte.toString(16).padStart(2, '0')
  return id
}
