import { exceedsBytes } from '../../../machines/domain/utf8.ts'
import { findDamage } from './validate.ts'
import { TRACE_FORMAT, TRACE_VERSION, type Trace } from './trace.ts'

export const MAX_TRACE_BYTES = 33_554_432

export const tooLarge = (): Error =>
  new Error('The file is larger than 32 MiB, the limit for a trace. Check that it is the exported trace.')

/**
 * Reads an exported trace, as text or as a file's bytes in UTF-8 or UTF-16. Throws an error that names the cause when
 * the file is not a trace, is damaged or is larger than 32 MiB.
 */
export function importTrace(file: string | Uint8Array | ArrayBuffer): Trace {
  if (typeof file !== 'string' && typeof file?.byteLength !== 'number') {
    throw new TypeError('importTrace takes text or bytes. For a File, pass `await file.arrayBuffer()`.')
  }
  if (typeof file === 'string' ? exceedsBytes(file, MAX_TRACE_BYTES) : file.byteLength > MAX_TRACE_BYTES) {
    throw tooLarge()
  }
  const value = parse(typeof file === 'string' ? file : decode(new Uint8Array(file)))
  const { format, version } = (value ?? {}) as Partial<Record<keyof Trace, unknown>>
  if (format !== TRACE_FORMAT) {
    throw new Error(`The file is JSON, but not a trace: its "format" is not "${TRACE_FORMAT}". Use exportTrace().`)
  }
  if (typeof version === 'number' && version > TRACE_VERSION) {
    throw new Error(`The trace has version ${version}, and this release reads ${TRACE_VERSION}. Update tve-enabler.`)
  }
  const damage = findDamage(value)
  if (damage) throw new Error(`The trace is damaged: ${damage}. Export it again.`)
  return value as Trace
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes
  // A trace starts with an ASCII character, so a zero byte gives UTF-16 away even without a byte-order mark.
  const encoding = first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    throw new Error('The file is neither UTF-8 nor UTF-16 text. Unpack it if it is an archive, or save it as UTF-8.')
  }
}

function parse(original: string): unknown {
  const text = unwrap(original)
  if (!text) throw new Error('The file is empty. Export the trace again.')
  try {
    // Consoles show a string in single quotes.
    if (/^'\{[^]*\}'$/.test(text)) return JSON.parse(unquote(text))
    const value: unknown = JSON.parse(text)
    // A logger that was given the exported text has encoded it once more.
    return typeof value === 'string' ? JSON.parse(value) : value
  } catch (cause) {
    throw new Error(explainSyntax(text, (cause as Error).message), { cause })
  }
}

/** Takes off a byte-order mark, the Ctrl-Z of DOS tools and the code fence of a bug report. */
function unwrap(original: string): string {
  const trimmed = original.trim()
  const text = trimmed.endsWith('\x1a') ? trimmed.slice(0, -1).trim() : trimmed
  return text.startsWith('```') ? text.replace(/^`{3,}\w*|`{3,8}$/g, '').trim() : text
}

const unquote = (literal: string): string => literal.slice(1, -1).replace(/\\([\\'])/g, '$1')

function explainSyntax(text: string, parserSays: string): string {
  if (!/^["']?\{/.test(text)) {
    return 'The file is not a trace: a trace is JSON that starts with "{". Remove any text before it.'
  }
  const end = endOfValue(text)
  if (!end) {
    return `The trace is cut off: it is still open after ${text.length} characters. Copy all of the exported text.`
  }
  // A stray brace closes the object early too, but then more JSON follows.
  if (/^\s*[^\s,\]}]/.test(text.slice(end))) {
    return `The trace has other text after its first ${end} characters. Remove that text.`
  }
  return `The trace is not valid JSON (${parserSays.replace(/\s+/g, ' ')}). Export it again.`
}

/** Where the object or the string that opens the text closes, or 0 if it never does. */
function endOfValue(text: string): number {
  let depth = 0
  let quote = ''
  for (let index = 0; index < text.length; index++) {
    const sign = text.charAt(index)
    if (quote) {
      if (sign === '\\') index++
      else if (sign === quote) quote = ''
    } else if (sign === '"' || (sign === "'" && index === 0)) quote = sign
    else if (sign === '{') depth++
    else if (sign === '}') depth--
    if (!quote && !depth) return index + 1
  }
  return 0
}
