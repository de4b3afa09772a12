import { decodeText } from '../tokens/decode-text.ts'
import { storageError } from './file-errors.ts'

const FORMAT = 'tve-enabler'
const VERSION = 1
/** Each call reads the whole file. A store with a thousand providers takes a few hundred KB. */
const MAX_FILE_MIB = 64
const MAX_FILE_BYTES = MAX_FILE_MIB * 1024 * 1024
const START_AFRESH = 'It was left as it is. Restore it, choose another path, or delete it and sign in again'

export type Items = Map<string, string>

export function checkSize(bytes: number, path: string): void {
  if (bytes <= MAX_FILE_BYTES) return
  const cause = `it is larger than the limit of ${MAX_FILE_MIB} MiB`
  throw storageError(path, cause, 'It was left as it is. Check that this is the right path')
}

/** Throws a `storage_error` for a file that would be too large to read again. */
export function formatItems(items: Items, path: string): string {
  const text = `${JSON.stringify({ format: FORMAT, version: VERSION, items: Object.fromEntries(items) }, null, 2)}\n`
  if (Buffer.byteLength(text) <= MAX_FILE_BYTES) return text
  const cause = `this write would take it past the limit of ${MAX_FILE_MIB} MiB`
  throw storageError(path, cause, 'It was left as it is. Store less in it')
}

/** Throws a `storage_error` for anything that a write could not carry over whole. */
export function parseItems(bytes: Uint8Array, path: string): Items {
  const text = decodeText(bytes)?.trim()
  if (text === undefined) throw storageError(path, 'it is not UTF-8 or UTF-16 text', START_AFRESH)
  if (text === '' || text === '{}') return new Map()

  let file: unknown
  try {
    file = JSON.parse(text)
  } catch {
    // The parser's own message quotes the text.
    throw storageError(path, 'it is not valid JSON', START_AFRESH)
  }
  if (!isObject(file) || file.format !== FORMAT) {
    throw storageError(path, 'it was not written by tve-enabler', 'It was left as it is. Choose another path')
  }
  if (typeof file.version === 'number' && file.version > VERSION) {
    const cause = `it has format version ${file.version}, and this release reads up to ${VERSION}`
    throw storageError(path, cause, 'Upgrade tve-enabler, or choose another path')
  }
  const entries = file.version === VERSION && isObject(file.items) ? Object.entries(file.items) : undefined
  if (!entries?.every((entry): entry is [string, string] => typeof entry[1] === 'string')) {
    throw storageError(path, 'its "version" or "items" field is damaged', START_AFRESH)
  }
  return new Map(entries)
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
