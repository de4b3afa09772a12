// What JavaScript hands a token or a key over in. Each is known by its tag, since `instanceof` does not know the values
// of another realm, such as a test runner's or an iframe's. The types name no class of the DOM or of Node, so that they
// compile without either.

/** Text, or bytes in a buffer or in any view of one. */
export type TextOrBytes = string | ArrayBufferLike | ArrayBufferView

/** A `Blob` or a `File`. */
export interface BlobLike {
  readonly size: number
  arrayBuffer(): Promise<ArrayBuffer>
}

/** A `URLSearchParams`, or a `URL`. */
export type QueryLike = { getAll(name: string): string[] } | { readonly searchParams: object }

export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1)

const isByte = (value: unknown): boolean => typeof value === 'number' && (value & 0xff) === value

/** An array of bytes, or what `JSON.parse` makes of a `Buffer`. */
function listedBytes(value: unknown): Uint8Array | undefined {
  const { type, data } = Object(value)
  const list: unknown = type === 'Buffer' ? data : value
  return Array.isArray(list) && list.length > 0 && list.every(isByte) ? Uint8Array.from(list) : undefined
}

/** The text or the bytes in `value`. Parsed JSON and a query are given as the text that they came from. */
export function contentsOf(value: unknown): string | Uint8Array | undefined {
  try {
    if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    switch (tagOf(value)) {
      case 'String':
      case 'URLSearchParams':
        return String(value)
      case 'URL':
        return (value as URL).search
      case 'ArrayBuffer':
      case 'SharedArrayBuffer':
        return new Uint8Array(value as ArrayBufferLike)
      case 'Array':
      case 'Object':
        return listedBytes(value) ?? JSON.stringify(value)
    }
  } catch {
    // A buffer that was transferred, or an object that holds itself.
    return undefined
  }
}

export const isBlob = (value: unknown): value is Blob => tagOf(value) === 'Blob' || tagOf(value) === 'File'

/** Reads one byte past `limit` at most, which is enough to have it refused. What cannot be read stays as it is. */
export const readBlob = (blob: Blob, limit: number): Promise<ArrayBuffer | Blob> =>
  blob
    .slice(0, limit + 1)
    .arrayBuffer()
    .catch(() => blob)

/** Why `contentsOf` gave nothing. */
export function describeContainer(value: unknown): string {
  const tag = tagOf(value)
  if (tag === 'Promise') return 'it is a promise, which must be awaited first'
  if (/^(Blob|File|Request|Response|ReadableStream|FormData)$/.test(tag))
    return `it is a ${tag}, which must be read first`
  return 'it is neither text nor bytes'
}
