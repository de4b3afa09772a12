export type Bytes = Uint8Array<ArrayBuffer>

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
const VALUE_BY_CHAR_CODE = Uint8Array.from({ length: 128 }, (_, code) => ALPHABET.indexOf(String.fromCharCode(code)))

/**
 * Decodes base64 or base64url, padded or not, on any number of lines. Returns `undefined` for other text. React Native
 * had no `atob` before 0.74.
 */
export function decodeBase64(text: string): Bytes | undefined {
  const compact = text
    .replace(/[\t\n\f\r ]/g, '')
    .replace(/-/g, '+')
    .replace(/_/g, '/')
  const digits = compact.length % 4 === 0 ? compact.replace(/==?$/, '') : compact
  if (digits.length % 4 === 1 || /[^A-Za-z0-9+/]/.test(digits)) return undefined

  const bytes = new Uint8Array(Math.floor((digits.length * 3) / 4))
  const valueAt = (index: number) => VALUE_BY_CHAR_CODE[digits.charCodeAt(index)] ?? 0
  for (let from = 0, to = 0; from < digits.length; from += 4, to += 3) {
    const group = (valueAt(from) << 18) | (valueAt(from + 1) << 12) | (valueAt(from + 2) << 6) | valueAt(from + 3)
    // A typed array keeps the low eight bits, and ignores what falls past its end.
    bytes[to] = group >> 16
    bytes[to + 1] = group >> 8
    bytes[to + 2] = group
  }
  return bytes
}

/**
 * What base64 may have meant before it went through a query string unescaped. There each `+` becomes a space, which
 * looks like layout, and a last one is lost to whoever trims the value.
 */
export function base64Readings(text: string): Bytes[] {
  const spellings = new Set([text, text.replace(/ /g, '+')])
  const trimmed = text.trim().replace(/ /g, '+')
  const lacksOneCharacter = !trimmed.endsWith('=') && trimmed.replace(/\s/g, '').length % 4 === 3
  if (lacksOneCharacter) spellings.add(`${trimmed}+`)
  return [...spellings].map(decodeBase64).filter((bytes) => bytes !== undefined)
}
