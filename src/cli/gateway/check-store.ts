import { encryptedStore, idOfKey, keyIdIn } from '../../../adapters/gateway-store/encrypted.ts'
import { within } from '../../../adapters/gateway-store/redis-client.ts'
import { memoryGatewayStore } from '../../gateway/index.ts'
import { toSettings } from '../../gateway/settings.ts'
import { badUsage } from '../failure.ts'
import { failed, type Finding } from './check.ts'
import type { Settings } from './settings.ts'
import { storeFailure, type OpenStore } from './store.ts'

const TIMEOUT_MS = 10_000
const SAMPLE = 'sample'
/** As long as an idle device's record. */
const KEEP_SAMPLE_MS = 90 * 24 * 3_600_000

export const STORE_NOTES: Record<OpenStore['kind'], string> = {
  memory: 'Devices are kept in memory, so a restart forgets everyone. For production, give --redis.',
  redis: 'Devices are kept in Redis.',
  'redis-sentinel': 'Devices are kept in the Redis that the sentinels name.',
  'redis-cluster': 'Devices are kept in the Redis cluster.',
}

export const keyPrefixOf = (settings: Settings): string =>
  toSettings({ ...settings, store: memoryGatewayStore() }).keyPrefix

export const sampleNameOf = (settings: Settings): string => `${keyPrefixOf(settings)}key-sample`

/**
 * Each instance that serves leaves a sample under its first key, so that the next can tell whether it could read that
 * one's records. Without it, a wrong key would look healthy until a viewer came back.
 */
async function checkKeys({ store }: OpenStore, settings: Settings, isServing: boolean): Promise<Finding[]> {
  const { encryptionKeys = [] } = settings
  const name = sampleNameOf(settings)
  const stored = await store.get(name)
  const encrypted = encryptedStore(store, encryptionKeys)
  const inUse = keyIdIn(stored ?? '')
  if (inUse && !encryptionKeys.map(idOfKey).includes(inUse)) {
    const message = `The last instance encrypted with the key ${inUse}, which this one lacks. Add it to --encryption-key.`
    return [failed('encryption', badUsage(message))]
  }
  const [first, ...others] = encryptionKeys.map(idOfKey)
  if (!first) return []
  if (isServing) await encrypted.swap(name, stored && SAMPLE, SAMPLE, KEEP_SAMPLE_MS)
  const message = `Records are encrypted with the key ${first}${others.map((id) => `, and read with ${id}`).join('')}.`
  return [{ check: 'encryption', outcome: 'ok', message }]
}

/** `openStore` has written to each shard already. */
export async function checkStore(opened: OpenStore, settings: Settings, isServing: boolean): Promise<Finding[]> {
  const { kind, redis } = opened
  try {
    const [risks, keys] = await within(
      TIMEOUT_MS,
      Promise.all([redis?.findRisks() ?? [], checkKeys(opened, settings, isServing)]),
    )
    return [
      { check: 'store', outcome: kind === 'memory' ? 'warning' : 'ok', message: STORE_NOTES[kind] },
      ...risks.map((message): Finding => ({ check: 'store', outcome: 'warning', message })),
      ...keys,
    ]
  } catch (error) {
    return [failed('store', storeFailure('the store', error))]
  }
}
