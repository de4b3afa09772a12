import { redisUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { carriers, fixedKeyPair, mediaToken, wrappings } from '../../tokens/build-token.ts'
import { DURABLE, startRedis, startRedisCluster } from './servers.ts'

const { publicKey, privateKey } = fixedKeyPair()
const now = Date.UTC(2031, 0, 1)
const claims = { requestorId: 'EXAMPLE', providerId: 'Cable', resource: 'news', expiresAt: now + 60_000 }
const issue = () => wrappings.base64(mediaToken(claims, { privateKey }))

async function verdict(client, token, options = {}) {
  const usedTokens = redisUsedTokens(client, { timeoutMs: 120_000, ...options })
  const result = await verifyMediaToken(token, { publicKey, now, usedTokens }).catch(({ code }) => ({ status: code }))
  return 'reason' in result ? result.reason : result.status
}

describe.each([
  ['one server', startRedis],
  ['a cluster of three', startRedisCluster],
])('redisUsedTokens on %s', (_, start) => {
  let redis
  beforeAll(async () => void (redis = await start()))
  afterAll(() => redis?.close())

  it('accepts each token once among servers that get it at the same time, in any wrapping', async () => {
    const clients = [await redis.connect(), await redis.connect(), await redis.connect()]
    for (let round = 0; round < 20; round++) {
      const token = issue()
      const copies = Object.values(carriers).map((carry) => carry(token))
      const verdicts = await Promise.all(copies.map((copy, index) => verdict(clients[index % 3], copy)))
      expect(verdicts.sort()).toEqual(['VALID_TOKEN', ...Array(copies.length - 1).fill('already_used')])
    }
  })

  it('lets a key expire five minutes after its token, and keeps prefixes apart', async () => {
    const client = await redis.connect()
    const before = Date.now()
    expect(await redisUsedTokens(client).claim('id', now + 60_000, now)).toBe(true)
    const writtenAt = (await client.pExpireTime('media-token:id')) - 360_000
    expect(writtenAt).toBeGreaterThanOrEqual(before)
    expect(writtenAt).toBeLessThanOrEqual(Date.now())
    expect(await redisUsedTokens(client, { prefix: 'staging:' }).claim('id', now + 60_000, now)).toBe(true)
  })
})

describe('redisUsedTokens in an outage', () => {
  async function startDurable() {
    const redis = await startRedis(DURABLE)
    onTestFinished(redis.close)
    return { redis, client: await redis.connect() }
  }

  it('accepts nothing while Redis is down, and remembers each use after its restart', async () => {
    const { redis, client } = await startDurable()
    const [used, fresh] = [issue(), issue()]
    expect(await verdict(client, used)).toBe('VALID_TOKEN')
    const noticed = new Promise((resolve) => client.once('error', resolve))
    await Promise.all([redis.kill(), noticed])
    expect(await verdict(client, fresh)).toBe('storage_error')
    const reconnected = new Promise((resolve) => client.once('ready', resolve))
    await Promise.all([redis.restart(), reconnected])
    expect(await verdict(client, used)).toBe('already_used')
    expect(await verdict(client, fresh)).toBe('VALID_TOKEN')
  })

  it('turns a token away when Redis hangs', async () => {
    const { redis, client } = await startDurable()
    const thaw = redis.freeze()
    expect(await verdict(client, issue(), { timeoutMs: 50 })).toBe('storage_error')
    thaw()
    expect(await verdict(client, issue())).toBe('VALID_TOKEN')
  })
})
