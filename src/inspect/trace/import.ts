import { exceedsBytes } from '../../../machines/domain/limits.ts'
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
  // `trim` also takes off a byte-order mark. Consoles show a string in single quotes, and DOS tools end with Ctrl-Z.
  const trimmed = original.trim()
  const text = trimmed.endsWith('\x1a') ? trimmed.slice(0, -1).trim() : trimmed
  if (!text) throw new Error('The file is empty. Export the trace again.')
  try {
    if (/^'\{[^]*\}'$/.test(text)) return JSON.parse(unquote(text))
    const value: unknown = JSON.parse(text)
    // A logger that was given the exported text has encoded it once more.
    return typeof value === 'string' ? JSON.parse(value) : value
  } catch (error) {
    if (!/^["']?\{/.test(text)) {
      throw new Error('The file is not a trace: a trace is JSON that starts with "{". Remove any text before it.', {
        cause: error,
      })
    }
    if (!/\]\s*\}["']?$/.test(text)) {
      throw new Error(
        `The trace is cut off or has other text after it (${text.length} characters in all). Copy exactly the exported text.`,
        { cause: error },
      )
    }
    throw new Error(`The trace is not valid JSON (${(error as Error).message}). Export it again.`, { cause: error })
  }
}

const unquote = (literal: string): string => literal.slice(1, -1).replace(/\\([\\'])/g, '$1')
