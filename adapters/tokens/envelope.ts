import { MAX_TOKEN_BYTES } from '../../machines/domain/limits.ts'
import { exceedsBytes } from '../../machines/domain/utf8.ts'
import { contentsOf, describeContainer } from './containers.ts'
import { decodeText } from './decode-text.ts'
import { readEach, unreadable } from './unreadable.ts'
import { unwrap } from './wrappings.ts'
import { hasDtd } from './xml.ts'

/** A token's two parts. Nothing in it has been checked against the signature. */
export interface Envelope {
  /** Base64, as written. */
  signature: string
  /** Everything after the second `signatureInfo` tag. */
  body: string
}

/** UTF-16 takes two bytes for each character and two for its mark. */
export const MAX_TOKEN_FILE_BYTES = 2 * MAX_TOKEN_BYTES + 2

// Adobe's tokens have no slash in the second tag, so the whole is not XML. Editors add a declaration all the same.
const SIGNATURE = /^\s*(?:<\?xml[^<>]*\?>\s*)?<signatureInfo>([^<]*)<\/?signatureInfo>/

/**
 * Takes off a token's wrappings and splits it. There are several results, the likeliest first, only when a wrapping can
 * be read in more than one way. Throws an `invalid_argument` that names the cause.
 */
export function openEnvelopes(token: unknown): Envelope[] {
  return readEach(unwrap(textOf(token)), split)
}

function split(text: string): Envelope {
  if (hasDtd(text)) throw unreadable('it has a DTD, which is refused')
  const match = SIGNATURE.exec(text)
  if (!match) throw unreadable('it does not begin with a signature between two <signatureInfo> tags')
  const [head, signature = ''] = match
  const body = text.slice(head.length)
  if (!body.trimEnd().endsWith('>')) throw unreadable('it is cut off, or other text follows it')
  return { signature, body }
}

function textOf(given: unknown): string {
  const token = contentsOf(given)
  if (token === undefined) throw unreadable(describeContainer(given))
  const tooLarge = () => unreadable(`it is larger than the limit of ${MAX_TOKEN_BYTES / 1024} KiB`, 'Pass one token')
  if (token.length > MAX_TOKEN_FILE_BYTES) throw tooLarge()
  const text = decodeText(token)
  if (text === undefined) throw unreadable('its bytes are not UTF-8 or UTF-16 text', 'Save it as UTF-8')
  if (exceedsBytes(text, MAX_TOKEN_BYTES)) throw tooLarge()
  if (text.trim() === '') throw unreadable('it is empty')
  return text
}
