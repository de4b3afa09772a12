// Real redis-server processes on loopback, each with a folder of its own.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient, createCluster } from 'redis'

const SLOTS = 16_384
/** Every write is on disk before it is acknowledged. */
export const DURABLE = ['--appendonly', 'yes', '--appendfsync', 'always']

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await new Promise((resolve) => probe.close(resolve))
  return port
}

function launch(args) {
  const child = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'pipe'] })
  const killChild = () => child.kill('SIGKILL')
  process.once('exit', killChild)
  child.once('exit', () => process.off('exit', killChild))
  return new Promise((resolve, reject) => {
    let log = ''
    const hear = (text) => /Ready to accept connections|\+monitor/.test((log += text)) && resolve(child)
    child.stdout.on('data', hear)
    child.stderr.on('data', hear)
    child.once('error', (cause) => reject(new Error('redis-server could not be started. Install it.', { cause })))
    child.once('exit', () => reject(new Error(`redis-server ended early:\n${log}`)))
  })
}

const quietly = (client) => client.on('error', () => {})

/** `kill` is a crash, `restart` comes back on the same port and files, and `close` also ends each client from `connect`. */
export async function startRedis(settings = [], file = '') {
  const port = await freePort()
  const folder = mkdtempSync(join(tmpdir(), 'tve-redis-'))
  const settingsFile = join(folder, 'redis.conf')
  writeFileSync(settingsFile, file || 'save ""\nrepl-diskless-sync-delay 0\n')
  const args = [settingsFile, '--bind', '127.0.0.1', '--port', `${port}`, '--dir', folder, ...settings]
  const url = `redis://127.0.0.1:${port}`
  const clients = []
  let child = await launch(args)

  async function kill() {
    if (child.exitCode !== null || child.signalCode) return
    child.kill('SIGKILL')
    await once(child, 'exit')
  }

  return {
    url,
    port,
    folder,
    kill,
    restart: async () => void (await kill(), (child = await launch(args))),
    /** Stops the process from answering, with its connections open, until the returned function is called. */
    freeze() {
      child.kill('SIGSTOP')
      return () => child.kill('SIGCONT')
    },
    async connect() {
      const client = quietly(createClient({ url, disableOfflineQueue: true, socket: { reconnectStrategy: 50 } }))
      clients.push(client)
      return client.connect()
    },
    async close() {
      for (const client of clients) if (client.isOpen) client.destroy()
      await kill()
      rmSync(folder, { recursive: true, force: true })
    },
  }
}

export async function eventually(what, holds) {
  for (let tries = 0; !(await holds()); tries++) {
    if (tries > 1200) throw new Error(`${what} did not come about within a minute.`)
    await sleep(50)
  }
}

/** Three primaries that share the slots. `nodes` are servers as `startRedis` gives them. */
export async function startRedisCluster(settings = [], settingsOfOne = async () => []) {
  const nodes = []
  const admins = []
  const clients = []
  async function close() {
    for (const client of clients) if (client.isOpen) client.destroy()
    await Promise.all(nodes.map((node) => node.close()))
  }

  try {
    for (let index = 0; index < 3; index++) {
      const busPort = `${await freePort()}`
      const own = ['--cluster-enabled', 'yes', '--cluster-port', busPort, ...(await settingsOfOne())]
      const node = await startRedis([...own, ...settings])
      nodes.push(node)
      admins.push(await node.connect())
      const [first, next] = [index, index + 1].map((edge) => Math.floor((SLOTS * edge) / 3))
      await admins[index].sendCommand(['CLUSTER', 'ADDSLOTSRANGE', `${first}`, `${next - 1}`])
      if (index) await admins[0].sendCommand(['CLUSTER', 'MEET', '127.0.0.1', `${node.port}`, busPort])
    }
    for (const admin of admins) {
      await eventually('The cluster', async () => (await admin.clusterInfo()).includes('cluster_state:ok'))
    }
  } catch (error) {
    await close()
    throw error
  }

  return {
    nodes,
    urls: nodes.map(({ url }) => url),
    close,
    async connect() {
      const defaults = { disableOfflineQueue: true, socket: { reconnectStrategy: 50 } }
      const client = quietly(createCluster({ rootNodes: nodes.map(({ url }) => ({ url })), defaults }))
      clients.push(client)
      await client.connect()
      return client
    },
  }
}
