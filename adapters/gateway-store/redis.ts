import { invalidArgument } from '../../machines/domain/errors.ts'
import type { GatewayStore } from './port.ts'
import { isFullClient, type RedisGatewayClient } from './redis-client.ts'
import { findRisks } from './redis-risks.ts'
import { scanShards, type StoredValue } from './redis-scan.ts'
import { PROBE_KEY, probeShards } from './redis-shards.ts'
import { watchConnection, type Watched } from './redis-watch.ts'

/** A `GatewayStore` on Redis. */
export interface RedisGatewayStore extends GatewayStore {
  checkHealth(key: string): Promise<void>
  /** A sentence for each setting of Redis's by which it could lose a sign-in. */
  findRisks(): Promise<string[]>
  /** The values whose keys begin with `prefix`, as they are stored, a page at a time. */
  scan(prefix: string): AsyncIterable<StoredValue[]>
  /** Ends the connections that the store has opened itself. */
  close(): void
}

/** A script runs on the primary, where a cluster's client may send a plain GET to a replica that has missed a logout. */
const GET = `return redis.call('GET', KEYS[1])`

/** No stored value is empty, so empty text stands for a missing key. */
const SWAP = `
local current = redis.call('GET', KEYS[1]) or ''
if current ~= ARGV[1] then return current end
redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])
return 1`

const LEASE = `
local holder = redis.call('GET', KEYS[1])
if holder and holder ~= ARGV[1] then return math.max(redis.call('PTTL', KEYS[1]), 1) end
if ARGV[2] == '0' then redis.call('DEL', KEYS[1]) else redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2]) end
return 0`

/** A queue is a key that expires when its last turn is over. */
const BOOK_TURN = `
local length = math.max(redis.call('PTTL', KEYS[1]), 0)
local wait = math.max(length - ARGV[2], 0)
if wait <= tonumber(ARGV[3]) then redis.call('SET', KEYS[1], 'queue', 'PX', length + ARGV[1]) end
return wait`

const DELAY_TURNS = `redis.call('SET', KEYS[1], 'queue', 'PX', math.max(redis.call('PTTL', KEYS[1]), ARGV[1]))`

/**
 * A store on a client of your own: for one server, Sentinel or a cluster. Each method is one round trip, and every key
 * expires. After a failover it goes on with a copy of the client, until that client is closed.
 *
 * @param client Connected, with `disableOfflineQueue`, so that a write is never sent long after its request has failed.
 * @example
 * const client = createClient({ url, disableOfflineQueue: true }).on('error', console.error)
 * const store = redisGatewayStore(await client.connect())
 */
export function redisGatewayStore(client: RedisGatewayClient): RedisGatewayStore {
  if (typeof client?.eval !== 'function') {
    throw invalidArgument('redisGatewayStore needs a client of the redis package. Did you await its connect()?')
  }
  const { use, close }: Watched = isFullClient(client)
    ? watchConnection(client)
    : { use: (work) => work(client), close() {} }
  const run = (script: string, key: string, ...values: (string | number)[]): Promise<unknown> =>
    use((connected) => connected.eval(script, { keys: [key], arguments: values.map(String) }))
  const toText = (reply: unknown): string | null => String(reply ?? '') || null

  return {
    get: async (key) => toText(await run(GET, key)),
    async swap(key, expected, value, ttlMs) {
      const reply = await run(SWAP, key, expected ?? '', value, ttlMs)
      return reply === 1 ? { swapped: true } : { swapped: false, current: toText(reply) }
    },
    lease: async (key, holder, ttlMs) => Number(await run(LEASE, key, holder, ttlMs)),
    bookTurn: async (key, { intervalMs, burstMs, maxWaitMs }) =>
      Number(await run(BOOK_TURN, key, intervalMs, burstMs, maxWaitMs)),
    delayTurns: async (key, ms) => void (await run(DELAY_TURNS, key, ms)),
    checkHealth: (key) =>
      use(async (connected) => void (await Promise.all(probeShards(connected, key).map(({ reply }) => reply)))),
    findRisks: () => use((connected) => findRisks(connected, PROBE_KEY)),
    scan: (prefix) => scanShards(use, prefix),
    close,
  }
}
