import { EntitlementError } from '../../machines/domain/errors.ts'
import { MAX_RESOURCE_BYTES } from '../../machines/domain/limits.ts'
import { exceedsBytes } from '../../machines/domain/utf8.ts'
import type { PublicKeyInput } from './key-objects.ts'
import type { UsedTokens } from './used-tokens.ts'

/** What `verifyMediaToken` checks a token against. */
export interface VerifyOptions {
  /** Adobe's RSA public key or certificate: PEM, DER, base64, hex or a JWK, as text or bytes; or a key object. */
  publicKey: PublicKeyInput
  /** Your requestor id. Without it, any broadcaster's token passes. */
  requestorId?: string
  /** The resource about to be streamed, as a plain id or MRSS. Without it, a token for any resource passes. */
  resource?: string
  /** Epoch milliseconds. The default is the system's time. */
  now?: number
  /** Where used tokens are recorded. The default is one record in memory for the whole process. */
  usedTokens?: UsedTokens
}

const OPTION_NAMES = ['publicKey', 'requestorId', 'resource', 'now', 'usedTokens']

/** A mistyped name or an empty value must not switch a check off. `undefined` counts as left out, and so it does. */
export function checkOptions(options: VerifyOptions): void {
  if (options?.publicKey === undefined) refuse('needs { publicKey }, the PEM text of the key that signs the tokens')
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name))
  if (unknown !== undefined) refuse(`has no option ${JSON.stringify(unknown)}. Use ${OPTION_NAMES.join(', ')}`)

  const { resource, now, usedTokens } = options
  for (const name of ['requestorId', 'resource'] as const) {
    const value = options[name]
    if (value !== undefined && (typeof value !== 'string' || value === '')) refuse(`needs ${name} to be non-empty text`)
  }
  if (resource && exceedsBytes(resource, MAX_RESOURCE_BYTES)) {
    refuse(`needs a resource within the limit of ${MAX_RESOURCE_BYTES / 1024} KiB`)
  }
  if (now !== undefined && !Number.isFinite(now)) refuse('needs now to be epoch milliseconds, as from Date.now()')
  if (usedTokens !== undefined && typeof usedTokens?.claim !== 'function') {
    refuse('needs usedTokens to have a claim method, as memoryUsedTokens() has')
  }
}

function refuse(complaint: string): never {
  throw new EntitlementError('invalid_argument', `verifyMediaToken ${complaint}.`)
}
