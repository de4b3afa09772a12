import type { RedisGatewayClient } from './redis-client.ts'
import { probeShards } from './redis-shards.ts'

/** Managed services refuse CONFIG, and allow INFO. */
const INFO = `return redis.call('INFO')`

const RISKS: [isAtRisk: (info: string) => boolean, risk: string][] = [
  [
    (info) => /^maxmemory:[1-9]/m.test(info) && /^maxmemory_policy:(?!noeviction)/m.test(info),
    'When it is full, Redis will sign viewers out to make room. Set maxmemory-policy noeviction.',
  ],
  [
    (info) => /^aof_enabled:0/m.test(info) && /^connected_slaves:0/m.test(info),
    'Redis has no append-only file and no replica, so a crash loses sign-ins. Set appendonly yes.',
  ],
]

/** The settings of any shard by which it could lose a record. A shard that will not say has none. */
export async function findRisks(client: RedisGatewayClient, key: string): Promise<string[]> {
  const infos = await Promise.all(probeShards(client, key, INFO).map(({ reply }) => reply.then(String, () => '')))
  return RISKS.flatMap(([isAtRisk, risk]) => (infos.some(isAtRisk) ? [risk] : []))
}
