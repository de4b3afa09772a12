import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createServer } from 'node:tls'
import * as redis from 'redis'
import { connectRedisGatewayStore } from 'tve-enabler/gateway'
import { describe, expect, it, onTestFinished } from 'vitest'
import { newUser, served } from '../../cli/harness.ts'
import { newCertificate } from './certificate.ts'
import { createFleet } from './fleet.ts'
import { storeFlags } from './instances.ts'
import { oneAddress } from './one-address.ts'
import { freePort, startRedis, startRedisCluster } from './servers.ts'
import { started } from './topologies.ts'

const [OLD, NEW] = [1, 2].map((byte) => Buffer.alloc(32, byte).toString('base64'))

async function works(address) {
  const store = await connectRedisGatewayStore(redis, address)
  onTestFinished(store.close)
  expect(await store.swap('key', null, 'value', 60_000)).toEqual({ swapped: true })
}

/** Gives one server after another a port for TLS, and lists those. */
function withTls({ certFile, keyFile }) {
  const files = ['--tls-cert-file', certFile, '--tls-key-file', keyFile, '--tls-ca-cert-file', certFile]
  const ports = []
  async function settings() {
    ports.push(await freePort())
    return [...files, '--tls-auth-clients', 'no', '--tls-replication', 'yes', '--tls-port', `${ports.at(-1)}`]
  }
  return { ports, settings }
}

describe('rediss://', () => {
  it("sends the server's name in the handshake, and checks the certificate", async () => {
    const { cert, key } = newCertificate()
    const names = []
    const byName = (serve) => createServer({ cert, key }, (socket) => (names.push(socket.servername), serve(socket)))
    const { port } = await oneAddress(await started(startRedis), byName)
    await works({ url: `rediss://localhost:${port}`, tls: { ca: cert } })
    expect(names).toEqual(['localhost'])
    await expect(works({ url: `rediss://localhost:${port}` })).rejects.toThrow('self-signed')
    await expect(works({ url: `rediss://127.0.0.1:${port}`, tls: { ca: cert } })).rejects.toThrow('altnames')
  })

  it('reaches the nodes that a cluster knows by address, with a certificate for its name', async () => {
    const certificate = newCertificate()
    const { ports, settings } = withTls(certificate)
    await started(startRedisCluster, ['--tls-cluster', 'yes'], settings)
    await works({ cluster: [`rediss://localhost:${ports[0]}`], tls: { ca: certificate.cert } })
    await expect(works({ cluster: [`rediss://localhost:${ports[0]}`] })).rejects.toThrow('self-signed')
  })

  it('reaches a sentinel and its primary, each with its own password', async () => {
    const certificate = newCertificate()
    const { ports, settings } = withTls(certificate)
    const primary = await started(startRedis, [...(await settings()), '--requirepass', 'p@ss'])
    const file = `sentinel monitor Main 127.0.0.1 ${ports[0]} 1\nsentinel auth-pass Main p@ss\nrequirepass other\n`
    await started(startRedis, [...(await settings()), '--sentinel'], file)
    const address = { sentinels: [`rediss://:other@localhost:${ports[1]}`], tls: { ca: certificate.cert } }
    await works({ ...address, url: 'rediss://:p%40ss@Main/3' })
    const admin = await redis.createClient({ url: primary.url, password: 'p@ss', database: 3 }).connect()
    expect(await admin.get('key').finally(() => admin.destroy())).toBe('value')
    await expect(works({ ...address, url: 'rediss://:p%40ss@Mian' })).rejects.toThrow('No such master')
    await expect(works({ ...address, url: 'rediss://:wrong@Main' })).rejects.toThrow('WRONGPASS')
  })
})

describe('a dump of Redis', () => {
  it.each([
    ['holds no credential or profile with encryptionKeys', [NEW], false],
    ['holds them without', undefined, true],
  ])('%s', async (_, encryptionKeys, isThere) => {
    const server = await started(startRedis, [
      '--rdbcompression',
      'no',
      '--appendonly',
      'yes',
      '--appendfsync',
      'always',
    ])
    const { sandbox, newViewer } = createFleet([await connectRedisGatewayStore(redis, server)], { encryptionKeys })
    const viewer = await newViewer()
    await viewer.signIn()
    expect(await viewer.play()).toBe('plays')
    const { result: profile } = await viewer.call('profile')

    await (await server.connect()).sendCommand(['SAVE'])
    const files = ['dump.rdb', 'appendonlydir/appendonly.aof.1.incr.aof']
    const dump = files.map((file) => readFileSync(join(server.folder, file), 'latin1')).join()
    const form = new URLSearchParams(sandbox.requests.find(({ endpoint }) => endpoint === 'token').body)
    const { authorization, 'ap-device-identifier': device } = sandbox.requests.at(-1).headers
    const secrets = {
      clientId: form.get('client_id'),
      clientSecret: form.get('client_secret'),
      accessToken: authorization.split(' ')[1],
      deviceId: atob(device.split(' ')[1]),
      userId: profile.attributes.userID.value,
    }
    for (const [name, secret] of Object.entries(secrets)) expect(dump.includes(secret), name).toBe(isThere)
    expect(dump).not.toContain(viewer.secret)
  })
})

describe('gateway --check on Redis', () => {
  async function commandsOn(settings?) {
    const [sandbox, server] = await Promise.all([served(), started(startRedis, settings)])
    const user = newUser({ now: Date.now, setTimeout, clearTimeout })
    const args = ['gateway', '--base-url', sandbox.baseUrl, '--redis', server.url]
    const keyed = (keys) => ({ env: { TVE_ENCRYPTION_KEY: keys.join() } })
    return {
      check: (...keys) => user.run([...args, '--check'], keyed(keys)),
      reencrypt: (...keys) => user.run([...args, '--reencrypt'], keyed(keys)),
      serveWith: (...keys) => user.start(args, keyed(keys)).prints(/listening/),
    }
  }

  it('warns of settings by which Redis would lose sign-ins', async () => {
    const risky = await commandsOn(['--maxmemory', '1gb', '--maxmemory-policy', 'volatile-lru'])
    expect((await risky.check()).stdout).toMatch(/^warning .*noeviction.*\nwarning .*appendonly/m)
    const sound = await commandsOn(['--maxmemory', '1gb', '--appendonly', 'yes'])
    expect((await sound.check()).stdout).not.toContain('warning')
  })

  it('refuses a replica', async () => {
    const { check } = await commandsOn(['--replicaof', '127.0.0.1', `${(await started(startRedis)).port}`])
    expect(await check()).toMatchObject({ code: 6, stdout: expect.stringMatching(/READONLY|LOADING/) })
  })

  it('follows a rotation of keys, and fails for keys that cannot read what the fleet writes', async () => {
    const { check, reencrypt, serveWith } = await commandsOn()
    const codes = async (...lists) => Promise.all(lists.map(async (keys) => (await check(...keys)).code))
    expect(await codes([], [OLD], [NEW])).toEqual([0, 0, 0])
    await serveWith(OLD)
    expect(await codes([], [NEW], [NEW, OLD], [OLD])).toEqual([2, 2, 0, 0])
    expect((await reencrypt(NEW, OLD)).stderr).toContain('Deploy it first')
    await expect(serveWith(NEW)).rejects.toThrow('which this one lacks')
    await serveWith(NEW, OLD)
    expect(await codes([OLD], [NEW])).toEqual([2, 0])
  })
})

describe.each([
  ['one server', startRedis],
  ['a cluster', startRedisCluster],
])('gateway --reencrypt on %s', (_, start) => {
  it('brings plain and older records under the first key, keeps their ends, and names what it cannot read', async () => {
    const server = await started(start)
    const store = await connectRedisGatewayStore(redis, server.urls ? { cluster: server.urls } : server)
    const { sandbox, newViewer, restart } = createFleet([store])
    const viewers = []
    for (const encryptionKeys of [undefined, [OLD], [NEW]]) {
      restart({ encryptionKeys })
      for (let count = 0; count < 4; count++) viewers.push(await newViewer())
      for (const viewer of viewers.slice(-4)) await viewer.signIn()
    }
    const user = newUser({ now: Date.now, setTimeout, clearTimeout })
    const env = {
      TVE_SOFTWARE_STATEMENT: sandbox.softwareStatement,
      TVE_DOMAIN: 'example.tv',
      TVE_REQUESTOR: 'EXAMPLE',
    }
    const flags = ['--base-url', sandbox.baseUrl, '--redirect-url', 'https://example.tv/', ...storeFlags(server)]
    const run = (...keys) => user.run(['gateway', '--reencrypt', ...flags, '--encryption-key', keys.join()], { env })
    async function daysLeft() {
      const days = {}
      for await (const page of store.scan('tve:')) {
        for (const { key, ttlMs } of page) if (/:device:[^:]+$/.test(key)) days[key] = Math.round(ttlMs / 86_400_000)
      }
      return days
    }

    const before = await daysLeft()
    expect(Object.keys(before)).toHaveLength(12)
    expect(await run(NEW)).toMatchObject({ code: 6, stderr: expect.stringContaining('can decrypt: 4, such as tve:') })
    expect(await run(NEW, OLD)).toMatchObject({ code: 0, stdout: expect.stringMatching(/: 4\n$/) })
    expect(await daysLeft()).toEqual(before)
    for (const viewer of viewers) expect(await viewer.play()).toBe('plays')
  })
})
