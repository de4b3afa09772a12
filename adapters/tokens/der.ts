import type { Bytes } from './base64.ts'

export const TAG = { integer: 0x02, bitString: 0x03, objectId: 0x06, sequence: 0x30, firstOptional: 0xa0 }

/** One value of ASN.1's Distinguished Encoding Rules. */
export interface DerValue {
  tag: number
  content: Bytes
  /** The tag, the length and the content. */
  encoded: Bytes
}

/** The value at the start of `bytes`, or `undefined` when it is cut off. */
export function readDer(bytes: Bytes): DerValue | undefined {
  const [tag, lengthByte] = bytes
  if (tag === undefined || lengthByte === undefined) return undefined
  // From 0x80 on, the byte counts the bytes that hold the length.
  const isLong = lengthByte >= 0x80
  const start = isLong ? 2 + lengthByte - 0x80 : 2
  const length = isLong ? bytes.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0) : lengthByte
  const end = start + length
  return end <= bytes.length ? { tag, content: bytes.subarray(start, end), encoded: bytes.subarray(0, end) } : undefined
}

/** The values inside `parent`, up to the first that is cut off. */
export function childrenOf(parent: DerValue | undefined): DerValue[] {
  const children: DerValue[] = []
  if (!parent) return children
  let rest = parent.content
  for (let child = readDer(rest); child; child = readDer(rest)) {
    children.push(child)
    rest = rest.subarray(child.encoded.length)
  }
  return children
}

export function encodeDer(tag: number, content: number[]): number[] {
  const { length } = content
  if (length < 0x80) return [tag, length, ...content]
  if (length < 0x100) return [tag, 0x81, length, ...content]
  return [tag, 0x82, length >> 8, length & 0xff, ...content]
}
