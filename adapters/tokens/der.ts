type Bytes = Uint8Array<ArrayBuffer>

const SEQUENCE = 0x30
const INTEGER = 0x02
const BIT_STRING = 0x03
const EXPLICIT_VERSION = 0xa0
/** The AlgorithmIdentifier of rsaEncryption, 1.2.840.113549.1.1.1. */
const RSA_ALGORITHM = [SEQUENCE, 13, 0x06, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 1, 1, 0x05, 0]

/**
 * The SubjectPublicKeyInfo of an X.509 certificate, of a PKCS #1 public key, or of itself. WebCrypto imports nothing
 * else, and it checks the result: this only finds it. Throws when the bytes have another shape.
 */
export function toSpki(der: Bytes): Bytes {
  const parts = childrenOf(der)
  if (parts.length === 2 && parts[0]![0] === INTEGER) {
    return Uint8Array.from(encode(SEQUENCE, [...RSA_ALGORITHM, ...encode(BIT_STRING, [0, ...der])]))
  }
  if (parts.length === 2) return der
  // RFC 5280, 4.1: an optional version, then serial number, algorithm, issuer, validity and subject come first.
  const fields = childrenOf(parts[0]!)
  const spki = fields[fields[0]![0] === EXPLICIT_VERSION ? 6 : 5]
  if (!spki) throw new RangeError('Not a certificate.')
  return spki
}

function childrenOf(sequence: Bytes): Bytes[] {
  if (sequence[0] !== SEQUENCE) throw new RangeError('Not a DER sequence.')
  const children = []
  const { start, end } = contentAt(sequence, 0)
  for (let offset = start; offset < end; offset += children.at(-1)!.length) {
    children.push(sequence.subarray(offset, contentAt(sequence, offset).end))
  }
  return children
}

function contentAt(der: Bytes, offset: number): { start: number; end: number } {
  const first = der[offset + 1] ?? 0
  const isLong = first > 0x7f
  const start = offset + 2 + (isLong ? first & 0x7f : 0)
  const end = start + (isLong ? der.subarray(offset + 2, start).reduce((sum, byte) => sum * 256 + byte, 0) : first)
  if (end > der.length) throw new RangeError('The DER value is cut off.')
  return { start, end }
}

function encode(tag: number, content: number[]): number[] {
  const { length } = content
  const header = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff]
  return [tag, ...header, ...content]
}
