import { tagOf, type BlobLike, type TextOrBytes } from './containers.ts'
import { privateKey, unusable } from './unusable-key.ts'

/** A key as text, bytes or a `Blob`; a JWK or a set of one; a `CryptoKey`; Node's `KeyObject` or `X509Certificate`. */
export type PublicKeyInput =
  | TextOrBytes
  | BlobLike
  | { kty?: string; n?: string; e?: string }
  | { keys: readonly object[] }
  | { readonly type: string }
  | { readonly raw: ArrayBufferView }

interface NodeKey {
  type: string
  export(options: { type: 'spki'; format: 'der' }): Uint8Array
}

export const isCryptoKey = (value: unknown): value is CryptoKey => tagOf(value) === 'CryptoKey'

const isNodeKey = (value: unknown): value is NodeKey => tagOf(value) === 'KeyObject'

/** These objects never change, and exporting one costs more than a verification. */
const exported = new WeakMap<object, Uint8Array>()

/** The DER of a `CryptoKey`, a `KeyObject` or an `X509Certificate`, and nothing for any other value. */
export async function exportKeyObject(value: unknown): Promise<Uint8Array | undefined> {
  if (!isCryptoKey(value) && !isNodeKey(value)) {
    const { raw, publicKey } = Object(value)
    return isNodeKey(publicKey) && ArrayBuffer.isView(raw) ? exportKeyObject(publicKey) : undefined
  }
  if (value.type === 'private') throw privateKey()
  if (value.type !== 'public') throw unusable('it is a shared secret')
  const der = exported.get(value) ?? (await exportPublicKey(value))
  exported.set(value, der)
  return der
}

async function exportPublicKey(key: CryptoKey | NodeKey): Promise<Uint8Array> {
  if (!isCryptoKey(key)) return key.export({ type: 'spki', format: 'der' })
  if (key.extractable) return new Uint8Array(await crypto.subtle.exportKey('spki', key))
  throw unusable(
    'it is a CryptoKey for another use, and cannot be extracted',
    'Import it to verify with RSASSA-PKCS1-v1_5 and SHA-256',
  )
}
