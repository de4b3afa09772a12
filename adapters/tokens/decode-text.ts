/**
 * The text of a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Returns `undefined` for bytes that are neither.
 */
export function decodeText(input: string | Uint8Array): string | undefined {
  if (typeof input === 'string') return input.replace(/^\uFEFF+/, '')
  try {
    const encoding = encodingOf(input)
    return decodeText(encoding === 'utf-8' ? decodeUtf8(input) : decodeUtf16(input, encoding === 'utf-16le'))
  } catch {
    return undefined
  }
}

/** Tokens, keys and JSON all begin with an ASCII character, so unmarked UTF-16 shows in where its zero byte falls. */
function encodingOf([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}

/** Throws for malformed bytes. Hermes and jsdom have no `TextDecoder`. */
function decodeUtf8(bytes: Uint8Array): string {
  if (typeof TextDecoder === 'function') return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  return decodeURIComponent(Array.from(bytes, (byte) => (byte < 16 ? '%0' : '%') + byte.toString(16)).join(''))
}

/** Throws for malformed bytes. Where React Native has a `TextDecoder`, it knows UTF-8 alone. */
function decodeUtf16(bytes: Uint8Array, isLittleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  let text = ''
  for (let offset = 0; offset < bytes.length; offset += 2) {
    text += String.fromCharCode(view.getUint16(offset, isLittleEndian))
  }
  // This throws for half a surrogate pair.
  encodeURI(text)
  return text
}

/** Markdown's code block, in which a value comes out of a chat or a ticket. */
export const FENCED = /^```[\w-]*\r?\n([^]*)```$/

export const withoutFence = (text: string): string => text.replace(FENCED, '$1')
