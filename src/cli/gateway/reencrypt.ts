import { encryptedStore, idOfKey, keyIdIn, Undecryptable } from '../../../adapters/gateway-store/encrypted.ts'
import type { StoredValue } from '../../../adapters/gateway-store/redis-scan.ts'
import type { RedisGatewayStore } from '../../gateway/index.ts'
import { badUsage, EXIT, Failure } from '../failure.ts'
import type { Context } from '../host.ts'
import { keyPrefixOf, sampleNameOf } from './check-store.ts'
import type { Settings } from './settings.ts'
import { storeFailure } from './store.ts'

/** The last must find nothing to do, since a failover can make one skip keys. */
const MAX_PASSES = 4

/** Brings each device's record under the first key, so that the others can be dropped. It keeps each expiry. */
export async function reencrypt(context: Context, store: RedisGatewayStore, settings: Settings): Promise<void> {
  const { encryptionKeys = [] } = settings
  const [keyId] = encryptionKeys.map(idOfKey)
  const encrypted = encryptedStore(store, encryptionKeys)
  const prefix = `${keyPrefixOf(settings)}device:`
  const unreadable = new Set<string>()
  let rewritten = 0

  /** A record that an instance has written meanwhile is left as that one wrote it. */
  async function rewrite({ key, ttlMs }: StoredValue): Promise<void> {
    const plain = await encrypted.get(key).catch((error) => {
      if (!(error instanceof Undecryptable)) throw error
      unreadable.add(key)
    })
    if (plain && (await encrypted.swap(key, plain, plain, ttlMs)).swapped) rewritten++
  }

  async function isAllDone(): Promise<boolean> {
    let found = 0
    for await (const page of store.scan(prefix)) {
      context.signal.throwIfAborted()
      // A device's locks have its key, and more.
      const records = page.filter(({ key }) => !key.includes(':', prefix.length) && !unreadable.has(key))
      const due = records.filter(({ value }) => keyIdIn(value) !== keyId)
      found += due.length
      await Promise.all(due.map(rewrite))
      context.output.showProgress(`Rewritten: ${rewritten}`)
    }
    return !found
  }

  const orStoreFailure = (error: unknown): Promise<never> => Promise.reject(storeFailure('the store', error))
  const inUse = keyIdIn((await store.get(sampleNameOf(settings)).catch(orStoreFailure)) ?? '')
  if (inUse && inUse !== keyId) {
    throw badUsage(`The instances encrypt with the key ${inUse}, and the first one here is ${keyId}. Deploy it first.`)
  }
  for (let pass = 1; !(await isAllDone().catch(orStoreFailure)); pass++) {
    if (pass === MAX_PASSES) throw badUsage('Some instance still writes with another key, or with none.')
  }
  context.output.report(
    { keyId, rewritten, unreadable: unreadable.size },
    `Rewritten with the key ${keyId}: ${rewritten}`,
  )
  const [example] = unreadable
  if (!example) return
  const message = `Records that none of these keys can decrypt: ${unreadable.size}, such as ${example}.`
  throw new Failure(EXIT.store, 'storage_error', message)
}
