import { EntitlementError } from '../../machines/domain/errors.ts'
import { decodeBase64 } from './base64.ts'
import { decodeText } from './decode-text.ts'
import { toSpki } from './der.ts'

export const SIGNATURE_ALGORITHM = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }

const MIN_KEY_BITS = 1024
const MAX_PEM_LENGTH = 64 * 1024
const MAX_CACHED_KEYS = 16
const PEM = /-----BEGIN (PUBLIC KEY|RSA PUBLIC KEY|CERTIFICATE)-----([^-]*)-----END \1-----/

/** Importing a key costs several times a verification. */
const cache = new Map<string, CryptoKey>()

/** The RSA key in a PEM public key or certificate. Rejects with an `invalid_argument` that names the cause. */
export async function loadPublicKey(publicKey: string | Uint8Array): Promise<CryptoKey> {
  if (typeof publicKey !== 'string' && !ArrayBuffer.isView(publicKey)) throw unusable('it is neither text nor bytes')
  if (publicKey.length > MAX_PEM_LENGTH) throw unusable(`it is larger than the limit of ${MAX_PEM_LENGTH / 1024} KiB`)
  const pem = decodeText(publicKey)
  if (pem === undefined) throw unusable('it is binary, perhaps DER or a Java keystore, and not PEM text')

  let key = cache.get(pem)
  if (!key) {
    key = await importPem(pem)
    cache.set(pem, key)
    if (cache.size > MAX_CACHED_KEYS) cache.delete(cache.keys().next().value!)
  }
  return key
}

async function importPem(pem: string): Promise<CryptoKey> {
  if (!globalThis.crypto?.subtle) {
    throw new EntitlementError(
      'invalid_argument',
      'verifyMediaToken needs WebCrypto (crypto.subtle). Run it on a server: Node 20 or later, or an edge worker.',
    )
  }
  const base64 = PEM.exec(pem)?.[2]
  if (base64 === undefined) {
    throw unusable(pem.includes('PRIVATE KEY-----') ? 'it is a private key' : 'it has no whole PEM block')
  }
  let key: CryptoKey
  try {
    // A key kept in an environment variable often has its line breaks spelled out.
    const der = decodeBase64(base64.replace(/\\[rn]/g, ''))!
    key = await crypto.subtle.importKey('spki', toSpki(der), SIGNATURE_ALGORITHM, false, ['verify'])
  } catch {
    throw unusable('it is damaged, or it is not an RSA key')
  }
  const bits = (key.algorithm as RsaHashedKeyAlgorithm).modulusLength
  if (bits < MIN_KEY_BITS) throw unusable(`it has ${bits} bits, and the least is ${MIN_KEY_BITS}`)
  return key
}

function unusable(cause: string): EntitlementError {
  return new EntitlementError(
    'invalid_argument',
    `Cannot use the public key: ${cause}. Pass the contents of a PEM file with an RSA key: the text from ` +
      '"-----BEGIN PUBLIC KEY-----" or "-----BEGIN CERTIFICATE-----" to its END line.',
    { action: 'configuration' },
  )
}
