import { createPublicKey, createSecretKey, generateKeyPairSync, X509Certificate } from 'node:crypto'
import { runInNewContext } from 'node:vm'
import { memoryUsedTokens, parseToken, privateTokenStore, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import { certificateOf } from './build-certificate.ts'
import { authenticationToken, keyPair, mediaToken } from './build-token.ts'

const { publicKey: pem, privateKey } = keyPair(1024)
const keyObject = createPublicKey(pem)
const der = keyObject.export({ type: 'spki', format: 'der' })
const jwk = keyObject.export({ format: 'jwk' })
const claims = { requestorId: 'EXAMPLE', providerId: 'Cable', resource: 'Télé+', expiresAt: Date.now() + 400_000 }
const xml = mediaToken(claims, { privateKey })
const token = Buffer.from(xml).toString('base64')

const verify = (token, publicKey: unknown = pem, usedTokens = memoryUsedTokens()) =>
  verifyMediaToken(token, { publicKey, usedTokens, now: claims.expiresAt - 1000 })
const importAs = (name, hash, usage, extractable) =>
  crypto.subtle.importKey('spki', der, { name, hash }, extractable, usage ? [usage] : [])

/** A buffer that has other bytes on both sides of these. */
function padded(bytes, Kind = ArrayBuffer) {
  const buffer = new Kind(bytes.length + 16)
  new Uint8Array(buffer).fill(0x3c).set(bytes, 8)
  return buffer
}

const BYTES = Object.entries({
  'a Buffer inside a pool': (bytes) => Buffer.from(padded(bytes), 8, bytes.length),
  'a Uint8Array with an offset': (bytes) => new Uint8Array(padded(bytes), 8, bytes.length),
  "an Int8Array, as Java's bytes arrive": (bytes) => new Int8Array(padded(bytes), 8, bytes.length),
  'a DataView with an offset': (bytes) => new DataView(padded(bytes), 8, bytes.length),
  'a view of shared memory': (bytes) => new Uint8Array(padded(bytes, SharedArrayBuffer), 8, bytes.length),
  'an ArrayBuffer': (bytes) => Uint8Array.from(bytes).buffer,
  'a SharedArrayBuffer': (bytes) => padded(bytes, SharedArrayBuffer).slice(8, -8),
  "another realm's Uint8Array": (bytes) => runInNewContext('Uint8Array.from(bytes)', { bytes }),
  "another realm's ArrayBuffer": (bytes) => runInNewContext('Uint8Array.from(bytes).buffer', { bytes }),
})
const LISTS = Object.entries({
  'an array of bytes': (bytes) => [...bytes],
  'a Buffer that went through JSON': (bytes) => JSON.parse(JSON.stringify(bytes)),
})
const BLOBS = Object.entries({ 'a Blob': (bytes) => new Blob([bytes]), 'a File': (bytes) => new File([bytes], 'a') })
const TEXTS = Object.entries({
  'a String object': (text) => new String(text),
  "another realm's String object": (text) => runInNewContext('new String(text)', { text }),
  'a Markdown code block': (text) => '```text\r\n' + text + '\r\n```\r\n',
  'a Uint16Array of UTF-16': (text) => Uint16Array.from(text, (character) => character.charCodeAt(0)),
})
const ofText = (containers) => [...containers.map(([name, put]) => [name, (text) => put(Buffer.from(text))]), ...TEXTS]
const HOLDERS = Object.entries({
  'an Authorization': (mediaToken) => ({ resource: 'ignored', mediaToken }),
  "the service's parsed answer": (serializedToken) => ({ decisions: [{ token: { serializedToken } }] }),
  'a parsed form with no prototype': (token) => Object.assign(Object.create(null), { token }),
  URLSearchParams: (token) => new URLSearchParams({ channel: 'news', token }),
  'a URL': (token) => new URL(`https://example.tv/play?${new URLSearchParams({ token })}`),
})

describe('a token', () => {
  it.each([...ofText([...BYTES, ...LISTS, ...BLOBS]), ...HOLDERS])(
    'verifies in %s, and has one use',
    async (_, put) => {
      const used = memoryUsedTokens()
      expect(await verify(put(token), pem, used)).toMatchObject({ status: 'VALID_TOKEN', token: { resource: 'Télé+' } })
      expect((await verify(put(xml), pem, used)).reason).toBe('already_used')
    },
  )

  it.each([...ofText([...BYTES, ...LISTS]), ...HOLDERS])('is parsed from %s', (_, put) => {
    expect(parseToken(put(token))).toEqual(parseToken(xml))
  })

  it.each(ofText(BYTES))("is imported from an SDK's store in %s", async (_, put) => {
    const store = privateTokenStore(put(authenticationToken(claims)))
    expect(await store.readSignIns()).toMatchObject([{ requestorId: 'EXAMPLE', providerId: 'Cable' }])
  })

  const circle = { token }
  circle.self = circle
  const transferred = new ArrayBuffer(8)
  structuredClone(transferred, { transfer: [transferred] })

  it.each([
    ['a promise', Promise.resolve(token), /must be awaited/],
    ['a Response', new Response(token), /Response, which must be read/],
    ['an object with two tokens', { token, mediaToken: 'another' }, /several tokens/],
    ['an object that holds itself', circle, /neither text nor bytes/],
    ['a buffer that was transferred', transferred, /neither text nor bytes/],
    ['a Blob past the limit', new Blob([new Uint8Array(4_000_000)]), /256 KiB/],
    ['wide elements past the limit', new Float64Array(100_000), /256 KiB/],
    ['null', null, /neither text nor bytes/],
  ])('gets a status that names the cause for %s', async (_, given, cause) => {
    expect(await verify(given)).toMatchObject({ status: 'INVALID_TOKEN_FORMAT', message: expect.stringMatching(cause) })
  })
})

describe('a key', () => {
  it.each([
    ...ofText([...BYTES, ...LISTS, ...BLOBS]).map(([name, put]) => [`PEM in ${name}`, () => put(pem)]),
    ...[...BYTES, ...LISTS, ...BLOBS].map(([name, put]) => [`DER in ${name}`, () => put(der)]),
    ['a KeyObject', () => keyObject],
    ['an X509Certificate', () => new X509Certificate(certificateOf(privateKey, 3))],
    ['a JWK', () => jwk],
    ['a JWK in a Markdown code block', () => '```json\n' + JSON.stringify(jwk) + '\n```'],
    ['a set of one JWK', () => ({ keys: [{ ...jwk, kid: 'one', use: 'sig' }] })],
    ["another realm's JWK", () => runInNewContext('({ ...jwk })', { jwk })],
    ['a CryptoKey that cannot be extracted', () => importAs('RSASSA-PKCS1-v1_5', 'SHA-256', 'verify', false)],
    ['a CryptoKey for another hash', () => importAs('RSASSA-PKCS1-v1_5', 'SHA-512', 'verify', true)],
    ['a CryptoKey for another use', () => importAs('RSA-OAEP', 'SHA-256', 'encrypt', true)],
  ])('may be %s', async (_, make) => {
    const key = await make()
    expect((await verify(token, key)).status).toBe('VALID_TOKEN')
    expect((await verify(xml.replace('Cable', 'Cabel'), key)).status).toBe('INVALID_SIGNATURE')
  })

  const rsa = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }
  const short = createPublicKey(keyPair(512).publicKey)

  it.each([
    ['a private KeyObject', () => privateKey, /private key/],
    ['a private JWK', () => privateKey.export({ format: 'jwk' }), /private key/],
    [
      'a private CryptoKey',
      () => crypto.subtle.importKey('jwk', privateKey.export({ format: 'jwk' }), rsa, true, ['sign']),
      /private key/,
    ],
    ['a secret', () => createSecretKey(Buffer.alloc(32)), /shared secret/],
    ['an elliptic KeyObject', () => generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey, /not an RSA key/],
    [
      'a short CryptoKey',
      () => crypto.subtle.importKey('jwk', short.export({ format: 'jwk' }), rsa, false, ['verify']),
      /512 bits/,
    ],
    ['a sealed CryptoKey for another hash', () => importAs(rsa.name, 'SHA-1', 'verify', false), /cannot be extracted/],
    ['a Blob past the limit', () => new Blob([pem.padEnd(70_000)]), /64 KiB/],
  ])('is refused with the cause when it is %s', async (_, make, cause) => {
    await expect(verify(token, await make())).rejects.toMatchObject({
      code: 'invalid_argument',
      message: expect.stringMatching(cause),
    })
  })

  it('is refused when nobody awaited it', async () => {
    await expect(verify(token, Promise.resolve(pem))).rejects.toThrow(/must be awaited/)
  })
})
