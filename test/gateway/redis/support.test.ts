import { redisGatewayStore } from 'tve-enabler/gateway'
import { expect, it } from 'vitest'
import { createWorld } from '../world.ts'
import { eventually, startRedis } from './servers.ts'
import { started } from './topologies.ts'

/** Redis answers in real time, so nothing here may move the virtual clock towards a time-out. */
async function setUp(options) {
  const client = await (await started(startRedis)).connect()
  return { client, world: createWorld({ store: redisGatewayStore(client), pacing: false, ...options }) }
}

it('holds no key of a device that has erased itself', async () => {
  const { client, world } = await setUp()
  const { secret, start } = await world.newDevice()
  const headers = { Authorization: `Bearer ${secret}` }
  await start('login', { providerId: 'temppass' })
  await world.send('/v1/devices/current', { headers })
  const keysOfDevices = async () => (await client.keys('*')).filter((key) => /:(device|support):/.test(key))
  expect(await keysOfDevices()).toHaveLength(2)
  expect((await world.send('/v1/devices/current', { method: 'DELETE', headers })).status).toBe(204)
  await eventually('the keys are gone', async () => !(await keysOfDevices()).length)
})

it('counts wrong codes for all instances', async () => {
  const { world } = await setUp({ codeGuesses: { burst: 3, intervalMs: 3_600_000 } })
  const statuses = []
  for (let guess = 0; guess < 5; guess++) {
    statuses.push(
      (await world.send('/v1/requestors/EXAMPLE/activate', { method: 'POST', body: '{"code":"A"}' })).status,
    )
  }
  expect(statuses).toEqual([403, 403, 403, 429, 429])
})
