import { invalidArgument } from '../../machines/domain/errors.ts'
import { percentEncode, utf8Bytes } from '../../machines/domain/utf8.ts'

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'

/** Base64 of the UTF-8 bytes. React Native and TVs have neither `btoa` nor `TextEncoder`. */
export function base64(text: string): string {
  const bytes = /[^ -~]/.test(text) ? utf8Bytes(text) : text
  let encoded = ''
  for (let index = 0; index < bytes.length; index += 3) {
    const group = (bytes.charCodeAt(index) << 16) | (bytes.charCodeAt(index + 1) << 8) | bytes.charCodeAt(index + 2)
    for (let digit = 0; digit < 4; digit++) {
      encoded += index + digit > bytes.length ? '=' : ALPHABET[(group >> (18 - 6 * digit)) & 63]
    }
  }
  return encoded
}

export function toPath(segments: readonly string[]): string {
  // URLs resolve these even when they are escaped.
  if (segments.some((segment) => /^\.\.?$/.test(segment))) throw invalidArgument('An id cannot be "." or "..".')
  return segments.map((segment) => `/${percentEncode(segment)}`).join('')
}

export const toForm = (fields: Record<string, string | undefined>): string =>
  Object.entries(fields)
    .flatMap(([name, value]) => (value ? [`${name}=${percentEncode(value)}`] : []))
    .join('&')

export const isWebUrl = (url: string): boolean => /^https?:\/\//i.test(url)

/** A line break in a header would start another one. The message leaves the value out, since it is a secret. */
export function toHeaderValue(name: string, value: unknown): string {
  if (typeof value === 'string' && /^\s*[!-~][ -~]*\s*$/.test(value)) return value.trim()
  throw invalidArgument(`${name} must give one line of ASCII text.`)
}
