import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it, vi } from 'vitest'
import { served } from '../../cli/harness.ts'
import { post, signedInTv } from '../native-app.ts'
import { startInstance, storeFlags } from './instances.ts'
import { DURABLE, startRedis, startRedisCluster } from './servers.ts'
import { started } from './topologies.ts'

const VIEWERS = 120
const AT_ONCE = 8
const MAX_TRIES = 400

describe.each([
  ['one server', startRedis],
  ['a cluster of three', startRedisCluster],
])('two instances on %s', (_, start) => {
  it('lose no acknowledged sign-in or logout when one is killed and Redis restarts, under load', async () => {
    const [sandbox, redis] = await Promise.all([served(), started(start, DURABLE)])
    const flags = [...storeFlags(redis), '--trusted-proxy', '127.0.0.1']
    const instances = await Promise.all([startInstance(sandbox, flags), startInstance(sandbox, flags)])
    const acknowledged = []
    const setbacks = { unanswered: 0, unavailable: 0 }
    let [turn, viewers] = [0, 0]

    /** As a load balancer and an app do between them: the instances in turn, until one gives its word. */
    async function insist(path, body) {
      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const answer = await post(instances[turn++ % 2].url, path, body).catch(() => undefined)
        if (answer && answer.status !== 503) return answer
        setbacks[answer ? 'unavailable' : 'unanswered']++
        if (answer) await sleep(100)
      }
      throw new Error(`No instance served ${path}.`)
    }

    async function beViewer(number) {
      const headers = { 'X-Forwarded-For': `198.51.100.${number}` }
      const { secret } = await insist('devices', { headers })
      const call = (route, body?) => insist(`requestors/EXAMPLE/${route}`, { secret, headers, ...body })
      const url = sandbox.login((await call('login', { providerId: 'cablevue' })).snapshot.url)
      expect((await call('return', { url })).snapshot.status).toBe('signedIn')
      const logsOut = number % 2 === 0
      if (logsOut) expect((await call('logout')).status).toBe(200)
      acknowledged.push({ call, logsOut })
    }

    const crashes = {
      [VIEWERS / 4]: () => instances[0].stop('SIGKILL'),
      [VIEWERS / 2]: () => Promise.all((redis.nodes ?? [redis]).map((node) => node.restart())),
    }
    await Promise.all(
      Array.from({ length: AT_ONCE }, async () => {
        while (viewers < VIEWERS) {
          const number = ++viewers
          await Promise.all([beViewer(number), crashes[number]?.()])
        }
      }),
    )

    expect(Math.min(setbacks.unanswered, setbacks.unavailable), 'both crashes met requests').toBeGreaterThan(0)
    expect(acknowledged).toHaveLength(VIEWERS)
    for (const { call, logsOut } of acknowledged) {
      const { result, error } = await call('play', { resource: 'news' })
      expect(result?.resource ?? error.code).toBe(logsOut ? 'not_authenticated' : 'news')
    }
    expect(sandbox.profiles()).toHaveLength(VIEWERS / 2)
  })

  it('serve one TV in turn, leave no key without an end, and stop cleanly', async () => {
    const [sandbox, redis] = await Promise.all([served(), started(start)])
    const [first, second] = await Promise.all([1, 2].map(() => startInstance(sandbox, storeFlags(redis))))
    const tv = await signedInTv(first.url, sandbox)
    expect((await tv('play', { resource: 'news' }, second.url)).status).toBe(200)

    const lifetimes = []
    for (const node of redis.nodes ?? [redis]) {
      const client = await node.connect()
      for (const key of await client.keys('*')) lifetimes.push(await client.pTTL(key))
    }
    expect(lifetimes.length).toBeGreaterThanOrEqual(2)
    expect(lifetimes).not.toContain(-1)
    expect([await first.stop('SIGTERM'), await second.stop('SIGINT')]).toEqual([0, 0])
  })
})

describe('an instance', () => {
  it('answers 503 while Redis is frozen or full, and then goes on', async () => {
    const [sandbox, redis] = await Promise.all([served(), started(startRedis)])
    const { url, lines } = await startInstance(sandbox, storeFlags(redis))
    const tv = await signedInTv(url, sandbox)

    const thaw = redis.freeze()
    expect(await tv('logout')).toMatchObject({ status: 503, error: { action: 'retry' } })
    thaw()
    const admin = await redis.connect()
    await admin.configSet('maxmemory', '1')
    expect([(await tv('logout')).status, (await fetch(`${url}/health`)).status]).toEqual([503, 503])
    await vi.waitFor(() => expect(lines.at(-1).cause).toContain('OOM'), 30_000)
    await admin.configSet('maxmemory', '0')
    expect((await tv('play', { resource: 'news' })).status).toBe(200)
  })

  it('does not start with a wrong password, and does not print it', async () => {
    const [sandbox, redis] = await Promise.all([served(), started(startRedis, ['--requirepass', 'the right one'])])
    const withPassword = (password) => ['--redis', redis.url.replace('//', `//:${encodeURIComponent(password)}@`)]
    const refused = await startInstance(sandbox, withPassword('hunter2'))
    expect(await refused.exited).toBe(6)
    expect(refused.lines[0].error.message).toMatch(/^Cannot use Redis at 127\.0\.0\.1:\d+ .*WRONGPASS(?!.*hunter2)/)
    const { url } = await startInstance(sandbox, withPassword('the right one'))
    expect((await fetch(`${url}/health`)).status).toBe(200)
  })
})
