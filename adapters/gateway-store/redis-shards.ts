import type { ClusterNode, FullClient, RedisGatewayClient } from './redis-client.ts'

/** Under the prefix of the gateway's other keys, which an access rule may demand. */
export const PROBE_KEY = 'tve:health'

const SLOTS = 16_384
/** By then, each slot has had a tag. */
const MAX_TAG = 200_000
/** A write, since a server that is full or has become a replica still reads. */
const PROBE = `return redis.call('SET', KEYS[1], 'probe', 'PX', 1)`

/** The CRC-16 of Redis's cluster specification, for text in ASCII. */
function slotOf(tag: string): number {
  let crc = 0
  for (const character of tag) {
    crc ^= character.charCodeAt(0) << 8
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff
  }
  return crc % SLOTS
}

interface Shard {
  /** Absent outside a cluster. */
  primary?: ClusterNode
  key: string
}

/** Keys that begin with `start`. In a cluster, what a key has between braces decides its slot. */
export function keyOnEachShard(client: RedisGatewayClient, start: string): Shard[] {
  const { slots, masters = [] }: Partial<FullClient> = client
  const shards = new Map<ClusterNode, Shard>()
  for (let tag = 0; shards.size < masters.length && tag < MAX_TAG; tag++) {
    const primary = slots?.[slotOf(String(tag))]?.master
    if (primary && !shards.has(primary)) shards.set(primary, { primary, key: `${start}:{${tag}}` })
  }
  return shards.size ? [...shards.values()] : [{ key: start }]
}

export interface Probe extends Shard {
  reply: Promise<unknown>
}

/** Runs a script on each shard, by default a write. */
export function probeShards(client: RedisGatewayClient, start: string, script = PROBE): Probe[] {
  const run = async (key: string): Promise<unknown> => client.eval(script, { keys: [key], arguments: [] })
  return keyOnEachShard(client, start).map((shard) => ({ ...shard, reply: run(shard.key) }))
}
