import { fileURLToPath } from 'node:url'
import { createContext, runInContext } from 'node:vm'
import { buildSync } from 'esbuild'
import { parseToken, redisUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { carriers, keyPair, layers, mediaToken, savings, wrappings } from './build-token.ts'

const { publicKey, privateKey } = keyPair(1024)
const now = Date.UTC(2031, 0, 1)
const issue = (resource = 'news') =>
  mediaToken({ requestorId: 'EXAMPLE', providerId: 'Cable', resource, expiresAt: now + 60_000 }, { privateKey })

const entryPoints = [fileURLToPath(new URL('../../src/tokens.ts', import.meta.url))]
const [bundle] = buildSync({ entryPoints, bundle: true, format: 'cjs', write: false }).outputFiles

describe('an app that loads the package twice', () => {
  it('has one default record of used tokens', async () => {
    const copy = { exports: {} as typeof import('tve-enabler/tokens') }
    new Function('module', bundle.text)(copy)
    const [first, second] = [issue(), issue()]
    expect((await verifyMediaToken(first, { publicKey, now })).status).toBe('VALID_TOKEN')
    expect((await copy.exports.verifyMediaToken(first, { publicKey, now })).reason).toBe('already_used')
    expect((await copy.exports.verifyMediaToken(second, { publicKey, now })).status).toBe('VALID_TOKEN')
    expect((await verifyMediaToken(second, { publicKey, now })).reason).toBe('already_used')
  })
})

describe('an engine with no web globals', () => {
  it('reads a token in each wrapping and saving', () => {
    const engine = createContext({ module: {} })
    runInContext(`delete String.prototype.replaceAll; delete String.prototype.matchAll; ${bundle.text}`, engine)
    const xml = issue('Télé 📺')
    const carried = Object.values({ ...carriers, ...layers }).map((wrap) => wrap(wrappings.base64(xml)))
    for (const text of [...carried, ...Object.values(wrappings).map((wrap) => wrap(xml))]) {
      for (const save of Object.values(savings)) {
        expect(engine.module.exports.parseToken(save(text))).toEqual(parseToken(xml))
      }
    }
    expect(() => engine.module.exports.parseToken(Uint8Array.of(0xc3, 0x28))).toThrow(/not UTF-8/)
  })
})

// test/gateway/redis runs it against real servers.
describe('redisUsedTokens', () => {
  const verifyWith = (set, options?) =>
    verifyMediaToken(issue(), { publicKey, now, usedTokens: redisUsedTokens({ set }, options) })

  it('sets one key, only if it is new, until five minutes after the token ends', async () => {
    const set = vi.fn(async () => 'OK')
    expect((await verifyWith(set)).status).toBe('VALID_TOKEN')
    const options = { condition: 'NX', expiration: { type: 'PX', value: 360_000 }, NX: true, PX: 360_000 }
    expect(set.mock.calls).toEqual([[expect.stringMatching(/^media-token:[0-9a-f]{64}$/), '1', options]])
    expect((await verifyWith(async () => null)).reason).toBe('already_used')
  })

  it.each([
    ['fails', () => Promise.reject(new Error('The client is offline'))],
    ['answers nothing, as one that takes callbacks does', () => undefined],
    ['only queues the command', async () => 'QUEUED'],
  ])('accepts no token when the client %s', async (_name, set) => {
    await expect(verifyWith(set)).rejects.toMatchObject({ code: 'storage_error', action: 'retry' })
  })

  it('gives up on a server that hangs, and leaves no timer behind', async () => {
    vi.useFakeTimers()
    onTestFinished(() => void vi.useRealTimers())
    await redisUsedTokens({ set: async () => 'OK' }).claim('id', 1, 0)
    expect(vi.getTimerCount()).toBe(0)
    const hung = expect(redisUsedTokens({ set: () => new Promise(() => {}) }).claim('id', 1, 0)).rejects
    await Promise.all([hung.toThrow(/no answer in 5000 ms/), vi.advanceTimersByTimeAsync(5000)])
  })

  it('names a wrong argument', () => {
    const client = { set: async () => 'OK' }
    expect(() => redisUsedTokens(Promise.resolve(client) as never)).toThrow(/await connect/)
    expect(() => redisUsedTokens(client, { timeoutMs: 0 })).toThrow(/timeoutMs/)
    expect(() => redisUsedTokens(client, { prefix: null as never })).toThrow(/prefix/)
  })
})
