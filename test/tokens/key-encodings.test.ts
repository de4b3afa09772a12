import { execSync, spawnSync } from 'node:child_process'
import { createPublicKey, generateKeyPairSync, X509Certificate } from 'node:crypto'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { memoryUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import { scratchFolder } from '../storage/scratch.ts'
import { seeded } from './arbitraries.ts'
import { bundleOf, certificateOf } from './build-certificate.ts'
import { keyPair, MEDIA_TTL_MS, mediaToken, savings } from './build-token.ts'

const claims = { requestorId: 'EXAMPLE', providerId: 'Cable', resource: 'news', expiresAt: MEDIA_TTL_MS }
const pemOf = (label, der) => `-----BEGIN ${label}-----\n${der.toString('base64')}\n-----END ${label}-----\n`

function signer(bits) {
  const { privateKey } = keyPair(bits)
  const key = createPublicKey(privateKey)
  const certificate = new X509Certificate(certificateOf(privateKey, 3)).raw
  const jwk = key.export({ format: 'jwk' })
  const [modulus, exponent] = [jwk.n, jwk.e].map((number) => Buffer.from(number!, 'base64url'))
  const binary = {
    certificate,
    spki: key.export({ type: 'spki', format: 'der' }),
    pkcs1: key.export({ type: 'pkcs1', format: 'der' }),
    pkcs7: bundleOf(certificate),
  }
  const text = {
    pem: pemOf('PUBLIC KEY', binary.spki),
    oldPem: pemOf('X509 CERTIFICATE', certificate),
    pkcs7Pem: pemOf('PKCS7', binary.pkcs7),
    pemInJson: JSON.stringify({ key: pemOf('CERTIFICATE', certificate) })
      .replaceAll('/', '\\/')
      .replaceAll('+', '\\u002B'),
    jwk: JSON.stringify(jwk, null, 2),
    jwkWithSignByte: JSON.stringify({ ...jwk, n: Buffer.from([0, ...modulus]).toString('base64') }),
    jwkSet: JSON.stringify({ keys: [{ ...jwk, use: 'sig' }] }),
    dotNet: `<RSAKeyValue><Modulus>${modulus.toString('base64')}</Modulus><Exponent>${exponent.toString('base64')}</Exponent></RSAKeyValue>`,
  }
  return { privateKey, binary, text, token: mediaToken(claims, { privateKey }) }
}

const signers = [signer(1024), signer(2048)]
const [{ privateKey, binary, text, token }, stranger] = signers
const statusWith = async (publicKey, signed = token) =>
  (await verifyMediaToken(signed, { publicKey, now: 0, usedTokens: memoryUsedTokens() })).status
const refusalOf = (key) => statusWith(key).then(expect.unreachable, (error) => error.message)

const spellings = {
  base64: (bytes) => bytes.toString('base64'),
  base64url: (bytes) => bytes.toString('base64url'),
  base64Lines: (bytes) => bytes.toString('base64').replace(/.{64}/g, '$&\n'),
  quotedBase64: (bytes) => `"${bytes.toString('base64')}"`,
  hex: (bytes) => bytes.toString('hex'),
  hexWithColons: (bytes) =>
    bytes
      .toString('hex')
      .toUpperCase()
      .replace(/..(?!$)/g, '$&:'),
}

describe('a key that is not plain PEM', () => {
  it.each(Object.keys(binary))('is read as a DER file of %s, also with a line break added', async (name) => {
    expect(await statusWith(binary[name])).toBe('VALID_TOKEN')
    expect(await statusWith(Buffer.concat([binary[name], Buffer.from('\r\n')]))).toBe('VALID_TOKEN')
  })

  it.each(Object.keys(text))('is read as %s', async (name) => {
    expect(await statusWith(text[name])).toBe('VALID_TOKEN')
  })

  it("is read from keytool's listing in a legacy code page", async () => {
    expect(await statusWith(Buffer.from(`Date de création\r\n${text.pem}`, 'latin1'))).toBe('VALID_TOKEN')
  })

  it('is the same key in each format, spelling and saving', async () => {
    const anyOf = (table) => fc.constantFrom(...Object.keys(table))
    const spelled = fc.array(anyOf(spellings), { minLength: 1, maxLength: 2 })
    await fc.assert(
      fc.asyncProperty(
        fc.nat(1),
        anyOf({ ...binary, ...text }),
        spelled,
        anyOf(savings),
        async (which, format, names, saving) => {
          const own = signers[which]
          const encoded = names.reduce(
            (key, name) => spellings[name](Buffer.from(key)),
            { ...own.binary, ...own.text }[format],
          )
          for (const key of [encoded, own.text[format] ?? encoded].map(savings[saving])) {
            expect(await statusWith(key, own.token)).toBe('VALID_TOKEN')
            expect(await statusWith(key, signers[1 - which].token)).toBe('INVALID_SIGNATURE')
          }
        },
      ),
      { ...seeded, numRuns: 200 },
    )
  })

  it('gives a status or an invalid_argument, however it is damaged', async () => {
    const files = Object.values({ ...binary, ...text }).map((key) => Buffer.from(key))
    const edit = fc.tuple(fc.constantFrom(...files), fc.nat(400), fc.nat(2000), fc.uint8Array({ maxLength: 3 }))
    await fc.assert(
      fc.asyncProperty(edit, async ([file, at, length, insert]) => {
        const key = Buffer.concat([
          file.subarray(0, at),
          insert,
          file.subarray(at + (length % 2 ? insert.length : length)),
        ])
        const outcome = await statusWith(key, stranger.token).catch((error) => error.code)
        expect(['invalid_argument', 'INVALID_SIGNATURE']).toContain(outcome)
      }),
      { ...seeded, numRuns: 500 },
    )
  })

  const elliptic = generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey
  it.each([
    ['a private key in PKCS #8', privateKey.export({ type: 'pkcs8', format: 'der' }), /is a private key/],
    ['a private key in PKCS #1', privateKey.export({ type: 'pkcs1', format: 'der' }), /is a private key/],
    ['a private JWK', JSON.stringify(privateKey.export({ format: 'jwk' })), /is a private key/],
    ['an elliptic key in DER', elliptic.export({ type: 'spki', format: 'der' }), /not an RSA key/],
    ['an elliptic JWK', JSON.stringify(elliptic.export({ format: 'jwk' })), /not the JWK of an RSA key/],
    ['a set of keys', `{"keys":[${text.jwk},${stranger.text.jwk}]}`, /several keys/],
    ['a chain', bundleOf(stranger.binary.certificate, binary.certificate), /several certificates/],
    ['an empty file', Buffer.from('\r\n'), /it is empty/],
    ['DER that is cut off', binary.certificate.subarray(0, -1), /damaged/],
    ['DER read as text', binary.certificate.toString(), /read as text.*no encoding/],
    ["keytool's complaint", 'keytool error: java.io.IOException: password was incorrect', /error of keytool/],
    ['a jar past the size limit', Buffer.from('PK\x03\x04'.padEnd(3_000_000)), /jar xf .*keytool -list/],
    ['a keystore in base64', Buffer.from('feedfeed00000002', 'hex').toString('base64'), /keystore.*keytool -list/],
  ])('is refused with the cause when it is %s', async (_name, key, cause) => {
    expect(await refusalOf(key)).toMatch(cause)
  })
})

const hasJava = ['keytool', 'jar'].every((tool) => !spawnSync(tool, ['--help']).error)

describe.runIf(hasJava)("a key inside a keystore or the verifier's jar (needs a JDK)", () => {
  function keystoreIn(folder, type) {
    writeFileSync(join(folder, 'signer.cer'), binary.certificate)
    const store = `-storetype ${type} -keystore media_token_keystore.jks -storepass 123456`
    execSync(`keytool -importcert -noprompt -file signer.cer ${store}`, { cwd: folder, stdio: 'pipe' })
    return join(folder, 'media_token_keystore.jks')
  }

  /** Runs the commands that the error gives, as they are. */
  async function followError(folder, file) {
    const commands = (await refusalOf(readFileSync(file))).split('`').filter((_part, index) => index % 2)
    for (const command of commands) execSync(command, { cwd: folder, stdio: 'pipe' })
    expect(await statusWith(readFileSync(join(folder, 'key.pem')))).toBe('VALID_TOKEN')
    return commands
  }

  it('comes out of the jar by the steps of the error, which are those of the docs', async () => {
    const folder = scratchFolder()
    const keystore = keystoreIn(folder, 'JKS')
    expect(await refusalOf(readFileSync(keystore))).toMatch(/it is a keystore/)
    execSync('jar cf mediatoken-verifier-VERSION.jar media_token_keystore.jks', { cwd: folder })
    rmSync(keystore)
    const commands = await followError(folder, join(folder, 'mediatoken-verifier-VERSION.jar'))
    const page = readFileSync(new URL('../../docs/guides/verifying-media-tokens.md', import.meta.url), 'utf8')
    expect(page).toContain(commands.join('\n'))
  })

  it('comes out of a PKCS #12 keystore by the step of the error', async () => {
    const folder = scratchFolder()
    await followError(folder, keystoreIn(folder, 'PKCS12'))
  })
})
