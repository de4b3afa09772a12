import { createCipheriv, createDecipheriv, createSecretKey, hkdfSync, randomBytes, type KeyObject } from 'node:crypto'
import type { GatewayStore } from './port.ts'

const NONCE_BYTES = 12
const TAG_BYTES = 16
const KEY_ID_LENGTH = 8
/**
 * A gateway with no key, of any release, takes this for a newer gateway's record. It answers 503 and leaves the record
 * alone, where text that it cannot read would make it tell the app to start again as a new device.
 */
const OPENING = '{"version":1000,"encrypted":"'
const CLOSING = '"}'
/** No stored value is this, so a swap that expects it only reads. */
const UNKNOWN = OPENING + CLOSING
/** A provider list is public. One that could not be decrypted would stop every viewer for as long as it is kept. */
const PUBLIC_KEY_NAMES = /^tve:[^:]*:providers:/
/** About as many as an instance has requests open. Forgetting one costs its write one more round trip. */
const MAX_REMEMBERED = 2000
const MAX_REMEMBERED_LENGTH = 16_384

interface Key {
  /** Stored with each value, so that an error can say which key is missing. */
  id: string
  forCipher: KeyObject
}

/** The store answered, and the fault is in this one value or in the keys. */
export class Undecryptable extends Error {}

/** 32 bytes in base64, in either alphabet. */
export const isEncryptionKey = (text: string): boolean => /^[\w+/-]{43}=?$/.test(text)

function toKey(text: string): Key {
  const derive = (use: string): Buffer =>
    Buffer.from(hkdfSync('sha256', Buffer.from(text, 'base64'), '', `tve-enabler gateway ${use}`, 32))
  return {
    id: derive('id').toString('hex').slice(0, KEY_ID_LENGTH),
    forCipher: createSecretKey(derive('cipher')),
  }
}

/** AES-256-GCM, bound to the name under which the value is stored. */
function encrypt({ id, forCipher }: Key, name: string, value: string): string {
  const nonce = randomBytes(NONCE_BYTES)
  const cipher = createCipheriv('aes-256-gcm', forCipher, nonce).setAAD(Buffer.from(name))
  const bytes = Buffer.concat([nonce, cipher.update(value), cipher.final(), cipher.getAuthTag()])
  return OPENING + id + bytes.toString('base64') + CLOSING
}

/** The id of the key that a stored value needs. A plain one needs none. */
export const keyIdIn = (stored: string): string | undefined =>
  stored.startsWith(OPENING) ? stored.slice(OPENING.length, OPENING.length + KEY_ID_LENGTH) : undefined

function decrypt(keys: readonly Key[], name: string, stored: string | null): string | null {
  const id = keyIdIn(stored ?? '')
  if (!stored || id === undefined) return stored
  const key = keys.find((known) => known.id === id)
  if (!key) throw new Undecryptable(`A record was encrypted with the key ${id}, which is not among the encryptionKeys.`)
  try {
    const bytes = Buffer.from(stored.slice(OPENING.length + KEY_ID_LENGTH, -CLOSING.length), 'base64')
    const decipher = createDecipheriv('aes-256-gcm', key.forCipher, bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    })
    decipher.setAAD(Buffer.from(name)).setAuthTag(bytes.subarray(-TAG_BYTES))
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString()
  } catch {
    throw new Undecryptable('A record cannot be decrypted. It is damaged, or was copied from another key of the store.')
  }
}

/** The id by which errors name a key. It tells nothing of the key. */
export const idOfKey = (text: string): string => toKey(text).id

/**
 * Encrypts each value that `swap` writes with the first key, and decrypts with any. A plain value is read as it is. One
 * that cannot be decrypted rejects, as a store that is down does. Leases and queues hold nothing of a viewer's.
 */
export function encryptedStore(store: GatewayStore, keyTexts: readonly string[]): GatewayStore {
  const keys = keyTexts.map(toKey)
  const [newest] = keys
  if (!newest) return store
  /** The store compares what it holds, and the caller knows only what that decrypts to. */
  const lastSeen = new Map<string, { value: string | null; stored: string }>()

  function remember(name: string, value: string | null, stored: string | null): string | null {
    lastSeen.delete(name)
    if (stored && stored !== value && stored.length <= MAX_REMEMBERED_LENGTH) lastSeen.set(name, { value, stored })
    if (lastSeen.size > MAX_REMEMBERED) lastSeen.delete(lastSeen.keys().next().value ?? name)
    return value
  }

  const open = (name: string, stored: string | null): string | null =>
    remember(name, decrypt(keys, name, stored), stored)

  // Each method is named, so that one which is added to the port cannot pass a value by unnoticed.
  return {
    get: async (name) => open(name, await store.get(name)),
    async swap(name, expected, value, ttlMs) {
      if (PUBLIC_KEY_NAMES.test(name)) return store.swap(name, expected, value, ttlMs)
      const [stored, seen] = [encrypt(newest, name, value), lastSeen.get(name)]
      // Redis may log a script's arguments, so the plain text is sent only once it is known to be there already.
      const guess = seen?.value === expected ? seen.stored : expected && UNKNOWN
      let outcome = await store.swap(name, guess, stored, ttlMs)
      while (!outcome.swapped) {
        const current = open(name, outcome.current)
        if (current !== expected) return { swapped: false, current }
        outcome = await store.swap(name, outcome.current, stored, ttlMs)
      }
      remember(name, value, stored)
      return outcome
    },
    lease: (...given) => store.lease(...given),
    bookTurn: (...given) => store.bookTurn(...given),
    delayTurns: (...given) => store.delayTurns(...given),
    checkHealth: store.checkHealth?.bind(store),
  }
}
