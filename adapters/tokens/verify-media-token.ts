import { EntitlementError } from '../../machines/domain/errors.ts'
import type { BlobLike } from './containers.ts'
import type { MediaToken, TokenInput } from './parse-token.ts'
import { loadPublicKey } from './public-key.ts'
import { isSameResource } from './same-resource.ts'
import { readSignedToken } from './signature.ts'
import { CLOCK_TOLERANCE_MS, defaultUsedTokens, type UsedTokens } from './used-tokens.ts'
import { checkOptions, type VerifyOptions } from './verify-options.ts'

/**
 * The verdict on a media token. `status` is the name that Adobe's verifier uses, `reason` tells apart the causes that
 * share one, and `message` is for your log. `token` is present only when the signature holds.
 */
export type Verification =
  | { status: 'VALID_TOKEN'; token: MediaToken; reason?: undefined; message?: undefined }
  | { status: 'INVALID_TOKEN_FORMAT'; reason: 'unreadable'; message: string; token?: undefined }
  | { status: 'INVALID_SIGNATURE'; reason: 'bad_signature'; message: string; token?: undefined }
  | {
      status: 'TOKEN_EXPIRED'
      reason: 'expired' | 'not_yet_valid' | 'already_used'
      message: string
      token: MediaToken
    }
  | { status: 'INVALID_RESOURCE_ID'; reason: 'wrong_requestor' | 'wrong_resource'; message: string; token: MediaToken }

/**
 * Decides whether a media token may start a stream: checks its signature, lifetime, requestor and resource, and that
 * it was not used before. Only a token that passes is used up.
 *
 * Any token, however malformed, gets a status. The promise rejects only for a fault on your side: `invalid_argument`
 * for the key or an option, `storage_error` when `usedTokens` fails.
 *
 * @example
 * const { status } = await verifyMediaToken(token, { publicKey, requestorId: 'EXAMPLE', resource: 'news' })
 * if (status === 'VALID_TOKEN') startStream()
 */
export async function verifyMediaToken(token: TokenInput | BlobLike, options: VerifyOptions): Promise<Verification> {
  checkOptions(options)
  const key = await loadPublicKey(options.publicKey)

  let signed
  try {
    signed = await readSignedToken(token, key)
  } catch (error) {
    if (!(error instanceof EntitlementError)) throw error
    return { status: 'INVALID_TOKEN_FORMAT', reason: 'unreadable', message: error.message }
  }
  if (!signed) {
    const message = 'The signature does not match. The token was altered, or another key signed it.'
    return { status: 'INVALID_SIGNATURE', reason: 'bad_signature', message }
  }

  const { claims, id } = signed
  // Read after the last wait, so that a token cannot expire and be forgotten between its check and its claim.
  const now = options.now ?? Date.now()
  const refusal = refusalOf(claims, now, options)
  if (refusal) return refusal
  if (await claim(options.usedTokens ?? defaultUsedTokens(), id, claims.expiresAt, now)) {
    return { status: 'VALID_TOKEN', token: claims }
  }
  const message = 'The token was already used. Authorize again for each play.'
  return { status: 'TOKEN_EXPIRED', reason: 'already_used', message, token: claims }
}

function refusalOf(token: MediaToken, now: number, { requestorId, resource }: VerifyOptions): Verification | undefined {
  if (now >= token.expiresAt) {
    const message = `The token expired ${secondsBetween(token.expiresAt, now)} s ago. Authorize again for each play.`
    return { status: 'TOKEN_EXPIRED', reason: 'expired', message, token }
  }
  if (token.issuedAt > now + CLOCK_TOLERANCE_MS) {
    const message = `The token was issued ${secondsBetween(now, token.issuedAt)} s in the future. Check this machine's clock.`
    return { status: 'TOKEN_EXPIRED', reason: 'not_yet_valid', message, token }
  }
  if (requestorId !== undefined && token.requestorId !== requestorId) {
    const message = 'The token was issued to another requestor.'
    return { status: 'INVALID_RESOURCE_ID', reason: 'wrong_requestor', message, token }
  }
  if (resource !== undefined && !isSameResource(token.resource, resource)) {
    const message = 'The token was issued for another resource.'
    return { status: 'INVALID_RESOURCE_ID', reason: 'wrong_resource', message, token }
  }
}

const secondsBetween = (earlier: number, later: number) => Math.round((later - earlier) / 1000)

async function claim(usedTokens: UsedTokens, id: string, expiresAt: number, now: number): Promise<boolean> {
  let isFirstUse: unknown
  try {
    isFirstUse = await usedTokens.claim(id, expiresAt, now)
  } catch (cause) {
    const message = 'usedTokens.claim failed, so the token was not accepted. This error\'s "cause" says why.'
    throw Object.defineProperty(new EntitlementError('storage_error', message, { action: 'retry' }), 'cause', {
      value: cause,
    })
  }
  // A driver's result object is truthy whether or not it inserted anything.
  if (typeof isFirstUse === 'boolean') return isFirstUse
  throw new EntitlementError('invalid_argument', 'usedTokens.claim must answer true for a first use, or else false.')
}
