import fc from 'fast-check'
import { memoryUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import { claims, damaged, layout, seeded, wrapping } from './arbitraries.ts'
import { authorizationToken, keyPair, MEDIA_TTL_MS, mediaToken, savings, signed, wrappings } from './build-token.ts'

const { publicKey, privateKey } = keyPair(1024)
const now = Date.UTC(2031, 0, 1)
const sample = { requestorId: 'EXAMPLE', providerId: 'Cable', resource: 'news', expiresAt: now + MEDIA_TTL_MS }
const issue = (changes = {}, style = {}) => mediaToken({ ...sample, ...changes }, { privateKey, ...style })
const verify = (token, options = {}) =>
  verifyMediaToken(token, { publicKey, now, usedTokens: memoryUsedTokens(), ...options })
const verdict = async (token, options = {}) => {
  const { status, reason } = await verify(token, options)
  return reason ? `${status} ${reason}` : status
}

describe('the signature', () => {
  it('holds for generated tokens in each wrapping', async () => {
    await fc.assert(
      fc.asyncProperty(claims, layout, wrapping, async (given, style, wrap) => {
        const { requestorId, resource, expiresAt } = given
        const result = await verify(wrap(issue(given, style)), { requestorId, resource, now: expiresAt - 1 })
        expect(result).toMatchObject({ status: 'VALID_TOKEN', token: given })
      }),
      seeded,
    )
  })

  it.each(Object.entries(savings))('holds in a file saved as %s', async (_name, save) => {
    for (const token of [issue(), issue({}, { indented: true })]) {
      for (const wrap of Object.values(wrappings)) expect(await verdict(save(wrap(token)))).toBe('VALID_TOKEN')
    }
  })

  it('covers line breaks that were signed', async () => {
    const body = `${issue().split('<signatureInfo>')[2]}\r\n`
    expect(await verdict(wrappings.base64(signed(body, privateKey)))).toBe('VALID_TOKEN')
    expect(await verdict(wrappings.base64(signed(body, privateKey).trim()))).toBe('INVALID_SIGNATURE bad_signature')
  })

  it('fails when any signed byte is changed or dropped', async () => {
    const bytes = Buffer.from(issue({ resource: '<t>é\n📺</t>', sessionGuid: 'guid' }, { indented: true }))
    const start = bytes.indexOf('\n<authToken>')
    const masks = fc.sample(fc.integer({ min: 1, max: 255 }), { ...seeded, numRuns: bytes.length })
    for (let at = start; at < bytes.length; at++) {
      const replacing = (...insert) => Buffer.from([...bytes.subarray(0, at), ...insert, ...bytes.subarray(at + 1)])
      const others = [bytes[at] ^ masks[at], bytes[at] ^ 0x20, 0x0d].map((byte) => replacing(byte))
      for (const changed of [replacing(), ...others]) {
        const result = await verify(at % 2 ? changed : changed.toString('base64'))
        expect(result.status).toMatch(/^INVALID_(SIGNATURE|TOKEN_FORMAT)$/)
        expect(result.token).toBeUndefined()
      }
    }
  })

  it('fails for another key, and when unsigned claims are added around the signed ones', async () => {
    const [, signature, body] = issue().split('<signatureInfo>')
    const forged = body.replace('news', 'movies')
    const tag = '<signatureInfo>'
    expect(await verdict(issue({}, keyPair(1024)))).toBe('INVALID_SIGNATURE bad_signature')
    expect(await verdict(tag + signature + tag + body + forged)).toBe('INVALID_SIGNATURE bad_signature')
    expect(await verdict(forged + tag + signature + tag + body)).toBe('INVALID_TOKEN_FORMAT unreadable')
    expect(await verdict(tag + signature + forged + tag + body)).toBe('INVALID_TOKEN_FORMAT unreadable')
    expect(await verdict(tag + tag + body)).toBe('INVALID_TOKEN_FORMAT unreadable')
  })

  it('does not make another kind of token a media token', async () => {
    expect(await verify(authorizationToken(sample, { privateKey }))).toEqual({
      status: 'INVALID_TOKEN_FORMAT',
      reason: 'unreadable',
      message: expect.stringContaining('an authorization token'),
    })
  })

  it('gives any input a status, and never claims other than the signed ones', async () => {
    const token = issue({ sessionGuid: 'guid' })
    const original = await verify(token)
    await fc.assert(
      fc.asyncProperty(fc.oneof(damaged(token), fc.anything()), async (input) => {
        const result = await verify(input)
        if (result.token) expect(result).toEqual(original)
        else expect(result.status).toMatch(/^INVALID_(SIGNATURE|TOKEN_FORMAT)$/)
      }),
      { ...seeded, numRuns: 1000 },
    )
  })
})

describe('the lifetime', () => {
  it.each([
    [MEDIA_TTL_MS - 1, 'VALID_TOKEN'],
    [MEDIA_TTL_MS, 'TOKEN_EXPIRED expired'],
    [-300_000, 'VALID_TOKEN'],
    [-300_001, 'TOKEN_EXPIRED not_yet_valid'],
  ])('%i ms after issue gives %s', async (elapsed, expected) => {
    expect(await verdict(issue(), { now: now + elapsed })).toBe(expected)
  })

  it('is measured on the system clock by default', async () => {
    expect(await verdict(issue({ expiresAt: Date.now() + 60_000 }), { now: undefined })).toBe('VALID_TOKEN')
    expect(await verdict(issue({ expiresAt: Date.now() }), { now: undefined })).toBe('TOKEN_EXPIRED expired')
  })
})

describe('the requestor and the resource', () => {
  const mrss = (title, more = '') => `<rss version="2.0"><channel><title>${title}</title>${more}</channel></rss>`
  const episode = (guid) => mrss('news', `<item><guid kind="id" scope="tv">${guid}</guid></item>`)

  it("refuses another requestor's token", async () => {
    expect(await verdict(issue(), { requestorId: 'example' })).toBe('INVALID_RESOURCE_ID wrong_requestor')
  })

  it.each([
    ['news', mrss('news')],
    [mrss('A&amp;E'), 'A&E'],
    [mrss('<![CDATA[news]]>'), 'news'],
    [episode(1), `<?xml version="1.0"?>\n${episode(1).replaceAll('><', '>\r\n  <')}`],
    [episode(1), episode(1).replace('kind="id" scope="tv"', "scope='tv' kind='id'")],
    ['two\r\nlines', 'two\r\nlines'],
  ])('accepts a token for %j as one for %j', async (granted, resource) => {
    expect(await verdict(issue({ resource: granted }), { resource })).toBe('VALID_TOKEN')
  })

  it.each([
    ['news', 'News'],
    ['news ', 'news'],
    ['007', '7'],
    [mrss('sports'), 'news'],
    [episode(1), episode(2)],
    [episode(1), episode(1).replace('"tv"', '"web"')],
    [episode(1), 'news'],
    ['news', episode(1)],
    [mrss('sports', '<title>news</title>'), 'news'],
  ])('refuses a token for %j as one for %j', async (granted, resource) => {
    expect(await verdict(issue({ resource: granted }), { resource })).toBe('INVALID_RESOURCE_ID wrong_resource')
  })
})

describe('single use', () => {
  it('is on by default, and passes one of many simultaneous uses, whatever their wrapping', async () => {
    const token = issue()
    const respelled = token.replace('=<signatureInfo>', '\n<signatureInfo>')
    const copies = [respelled, ...Object.values(wrappings).map((wrap) => wrap(token))]
    const verdicts = await Promise.all(copies.map((copy) => verdict(copy, { usedTokens: undefined })))
    expect(verdicts.sort()).toEqual([...copies.slice(1).fill('TOKEN_EXPIRED already_used'), 'VALID_TOKEN'])
    expect(await verdict(issue(), { usedTokens: undefined })).toBe('VALID_TOKEN')
  })

  it('claims only a token that passes every other check', async () => {
    const calls: unknown[] = []
    const usedTokens = { claim: async (...call) => calls.push(call) === 1 }
    const token = issue()
    await verify(token, { usedTokens, resource: 'movies' })
    await verify(token.replace('news', 'fake'), { usedTokens })
    expect(await verdict(token, { usedTokens })).toBe('VALID_TOKEN')
    expect(calls).toEqual([[expect.stringMatching(/^[0-9a-f]{64}$/), sample.expiresAt, now]])
  })

  it('accepts nothing while the record fails or gives an unclear answer', async () => {
    const cause = new Error('down')
    const failing = { claim: () => Promise.reject(cause) }
    await expect(verify(issue(), { usedTokens: failing })).rejects.toMatchObject({ code: 'storage_error', cause })
    await expect(verify(issue(), { usedTokens: { claim: () => ({ rows: 0 }) } })).rejects.toThrow(/true .* false/)
  })

  it('forgets expired entries, and only those', () => {
    const used = memoryUsedTokens()
    used.claim('short', now + 1000, now)
    used.claim('long', now + 60_001, now)
    expect(used.claim('long', now + 60_001, now + 60_000)).toBe(false)
    expect(used.claim('short', now + 1000, now + 60_000)).toBe(true)
  })
})

describe('the options', () => {
  it.each([
    [{ publicKey: undefined }, /needs \{ publicKey \}/],
    [{ resourceId: 'news' }, /no option "resourceId"/],
    [{ resource: '' }, /resource to be non-empty/],
    [{ resource: 'x'.repeat(65_537) }, /64 KiB/],
    [{ requestorId: null }, /requestorId/],
    [{ now: NaN }, /epoch milliseconds/],
    [{ usedTokens: new Set() }, /claim method/],
  ])('are refused when they would switch a check off (%#)', async (options, cause) => {
    await expect(verify(issue(), options)).rejects.toMatchObject({
      code: 'invalid_argument',
      message: expect.stringMatching(cause),
    })
  })
})
