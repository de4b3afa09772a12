import { EntitlementError } from '../../machines/domain/errors.ts'
import { contentsOf, describeContainer, isBlob, readBlob } from './containers.ts'
import { refuseContainers, spkiOf, textOfKey } from './key-formats.ts'
import { exportKeyObject, isCryptoKey } from './key-objects.ts'
import { damagedKey, unusable } from './unusable-key.ts'

export const SIGNATURE_ALGORITHM = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }

const MIN_KEY_BITS = 1024
const MAX_KEY_LENGTH = 64 * 1024
const MAX_CACHED_KEYS = 16

export interface PublicKey {
  cryptoKey: CryptoKey
  bits: number
}

/** Importing a key costs several times a verification. */
const cache = new Map<string, PublicKey>()

/** The RSA key in a public key or certificate. Rejects with an `invalid_argument` that names the cause. */
export async function loadPublicKey(input: unknown): Promise<PublicKey> {
  if (isCryptoKey(input) && canVerifyTokens(input)) return withSize(input)
  const given =
    (await exportKeyObject(input)) ?? contentsOf(isBlob(input) ? await readBlob(input, MAX_KEY_LENGTH) : input)
  if (given === undefined) throw unusable(describeContainer(input))
  refuseContainers(given)
  if (given.length > MAX_KEY_LENGTH) throw unusable(`it is larger than the limit of ${MAX_KEY_LENGTH / 1024} KiB`)

  const text = textOfKey(given)
  let key = cache.get(text)
  if (!key) {
    key = await importKey(given)
    cache.set(text, key)
    const [oldest = text] = cache.keys()
    if (cache.size > MAX_CACHED_KEYS) cache.delete(oldest)
  }
  return key
}

async function importKey(given: string | Uint8Array): Promise<PublicKey> {
  if (!globalThis.crypto?.subtle) {
    throw new EntitlementError(
      'invalid_argument',
      'verifyMediaToken needs WebCrypto (crypto.subtle). Run it on a server: Node 20 or later, or an edge worker.',
    )
  }
  const spki = spkiOf(given)
  let cryptoKey: CryptoKey
  try {
    cryptoKey = await crypto.subtle.importKey('spki', spki, SIGNATURE_ALGORITHM, false, ['verify'])
  } catch {
    throw damagedKey()
  }
  return withSize(cryptoKey)
}

function canVerifyTokens({ algorithm, usages }: CryptoKey): boolean {
  const { name, hash } = algorithm as { name: string; hash?: { name: string } }
  return name === SIGNATURE_ALGORITHM.name && hash?.name === SIGNATURE_ALGORITHM.hash && usages.includes('verify')
}

function withSize(cryptoKey: CryptoKey): PublicKey {
  const { algorithm } = cryptoKey
  const bits = 'modulusLength' in algorithm ? Number(algorithm.modulusLength) : 0
  if (bits < MIN_KEY_BITS) throw unusable(`it has ${bits} bits, and the least is ${MIN_KEY_BITS}`)
  return { cryptoKey, bits }
}
