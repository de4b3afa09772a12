import type { ClusterNode, FullClient, RedisGatewayClient } from './redis-client.ts'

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

/** A key on each of a cluster's primaries. What a key has between braces decides its slot. */
function keysByPrimary({ slots, masters = [] }: Partial<FullClient>, key: string): Map<ClusterNode, string> {
  const keys = new Map<ClusterNode, string>()
  for (let tag = 0; keys.size < masters.length && tag < MAX_TAG; tag++) {
    const primary = slots?.[slotOf(String(tag))]?.master
    if (primary && !keys.has(primary)) keys.set(primary, `${key}:{${tag}}`)
  }
  return keys
}

export interface Probe {
  /** Absent outside a cluster. */
  primary?: ClusterNode
  written: Promise<unknown>
}

/** Writes once to each shard, under a key that begins with `key`. */
export function probeShards(client: RedisGatewayClient, key: string): Probe[] {
  const write = async (key: string): Promise<unknown> => client.eval(PROBE, { keys: [key], arguments: [] })
  const probes = [...keysByPrimary(client, key)].map(([primary, key]) => ({ primary, written: write(key) }))
  return probes.length ? probes : [{ written: write(key) }]
}
