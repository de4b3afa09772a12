import { exceedsBytes, MAX_TOKEN_BYTES } from '../../machines/domain/limits.ts'
import { decodeBase64 } from './base64.ts'
import { decodeText } from './decode-text.ts'
import { unreadable } from './unreadable.ts'
import { hasDtd, unescapeEntities } from './xml.ts'

/** A token's two parts. Nothing in it has been checked against the signature. */
export interface Envelope {
  /** Base64, as written. */
  signature: string
  /** Everything after the second `signatureInfo` tag. */
  body: string
}

/** Enough for a JSON string of URL-encoded base64 of escaped XML. */
const MAX_WRAPPINGS = 4

// Adobe's tokens have no slash in the second tag, so the whole is not XML. Editors add a declaration all the same.
const SIGNATURE = /^\s*(?:<\?xml[^<>]*\?>\s*)?<signatureInfo>([^<]*)<\/?signatureInfo>/

/** Takes off a token's wrappings and splits it. Throws an `invalid_argument` that names the cause. */
export function openEnvelope(token: string | Uint8Array): Envelope {
  let text = textOf(token)
  for (let depth = 0; depth < MAX_WRAPPINGS && !/^\s*</.test(text); depth++) text = unwrap(text.trim())

  if (hasDtd(text)) throw unreadable('it has a DTD, which is refused')
  const match = SIGNATURE.exec(text)
  if (!match) throw unreadable('it does not begin with a signature between two <signatureInfo> tags')
  const body = text.slice(match[0].length)
  if (!body.trimEnd().endsWith('>')) throw unreadable('it is cut off, or other text follows it')
  return { signature: match[1]!, body }
}

function textOf(token: string | Uint8Array): string {
  if (typeof token !== 'string' && !ArrayBuffer.isView(token)) throw unreadable('it is neither text nor bytes')
  const tooLarge = () => unreadable(`it is larger than the limit of ${MAX_TOKEN_BYTES / 1024} KiB`, 'Pass one token')
  // UTF-16 takes two bytes for each character and two for its mark.
  if (token.length > 2 * MAX_TOKEN_BYTES + 2) throw tooLarge()
  const text = decodeText(token)
  if (text === undefined) throw unreadable('its bytes are not UTF-8 or UTF-16 text', 'Save it as UTF-8')
  if (exceedsBytes(text, MAX_TOKEN_BYTES)) throw tooLarge()
  if (text.trim() === '') throw unreadable('it is empty')
  return text
}

function unwrap(text: string): string {
  if (text.startsWith('"')) return attempt(() => JSON.parse(text) as string, 'its quotes do not make a JSON string')
  if (text.startsWith('&')) return unescapeEntities(text)
  if (text.includes('%')) return attempt(() => decodeUrl(text), 'its URL encoding is damaged')
  const bytes = decodeBase64(text)
  const decoded = bytes && decodeText(bytes)
  if (decoded === undefined) throw unreadable('it is not XML, nor XML that is base64-encoded, URL-encoded or escaped')
  return decoded
}

function decodeUrl(text: string): string {
  // Form encoding writes a space as `+`, and escapes the slash of each closing tag. Other encodings mean `+` itself.
  const isForm = /%3C%2F/i.test(text)
  return decodeURIComponent(isForm ? text.replaceAll('+', ' ') : text)
}

function attempt(decode: () => string, cause: string): string {
  try {
    return decode()
  } catch {
    throw unreadable(cause)
  }
}
