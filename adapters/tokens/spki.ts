import type { Bytes } from './base64.ts'
import { childrenOf, encodeDer, readDer, TAG, type DerValue } from './der.ts'
import { damagedKey, keystore, privateKey, unusable } from './unusable-key.ts'

// WebCrypto imports a SubjectPublicKeyInfo, and checks it. This file only finds or builds one.

/** The AlgorithmIdentifier of rsaEncryption, 1.2.840.113549.1.1.1. */
const RSA_ALGORITHM = [TAG.sequence, 13, TAG.objectId, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 1, 1, 0x05, 0]
const PKCS12_VERSION = 3

/** From an X.509 certificate, a PKCS #7 bundle of one, a PKCS #1 public key, or a SubjectPublicKeyInfo itself. */
export function spkiOfDer(der: Bytes): Bytes {
  const root = readDer(der)
  const parts = childrenOf(root)
  const [first, second] = parts
  if (root?.tag !== TAG.sequence || !first || !second) throw damagedKey()

  if (first.tag === TAG.objectId) return spkiOfBundle(second)
  if (first.tag !== TAG.integer) return parts.length === 2 ? root.encoded : spkiOfCertificate(root)
  if (second.tag === TAG.integer && parts.length === 2) return spkiOfPkcs1([...root.encoded])
  // The other formats that begin with a number begin with their version.
  throw first.content[0] === PKCS12_VERSION ? keystore() : privateKey()
}

/** From an RSA key's two numbers, each big-endian and unsigned. */
export function spkiOfNumbers(modulus: Bytes, exponent: Bytes): Bytes {
  return spkiOfPkcs1(encodeDer(TAG.sequence, [...encodeInteger(modulus), ...encodeInteger(exponent)]))
}

function encodeInteger(unsigned: Bytes): number[] {
  const digits = [...unsigned.subarray(unsigned.findIndex((byte) => byte !== 0))]
  const [highest = 0] = digits
  // In DER, a first bit of 1 makes a number negative.
  return encodeDer(TAG.integer, highest >= 0x80 ? [0, ...digits] : digits)
}

function spkiOfPkcs1(pkcs1: number[]): Bytes {
  return Uint8Array.from(encodeDer(TAG.sequence, [...RSA_ALGORITHM, ...encodeDer(TAG.bitString, [0, ...pkcs1])]))
}

/** RFC 5280, 4.1: an optional version, then serial number, algorithm, issuer, validity and subject come first. */
function spkiOfCertificate(certificate: DerValue | undefined): Bytes {
  const [signedPart] = childrenOf(certificate)
  const fields = childrenOf(signedPart)
  const spki = fields[fields[0]?.tag === TAG.firstOptional ? 6 : 5]
  if (!spki) throw damagedKey()
  return spki.encoded
}

/** RFC 2315, 9.1. The certificates are in no order, so the first of several need not be the signer's. */
function spkiOfBundle(content: DerValue): Bytes {
  const [signedData] = childrenOf(content)
  const [certificate, another] = childrenOf(childrenOf(signedData).find(({ tag }) => tag === TAG.firstOptional))
  if (another) {
    throw unusable(
      'it is a bundle of several certificates',
      'List them with `keytool -printcert -rfc -file FILE`, and pass the one that signs the tokens',
    )
  }
  return spkiOfCertificate(certificate)
}
