import { setTimeout as sleep } from 'node:timers/promises'
import * as redis from 'redis'
import { connectRedisGatewayStore, redisGatewayStore } from 'tve-enabler/gateway'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createFleet } from './fleet.ts'
import { oneAddress } from './one-address.ts'
import { eventually, startRedis, startRedisCluster } from './servers.ts'
import { addReplica, replicated, started, startRedisPair, startSentinels } from './topologies.ts'

const AT_ONCE = 8
const VIEWERS_ON_EACH_SIDE = 24
const SERVING_AGAIN_MS = 15_000
const QUICK_CLUSTER = ['--cluster-node-timeout', '2000']

/** One instance connects as the command does. The other has a client of the app's own, with no special setting. */
async function fleetOn(address, ownClient) {
  await ownClient.on('error', () => {}).connect()
  onTestFinished(() => void Promise.resolve(ownClient.isOpen && ownClient.destroy()).catch(() => {}))
  return createFleet([await connectRedisGatewayStore(redis, address), redisGatewayStore(ownClient)])
}

const fleetAt = ({ url }) => fleetOn({ url }, redis.createClient({ url, disableOfflineQueue: true }))
const promote = async (replica) => (await replica.connect()).sendCommand(['REPLICAOF', 'NO', 'ONE'])
const isHealthy = async (fleet) => (await fleet.statuses('/health')).every((status) => status === 200)

async function promoted(replica) {
  const admin = await replica.connect()
  // Sentinel ends the connections of a server that it promotes.
  await eventually('A promotion', async () => (await admin.role().catch(() => ({}))).role === 'master')
}

/**
 * Viewers sign in, and every other one logs out, before, through and after `fail`, which resolves once Redis has a
 * primary again. Only a viewer whose journey met the failure may lose anything, and then only if `mayLose`.
 */
async function holdsUnderLoad(fleet, { primary, fail, mayLose = false }) {
  const journeys = []
  let phase = 'before'
  const finished = (when) => journeys.filter(({ began }) => began === when).length

  async function beViewers() {
    for (let logsOut = false; phase !== 'over'; logsOut = !logsOut) {
      const began = phase
      const viewer = await fleet.newViewer()
      const status = await viewer.signIn()
      if (logsOut) await viewer.call('logout')
      journeys.push({ viewer, status, logsOut, began, metFailure: phase !== 'before' && began !== 'after' })
      await sleep(200)
    }
  }
  const load = Promise.all(Array.from({ length: AT_ONCE }, beViewers))
  onTestFinished(() => void (phase = 'over'))

  await eventually('The load', () => finished('before') >= VIEWERS_ON_EACH_SIDE)
  phase = 'during'
  if (primary) await replicated(primary)
  await fail()
  const failedOverAt = performance.now()
  await eventually('Health', () => isHealthy(fleet))
  expect(performance.now() - failedOverAt).toBeLessThan(SERVING_AGAIN_MS)
  phase = 'after'
  await eventually('The load', () => finished('after') >= VIEWERS_ON_EACH_SIDE)
  phase = 'over'
  await load

  for (const { viewer, status, logsOut, metFailure } of journeys) {
    const outcome = [status, await viewer.play()]
    if (!metFailure || !mayLose) expect(outcome).toEqual(['signedIn', logsOut ? 'not_authenticated' : 'plays'])
  }
  expect(await isHealthy(fleet)).toBe(true)
  return fleet.logged.flatMap(({ cause }) => cause ?? []).join('\n')
}

describe('under load, each instance serves again within 15 seconds when', () => {
  it('the primary behind one address becomes a replica', async () => {
    const [primary, replica] = await startRedisPair()
    const address = await oneAddress(primary)
    async function fail() {
      await (await primary.connect()).sendCommand(['FAILOVER'])
      await promoted(replica)
      address.pointTo(replica)
    }
    expect(await holdsUnderLoad(await fleetAt(address), { fail })).toContain('READONLY')
  })

  it('its connection goes silent', async () => {
    const address = await oneAddress(await started(startRedis))
    expect(await holdsUnderLoad(await fleetAt(address), { fail: address.silence })).toContain('3 seconds')
  })

  it('the primary behind one address freezes, and its replica takes over', async () => {
    const [primary, replica] = await startRedisPair()
    const address = await oneAddress(primary)
    async function fail() {
      primary.freeze()
      // Long enough for each instance to try the frozen one again.
      await sleep(6000)
      await promote(replica)
      address.pointTo(replica)
    }
    await holdsUnderLoad(await fleetAt(address), { primary, fail, mayLose: true })
  })

  it.each([
    ['dies', (primary) => primary.kill()],
    ['freezes', (primary) => primary.freeze()],
  ])("Sentinel's primary %s", async (_, stop) => {
    const [primary, replica] = await startRedisPair()
    const sentinels = await startSentinels(primary)
    const sentinelRootNodes = sentinels.map(({ port }) => ({ host: '127.0.0.1', port }))
    const fleet = await fleetOn(
      { url: 'redis://Main', sentinels: sentinels.map(({ url }) => url) },
      redis.createSentinel({ name: 'Main', sentinelRootNodes }),
    )
    const fail = async () => (await stop(primary), promoted(replica))
    await holdsUnderLoad(fleet, { primary, fail, mayLose: true })
  })

  it("the machine with Sentinel's primary and the first sentinel freezes", async () => {
    const [primary, replica] = await startRedisPair()
    const sentinels = await startSentinels(primary)
    const address = { url: 'redis://Main', sentinels: sentinels.map(({ url }) => url) }
    const fleet = createFleet([await connectRedisGatewayStore(redis, address)])
    const fail = () => (primary.freeze(), sentinels[0].freeze(), promoted(replica))
    await holdsUnderLoad(fleet, { primary, fail, mayLose: true })
  })

  it.each([
    ['dies', (primary) => primary.kill()],
    ['freezes', (primary) => primary.freeze()],
  ])("a cluster's primary %s", async (_, stop) => {
    const cluster = await started(startRedisCluster, QUICK_CLUSTER)
    const [[primary], replica] = [cluster.nodes, await addReplica(cluster, QUICK_CLUSTER)]
    for (const node of cluster.nodes) {
      const admin = await node.connect()
      await eventually('Gossip', async () => (await admin.clusterNodes()).includes('slave'))
    }
    const rootNodes = cluster.urls.map((url) => ({ url }))
    const fleet = await fleetOn({ cluster: cluster.urls }, redis.createCluster({ rootNodes }))
    const fail = async () => (await stop(primary), promoted(replica))
    await holdsUnderLoad(fleet, { primary, fail, mayLose: true })
  })
})

describe('a failover to a replica that is behind', () => {
  it('loses only what the docs say', async () => {
    const [primary, replica] = await startRedisPair()
    const address = await oneAddress(primary)
    const fleet = await fleetAt(address)
    const [unused, atProvider, loggedOut] = await Promise.all([1, 2, 3].map(fleet.newViewer))
    const page = await atProvider.openLogin()
    await loggedOut.signIn()
    await replicated(primary)

    await promote(replica)
    const unknown = await fleet.newViewer()
    expect([await unknown.signIn(), await unused.signIn()]).toEqual(['signedIn', 'signedIn'])
    expect((await atProvider.finishLogin(page)).snapshot.status).toBe('signedIn')
    expect((await loggedOut.call('logout')).status).toBe(200)
    await primary.kill()
    address.pointTo(replica)

    const afterLaunch = async (viewer) => (await viewer.call('status', { state: '' }), viewer.play())
    expect(await afterLaunch(unknown)).toBe('unknown_device')
    expect(await afterLaunch(unused)).toBe('not_authenticated')
    expect(await afterLaunch(atProvider)).toBe('plays')
    expect(await afterLaunch(loggedOut)).toBe('authenticated_profile_missing')
    expect((await loggedOut.call('status', { state: '' })).snapshot.status).toBe('signedOut')
  })
})

describe('health', () => {
  it('fails while any one shard of a cluster takes no writes', async () => {
    const cluster = await started(startRedisCluster)
    const fleet = await fleetOn(
      { cluster: cluster.urls },
      redis.createCluster({ rootNodes: [{ url: cluster.urls[0] }] }),
    )
    for (const node of cluster.nodes) {
      const admin = await node.connect()
      await admin.configSet('maxmemory', '1')
      expect(await fleet.statuses('/health')).toEqual([503, 503])
      await admin.configSet('maxmemory', '0')
      expect(await fleet.statuses('/health')).toEqual([200, 200])
    }
  })
})

describe("a store on the app's own client", () => {
  it('heals with no request to tell it, leaves that client open, and ends its copy with it', async () => {
    const [primary, replica] = await startRedisPair()
    const address = await oneAddress(primary)
    const client = await redis.createClient({ url: address.url, name: 'app' }).connect()
    const store = redisGatewayStore(client)
    await store.get('first use')
    await promote(replica)
    address.pointTo(replica)
    await (await primary.connect()).sendCommand(['REPLICAOF', '127.0.0.1', `${replica.port}`])

    const admin = await replica.connect()
    const hasCopy = async () => (await admin.clientList()).some(({ name, cmd }) => name === 'app' && cmd === 'eval')
    await eventually('A copy', hasCopy)
    expect([await store.lease('key', 'holder', 1000), await client.ping()]).toEqual([0, 'PONG'])
    client.destroy()
    await eventually('The end of the copy', async () => !(await hasCopy()))
  })
})
