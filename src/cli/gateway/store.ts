import { memoryGatewayStore, redisGatewayStore, type GatewayStore } from '../../gateway/index.ts'
import { causeOf } from '../../gateway/log.ts'
import { badUsage, EXIT, Failure } from '../failure.ts'
import { unlessAborted, type Context } from '../host.ts'
import { toList, type GatewayFlags } from './flags.ts'

const RECONNECT_MS = 250
const CONNECT_TIMEOUT_MS = 10_000

export interface OpenStore {
  kind: 'memory' | 'redis' | 'redis-cluster'
  store: GatewayStore
  close(): void
}

/** The error leaves the URL out, since it may hold a password. */
function toRedisUrl(flag: string, text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url?.hostname && /^rediss?:$/.test(url.protocol)) return url
  throw badUsage(`${flag} must be a URL such as redis://127.0.0.1:6379, or rediss:// for TLS.`)
}

async function createRedisClient(first: URL, clusterNodes: URL[], reconnectStrategy: () => number | false) {
  const redis = await import('redis').catch(() => {
    throw badUsage('Redis needs the redis package, which is not installed. Run: npm install redis')
  })
  if (!clusterNodes.length) {
    return redis.createClient({ url: first.href, disableOfflineQueue: true, socket: { reconnectStrategy } })
  }
  // The nodes that the cluster itself names are reached with these.
  const defaults = {
    disableOfflineQueue: true,
    username: decodeURIComponent(first.username) || undefined,
    password: decodeURIComponent(first.password) || undefined,
    socket: first.protocol === 'rediss:' ? { reconnectStrategy, tls: true as const } : { reconnectStrategy },
  }
  return redis.createCluster({ rootNodes: clusterNodes.map(({ href }) => ({ url: href })), defaults })
}

/** A Redis that cannot be reached at the start is a wrong setting. One that goes away later is waited for. */
export async function openStore({ signal, clock }: Context, flags: GatewayFlags): Promise<OpenStore> {
  if (flags.redis && flags.redisCluster) throw badUsage('Give --redis or --redis-cluster, and not both.')
  const clusterNodes = toList(flags.redisCluster).map((text) => toRedisUrl('--redis-cluster', text))
  const first = flags.redis ? toRedisUrl('--redis', flags.redis) : clusterNodes[0]
  if (!first && flags.redisCluster) throw badUsage('--redis-cluster must name at least one node.')
  if (!first) return { kind: 'memory', store: memoryGatewayStore({ clock }), close() {} }

  let hasConnected = false
  const client = await createRedisClient(first, clusterNodes, () => hasConnected && RECONNECT_MS)
  const close = (): void => void (client.isOpen && client.destroy())
  // Each request that an outage fails is logged, with its cause.
  client.on('error', () => {})
  const store = redisGatewayStore(client)
  const timeout = AbortSignal.timeout(CONNECT_TIMEOUT_MS)
  try {
    const tried = client.connect().then(() => store.delayTurns('tve:health', 1))
    await unlessAborted(AbortSignal.any([signal, timeout]), tried)
  } catch (error) {
    close()
    throw new Failure(EXIT.store, 'storage_error', `Cannot use Redis at ${first.host} (${causeOf(error, true)}).`)
  }
  hasConnected = true
  return { kind: clusterNodes.length ? 'redis-cluster' : 'redis', store, close }
}
