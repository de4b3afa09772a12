import { createPublicKey, generateKeyPairSync, X509Certificate } from 'node:crypto'
import { verifyMediaToken } from 'tve-enabler/tokens'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { certificateOf } from './build-certificate.ts'
import { keyPair, mediaToken, savings } from './build-token.ts'

const pairs = { 1024: keyPair(1024), 2048: keyPair(2048) }
const pem = pairs[1024].publicKey

async function statusWith(publicKey, { privateKey } = pairs[1024]) {
  const claims = { requestorId: 'EXAMPLE', providerId: 'Cable', resource: 'news', expiresAt: Date.now() + 60_000 }
  return (await verifyMediaToken(mediaToken(claims, { privateKey }), { publicKey })).status
}

afterEach(() => vi.restoreAllMocks())

describe('the public key', () => {
  it.each(Object.entries(pairs))('may be a key or a certificate of %s bits', async (_bits, pair) => {
    const pkcs1 = createPublicKey(pair.privateKey).export({ type: 'pkcs1', format: 'pem' })
    const certificates = [certificateOf(pair.privateKey, 1), certificateOf(pair.privateKey, 3)]
    for (const text of certificates) expect(new X509Certificate(text).checkPrivateKey(pair.privateKey)).toBe(true)
    for (const key of [pair.publicKey, pkcs1, ...certificates]) expect(await statusWith(key, pair)).toBe('VALID_TOKEN')
  })

  it.each(
    Object.entries({
      ...savings,
      oneLine: (text) => text.replaceAll('\n', ' '),
      environmentVariable: (text) => text.replaceAll('\n', '\\n'),
      firstOfSeveral: (text) => `Bag Attributes\n${text}${pairs[2048].publicKey}`,
    }),
  )('may be saved as %s', async (_name, save) => {
    expect(await statusWith(save(pem))).toBe('VALID_TOKEN')
  })

  const elliptic = generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey.export({ type: 'spki', format: 'pem' })

  it.each([
    ['a path', './key.pem', /no whole PEM block/],
    ['a private key', pairs[1024].privateKey.export({ type: 'pkcs8', format: 'pem' }), /is a private key/],
    ['missing a line', pem.replace(/\n.{64}/, ''), /damaged/],
    ['elliptic', elliptic, /not an RSA key/],
    ['too short', keyPair(512).publicKey, /512 bits/],
    ['too large', pem.padEnd(65_537), /64 KiB/],
    ['an object', {}, /not the JWK/],
    ['a number', 7, /neither text nor bytes/],
  ])('is refused with the cause when it is %s', async (_name, key, cause) => {
    await expect(statusWith(key)).rejects.toMatchObject({
      code: 'invalid_argument',
      message: expect.stringMatching(cause),
    })
  })

  it('is imported once, in a cache that does not grow without end', async () => {
    const importKey = vi.spyOn(crypto.subtle, 'importKey')
    for (let use = 0; use < 3; use++) await statusWith(`first\n${pem}`)
    expect(importKey).toHaveBeenCalledTimes(1)
    for (let other = 0; other < 16; other++) await statusWith(`${other}\n${pem}`)
    await statusWith(`first\n${pem}`)
    expect(importKey).toHaveBeenCalledTimes(18)
  })
})
