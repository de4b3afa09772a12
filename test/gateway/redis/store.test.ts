import { setTimeout as sleep } from 'node:timers/promises'
import { redisGatewayStore } from 'tve-enabler/gateway'
import { afterAll, beforeAll, describe } from 'vitest'
import { storeContract } from '../store-contract.ts'
import { startRedis, startRedisCluster } from './servers.ts'

describe.each([
  ['one server', startRedis],
  ['a cluster of three', startRedisCluster],
])('the Redis store on %s', (_, start) => {
  let redis, store
  beforeAll(async () => {
    redis = await start()
    store = redisGatewayStore(await redis.connect())
  }, 120_000)
  afterAll(() => redis?.close())

  storeContract(() => store, sleep)
})
