import { EntitlementError } from '../../../machines/domain/errors.ts'
import {
  connectRedisGatewayStore,
  memoryGatewayStore,
  type GatewayStore,
  type RedisGatewayStore,
} from '../../gateway/index.ts'
import { causeOf } from '../../gateway/log.ts'
import { badUsage, EXIT, Failure } from '../failure.ts'
import { unlessAborted, type Context } from '../host.ts'
import { toList, type GatewayFlags } from './flags.ts'
import { inFlagWords } from './settings.ts'

export interface OpenStore {
  kind: 'memory' | 'redis' | 'redis-sentinel' | 'redis-cluster'
  store: GatewayStore
  /** The same store, unless that is in memory. */
  redis?: RedisGatewayStore
  close(): void
}

export const storeFailure = (what: string, error: unknown): Failure =>
  new Failure(EXIT.store, 'storage_error', `Cannot use ${what} (${causeOf(error, true)}).`)

export async function openStore({ signal, clock }: Context, flags: GatewayFlags): Promise<OpenStore> {
  const { redis: url, redisCluster, redisSentinel } = flags
  if (url && redisCluster) throw badUsage('Give --redis or --redis-cluster, and not both.')
  if (redisSentinel && !url) {
    throw badUsage("--redis-sentinel needs --redis too, with the sentinels' name for the primary: redis://mymaster.")
  }
  if (!url && !redisCluster) return { kind: 'memory', store: memoryGatewayStore({ clock }), close() {} }

  const redis = await import('redis').catch(() => {
    throw badUsage('Redis needs the redis package, which is not installed. Run: npm install redis')
  })
  const [cluster, sentinels] = [redisCluster, redisSentinel].map((list) => (list ? toList(list) : undefined))
  const connecting = connectRedisGatewayStore(redis, { url, cluster, sentinels })
  try {
    const store = await unlessAborted(signal, connecting)
    return {
      kind: cluster ? 'redis-cluster' : sentinels ? 'redis-sentinel' : 'redis',
      store,
      redis: store,
      close: store.close,
    }
  } catch (error) {
    connecting.then(({ close }) => close()).catch(() => {})
    if (error instanceof EntitlementError) throw badUsage(inFlagWords(error.message))
    const { host } = new URL((cluster ?? sentinels)?.[0] ?? String(url))
    throw storeFailure(`Redis at ${host}`, error)
  }
}
