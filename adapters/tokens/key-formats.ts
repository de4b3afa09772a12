import { decodeBase64, type Bytes } from './base64.ts'
import { decodeText, withoutFence } from './decode-text.ts'
import { TAG } from './der.ts'
import { spkiOfDer, spkiOfNumbers } from './spki.ts'
import { archive, damagedKey, keystore, privateKey, unusable } from './unusable-key.ts'

const PEM = /-----BEGIN ((?:RSA )?PUBLIC KEY|(?:X509 |TRUSTED )?CERTIFICATE|PKCS7)-----([^-]*)-----END \1-----/
const HEX = /^(?:[\da-f]{2})+$/i

/** One character for each byte, whatever the bytes. */
const latin1 = (bytes: Uint8Array) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')

/** A key file as text. A listing in a legacy code page keeps its PEM block, which is ASCII. */
export const textOfKey = (key: string | Uint8Array): string =>
  typeof key === 'string' ? key : (decodeText(key) ?? latin1(key))

/** Names the files that hold a key out of reach, by their first bytes, so that their size does not matter. */
export function refuseContainers(key: string | Uint8Array): void {
  const magic = typeof key === 'string' ? key.slice(0, 4) : latin1(key.subarray(0, 4))
  if (magic === 'PK\x03\x04') throw archive()
  const [jks, jceks] = ['\xfe\xed\xfe\xed', '\xce\xce\xce\xce']
  if (magic === jks || magic === jceks) throw keystore()
}

/** The SubjectPublicKeyInfo in a key of any plain encoding. Throws an `invalid_argument` that names the cause. */
export function spkiOf(key: string | Uint8Array): Bytes {
  refuseContainers(key)
  if (typeof key !== 'string' && isDer(key)) return spkiOfDer(Uint8Array.from(key))
  const text = withoutEscapes(withoutFence(textOfKey(key).trim())).trim()

  const [, , pemBody] = PEM.exec(text) ?? []
  if (pemBody !== undefined) return spkiOfDer(decodeOrRefuse(pemBody))
  if (text.includes('PRIVATE KEY-----')) throw privateKey()
  if (text.startsWith('{')) return spkiOfJwk(text)
  if (text.includes('<RSAKeyValue')) return spkiOfKeyValue(text)

  // Each decoding makes the text shorter, so this ends.
  const bare = text.replace(/^["']|["']$/g, '')
  const decoded = decodeHex(bare) ?? decodeBase64(bare)
  if (decoded?.length) return spkiOf(decoded)
  throw noKeyIn(key, text)
}

/** A sequence, of a length that no text can spell or of just the length that follows. */
function isDer(bytes: Uint8Array): boolean {
  const [tag, lengthByte = 0] = bytes
  return tag === TAG.sequence && (lengthByte >= 0x80 || lengthByte === bytes.length - 2)
}

/** A key in an environment variable or a JSON string has its line breaks spelled out, and maybe its `/`, `+` and `=`. */
function withoutEscapes(text: string): string {
  return text
    .replace(/\\{1,2}[rn]/g, '\n')
    .replaceAll('\\/', '/')
    .replace(/\\u(00[\da-f]{2})/gi, (_escape, digits: string) => String.fromCharCode(parseInt(digits, 16)))
}

function decodeHex(text: string): Bytes | undefined {
  const digits = text.replace(/[\s:]/g, '')
  return HEX.test(digits) ? Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16)) : undefined
}

function decodeOrRefuse(base64: unknown): Bytes {
  const bytes = typeof base64 === 'string' ? decodeBase64(base64) : undefined
  if (!bytes) throw damagedKey()
  return bytes
}

/** RFC 7517: a JSON Web Key, or a set of one. */
function spkiOfJwk(text: string): Bytes {
  let parsed: Record<string, unknown>
  try {
    parsed = JSON.parse(text)
  } catch {
    throw unusable('it looks like JSON, but is damaged or cut off')
  }
  const keys: (Record<string, unknown> | null)[] = Array.isArray(parsed.keys) ? parsed.keys : [parsed]
  const [jwk, another] = keys
  if (another) throw unusable('it is a set of several keys', 'Pass the one that signs the tokens')
  if (jwk?.d !== undefined) throw privateKey()
  if (jwk?.kty !== 'RSA') throw unusable('it is JSON, but not the JWK of an RSA key')
  return spkiOfNumbers(decodeOrRefuse(jwk.n), decodeOrRefuse(jwk.e))
}

/** XML Signature's form, which .NET's `ToXmlString` writes. */
function spkiOfKeyValue(text: string): Bytes {
  if (text.includes('<D>')) throw privateKey()
  const number = (name: string) => decodeOrRefuse(new RegExp(`<${name}>([^<]*)<`).exec(text)?.[1])
  return spkiOfNumbers(number('Modulus'), number('Exponent'))
}

function noKeyIn(key: string | Uint8Array, text: string): Error {
  if (text === '') return unusable('it is empty')
  // keytool prints its errors to standard output, so they end up in the file.
  if (text.startsWith('keytool')) return unusable('it holds an error of keytool', 'Read it, and run keytool again')
  if (typeof key === 'string' && key.includes('\0')) {
    return unusable('it is a binary file that was read as text', 'Pass its bytes: read it with no encoding')
  }
  return unusable('it has no whole PEM block, and is not DER, base64, hex or a JWK')
}
