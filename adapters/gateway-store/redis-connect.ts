import { isIP } from 'node:net'
import { checkServerIdentity, type PeerCertificate } from 'node:tls'
import { isUrl } from '../url.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import { destroy, within, type FullClient } from './redis-client.ts'
import { PROBE_KEY } from './redis-shards.ts'
import { redisGatewayStore, type RedisGatewayStore } from './redis.ts'

const RECONNECT_MS = 250
const START_MS = 10_000
/** A handshake has no other deadline. The pings keep a sound connection from reaching it. */
const NODE_TIMING = { socketTimeout: 5000, pingInterval: 2000 }
/** Sentinels are asked in turn, so a frozen one must be given up on while there is time for the next. */
const SENTINEL_TIMING = { socketTimeout: 1500, pingInterval: 500 }

/** The `redis` package, as `import * as redis from 'redis'` gives it. */
export type RedisPackage = Record<'createClient' | 'createSentinel' | 'createCluster', (options: never) => unknown>

/** Where Redis is: `url`, `url` with `sentinels`, or `cluster`. Each URL is `redis://`, or `rediss://` for TLS. */
export interface RedisAddress {
  /** One server, or one address that follows the primary. With `sentinels`, its host is their name for the primary. */
  url?: string
  /** The sentinels. The first one's password and scheme are used for all. */
  sentinels?: readonly string[]
  /** Some of a cluster's nodes. The first one's password and scheme are used for all. */
  cluster?: readonly string[]
  /** More options for `tls.connect`, such as `ca`. */
  tls?: object
}

type Create = (kind: keyof RedisPackage, options: object) => FullClient

/** The error leaves the URL out, since it may hold a password. */
function toUrl(option: string, text: unknown): URL {
  const url = typeof text === 'string' && isUrl(text) ? new URL(text) : undefined
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^(\/\d*)?$/.test(url.pathname)) {
    throw invalidArgument(`${option} must be a URL such as redis://127.0.0.1:6379, or rediss:// for TLS.`)
  }
  try {
    credentialsOf(url)
  } catch {
    throw invalidArgument(`${option} has a % in its password that starts no escape. Write it as %25.`)
  }
  return url
}

function toUrls(option: string, texts: readonly string[]): [URL, ...URL[]] {
  const [first, ...others] = Array.isArray(texts) ? texts.map((text) => toUrl(option, text)) : []
  if (first) return [first, ...others]
  throw invalidArgument(`${option} must name at least one node.`)
}

const hostOf = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, '')

const credentialsOf = ({ username, password }: URL): object => ({
  username: decodeURIComponent(username) || undefined,
  password: decodeURIComponent(password) || undefined,
})

/** Node sends no name in a TLS handshake unless it is told to, and managed services route by it. It may be no address. */
const nameIn = (host: string): { servername?: string } => (isIP(host) ? {} : { servername: host })

/** A node that a cluster knows by its address may have a certificate for that, or for the cluster's name. */
function toClusterSocket(address: string, first: URL): object {
  const [, host = '', port] = /^(.*):(\d+)$/.exec(address) ?? []
  const name = nameIn(host).servername ?? nameIn(hostOf(first)).servername
  const checkEither = (_: string, certificate: PeerCertificate): Error | undefined =>
    checkServerIdentity(host, certificate) && checkServerIdentity(name ?? host, certificate)
  return { host, port: Number(port), servername: name, checkServerIdentity: checkEither }
}

function createFor({ url, sentinels, cluster, tls }: RedisAddress, create: Create, socket: object): FullClient {
  const optionsFor = (url: URL, more: object = {}, { socketTimeout, pingInterval } = NODE_TIMING): object => ({
    ...credentialsOf(url),
    // A write must never be sent long after its request has failed.
    disableOfflineQueue: true,
    pingInterval,
    socket: { ...socket, socketTimeout, ...(url.protocol === 'rediss:' && { tls: true, ...more, ...tls }) },
  })

  if (cluster) {
    if (url || sentinels) throw invalidArgument('cluster goes with neither url nor sentinels.')
    const nodes = toUrls('cluster', cluster)
    return create('createCluster', {
      rootNodes: nodes.map((node) => ({ url: node.href, socket: nameIn(hostOf(node)) })),
      defaults: optionsFor(nodes[0]),
      ...(nodes[0].protocol === 'rediss:' && { nodeAddressMap: (node: string) => toClusterSocket(node, nodes[0]) }),
    })
  }

  const primary = toUrl('url', url)
  if (!sentinels) return create('createClient', { url: primary.href, ...optionsFor(primary, nameIn(hostOf(primary))) })

  const nodes = toUrls('sentinels', sentinels)
  // This client takes one name for all of its servers.
  const name = nodes.every(({ hostname }) => hostname === nodes[0].hostname) ? nameIn(hostOf(nodes[0])) : {}
  return create('createSentinel', {
    name: primary.hostname,
    sentinelRootNodes: nodes.map((node) => ({ host: hostOf(node), port: Number(node.port || 26_379) })),
    sentinelClientOptions: optionsFor(nodes[0], name, SENTINEL_TIMING),
    nodeClientOptions: { ...optionsFor(primary, name), database: Number(primary.pathname.slice(1)) },
    // It would otherwise hold a command through the failover, and send again one that may have run.
    maxCommandRediscovers: 0,
  })
}

/**
 * Connects to Redis with the settings that a gateway needs, and tries a write on each shard. A Redis that cannot be
 * used at the start is a wrong setting, and this rejects. One that goes away later is waited for.
 *
 * @example
 * import * as redis from 'redis'
 * const store = await connectRedisGatewayStore(redis, { url: 'rediss://:password@cache.internal:6379' })
 */
export async function connectRedisGatewayStore(redis: RedisPackage, address: RedisAddress): Promise<RedisGatewayStore> {
  if (typeof redis?.createSentinel !== 'function') {
    throw invalidArgument("connectRedisGatewayStore needs the redis package, as from: import * as redis from 'redis'")
  }
  let hasConnected = false
  let firstError: unknown
  const create: Create = (kind, options) => redis[kind](options as never) as FullClient
  const client = createFor(address ?? {}, create, { reconnectStrategy: () => hasConnected && RECONNECT_MS })
  // Later, each command that an outage fails is told its cause.
  client.on('error', (error) => error instanceof Error && (firstError ??= error))
  const store = redisGatewayStore(client)
  const close = (): void => (store.close(), destroy(client))

  try {
    // A cluster or Sentinel says only that no node was available. The first one's error says why.
    const connected = client.connect().catch((error) => Promise.reject(firstError ?? error))
    await within(
      START_MS,
      connected.then(() => store.checkHealth(PROBE_KEY)),
    )
  } catch (error) {
    close()
    throw error
  }
  hasConnected = true
  return { ...store, close }
}
