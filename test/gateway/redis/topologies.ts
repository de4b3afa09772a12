// Replicas and sentinels, which end with the test that starts them.
import { onTestFinished } from 'vitest'
import { eventually, freePort, startRedis } from './servers.ts'

/** Runs `start`, and closes what it gives when the test ends. */
export async function started(start, ...settings) {
  const redis = await start(...settings)
  onTestFinished(redis.close)
  return redis
}

/** Resolves once a replica has all that `primary` has acknowledged so far. */
export async function replicated(primary) {
  const admin = await primary.connect()
  await admin.publish('replicated', '')
  await eventually('Replication', async () => (await admin.wait(1, 100)) > 0)
}

/** A primary and its replica. */
export async function startRedisPair() {
  const primary = await started(startRedis)
  const replica = await started(startRedis, ['--replicaof', '127.0.0.1', `${primary.port}`])
  await replicated(primary)
  return [primary, replica]
}

/** Three sentinels that know each other, and know `primary` as Main. */
export async function startSentinels(primary) {
  const file = `sentinel monitor Main 127.0.0.1 ${primary.port} 2
sentinel down-after-milliseconds Main 1500
sentinel failover-timeout Main 3000
`
  const sentinels = []
  while (sentinels.length < 3) sentinels.push(await started(startRedis, ['--sentinel'], file))
  for (const sentinel of sentinels) {
    const admin = await sentinel.connect()
    await eventually('A quorum', async () => (await admin.sendCommand(['SENTINEL', 'SENTINELS', 'Main'])).length === 2)
  }
  return sentinels
}

/** Gives a cluster's first primary a replica, which it returns. */
export async function addReplica({ nodes: [primary] }, settings) {
  const busPort = `${await freePort()}`
  const replica = await started(startRedis, ['--cluster-enabled', 'yes', '--cluster-port', busPort, ...settings])
  const [admin, ofPrimary] = [await replica.connect(), await primary.connect()]
  const id = await ofPrimary.clusterMyId()
  await ofPrimary.sendCommand(['CLUSTER', 'MEET', '127.0.0.1', `${replica.port}`, busPort])
  await eventually('The replica', () => admin.clusterReplicate(id).catch(() => false))
  await replicated(primary)
  return replica
}
