import { within } from './redis-client.ts'
import { keyOnEachShard } from './redis-shards.ts'
import type { Watched } from './redis-watch.ts'

const TIMEOUT_MS = 10_000
/** Its key only leads it to a shard. */
const SCAN = `return redis.call('SCAN', ARGV[1], 'MATCH', ARGV[2], 'COUNT', 200)`
const READ = `return { redis.call('GET', KEYS[1]), redis.call('PTTL', KEYS[1]) }`

/** A value as it is stored, and the time that it has left. */
export interface StoredValue {
  key: string
  value: string
  ttlMs: number
}

/** The values whose keys begin with `prefix`, from each shard, a page at a time. A key may come twice. */
export async function* scanShards(use: Watched['use'], prefix: string): AsyncIterable<StoredValue[]> {
  const pattern = `${prefix.replace(/[*?[\]\\]/g, '\\$&')}*`
  const run = (script: string, key: string, ...values: string[]): Promise<unknown> =>
    use((client) => within(TIMEOUT_MS, client.eval(script, { keys: [key], arguments: values })))

  async function read(key: string): Promise<StoredValue[]> {
    const [value, ttlMs] = (await run(READ, key)) as [string | null, number]
    return value && ttlMs > 0 ? [{ key, value, ttlMs }] : []
  }

  for (const { key } of await use(async (client) => keyOnEachShard(client, prefix))) {
    let cursor = '0'
    do {
      const page = (await run(SCAN, key, cursor, pattern)) as [string, string[]]
      yield (await Promise.all(page[1].map(read))).flat()
      cursor = page[0]
    } while (cursor !== '0')
  }
}
