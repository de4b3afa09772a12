import { EntitlementError, invalidArgument } from '../../machines/domain/errors.ts'
import type { StorageAdapter } from '../../machines/domain/platform.ts'
import { enqueue } from './locks.ts'

// A value is kept as numbered parts, and a header that says which parts count. Generations take turns in two sets of
// parts, so a write never touches those that count, and takes effect in one step when it replaces the header.

/** Parts are ASCII, so this is their size in bytes too. */
const PART_LENGTH = 2000
const HEADER = /^version 1, generation (\d{1,15}), parts (\d{1,6})$/
/** Stands for a part that the store has lost. The client takes it for damage, and keeps the records around it. */
const LOST_PART = '\n\uFFFD\n'

interface Header {
  generation: number
  parts: number
}

/** The client locks by adapter, so clients that wrap the same store must get the same one. */
const adapters = new WeakMap<StorageAdapter, StorageAdapter>()

/**
 * Fits the client's data into a store that takes only `[A-Za-z0-9._-]` in keys and 2 KB in a value, such as
 * `expo-secure-store`. A crash leaves the old or the new value.
 *
 * @example
 * const storage = keychainStorage({
 *   getItem: SecureStore.getItemAsync,
 *   setItem: SecureStore.setItemAsync,
 *   removeItem: SecureStore.deleteItemAsync,
 * })
 */
export function keychainStorage(store: StorageAdapter): StorageAdapter {
  for (const method of ['getItem', 'setItem', 'removeItem'] as const) {
    if (typeof store?.[method] !== 'function') {
      throw invalidArgument(`keychainStorage needs { getItem, setItem, removeItem }, and was given no ${method}.`)
    }
  }
  const inTurn = <Result>(key: string, work: () => Promise<Result>) => enqueue(store, headerKey(key), work)
  const adapter = adapters.get(store) ?? {
    getItem: (key) => inTurn(key, () => read(store, key)),
    setItem: (key, value) => inTurn(key, () => write(store, key, value)),
    removeItem: (key) => inTurn(key, () => remove(store, key)),
    withLock: store.withLock?.bind(store),
    watch: store.watch?.bind(store),
  }
  adapters.set(store, adapter)
  return adapter
}

async function read(store: StorageAdapter, key: string): Promise<string | null> {
  const headerText = await store.getItem(headerKey(key))
  if (!headerText) return null
  const { generation, parts } = parseHeader(headerText)
  const texts = await Promise.all(
    Array.from({ length: parts }, async (_, index) => store.getItem(partKey(key, generation, index))),
  )
  // Another process may have replaced the value meanwhile, and removed these parts.
  if ((await store.getItem(headerKey(key))) !== headerText) return read(store, key)
  return unescapeValue(texts.map((text) => text || LOST_PART).join(''))
}

async function write(store: StorageAdapter, key: string, value: string): Promise<void> {
  const old = await readHeader(store, key)
  const generation = old.generation + 1
  const text = escapeValue(value)
  const parts = Math.ceil(text.length / PART_LENGTH)
  for (let index = 0; index < parts; index++) {
    await store.setItem(partKey(key, generation, index), text.slice(index * PART_LENGTH, (index + 1) * PART_LENGTH))
  }
  await store.setItem(headerKey(key), `version 1, generation ${generation}, parts ${parts}`)
  try {
    await removeParts(store, key, old, 0)
    await removeParts(store, key, { generation, parts }, parts)
  } catch {
    // The value is stored, and the next write removes what is left.
  }
}

async function remove(store: StorageAdapter, key: string): Promise<void> {
  const old = await readHeader(store, key)
  await store.removeItem(headerKey(key))
  await removeParts(store, key, old, 0)
  await removeParts(store, key, { generation: old.generation + 1, parts: 0 }, 0)
}

/**
 * A keychain cannot list its keys. Parts are written from the first and removed from the last, so those that a crash
 * left behind are found by counting on.
 */
async function removeParts(store: StorageAdapter, key: string, header: Header, first: number): Promise<void> {
  let end = header.parts
  while (await store.getItem(partKey(key, header.generation, end))) end++
  while (end > first) await store.removeItem(partKey(key, header.generation, --end))
}

async function readHeader(store: StorageAdapter, key: string): Promise<Header> {
  const text = await store.getItem(headerKey(key))
  return text ? parseHeader(text) : { generation: 0, parts: 0 }
}

function parseHeader(text: string): Header {
  const [, generation, parts] = HEADER.exec(text) ?? []
  if (generation) return { generation: Number(generation), parts: Number(parts) }
  const message = 'The keychain holds data in a newer or unknown format, which stays untouched. Upgrade tve-enabler.'
  throw new EntitlementError('storage_error', message)
}

const hexOf = (character: string): string => `000${character.charCodeAt(0).toString(16)}`.slice(-4)

const escapeKey = (key: string): string => key.replace(/[^A-Za-z0-9-]/g, (character) => `_${hexOf(character)}`)
const headerKey = (key: string): string => `${escapeKey(key)}.header`
const partKey = (key: string, generation: number, index: number): string =>
  `${escapeKey(key)}.${generation % 2}.${index}`

/** Printable ASCII can be cut anywhere, and crosses any native bridge unchanged. */
const escapeValue = (value: string): string => value.replace(/[^ -~]|%/g, (character) => `%${hexOf(character)}`)
const unescapeValue = (text: string): string =>
  text.replace(/%([0-9a-f]{4})/g, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)))
