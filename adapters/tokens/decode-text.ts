/**
 * The text of a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Returns `undefined` for bytes that are neither.
 */
export function decodeText(input: string | Uint8Array): string | undefined {
  if (typeof input === 'string') return input.replace(/^\uFEFF+/, '')
  try {
    return decodeText(new TextDecoder(encodingOf(input), { fatal: true }).decode(input))
  } catch {
    return undefined
  }
}

/** Tokens, keys and JSON all begin with an ASCII character, so unmarked UTF-16 shows in where its zero byte falls. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}
