import fc from 'fast-check'
import { memoryUsedTokens, parseToken, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { claims, layout, seeded } from './arbitraries.ts'
import {
  carriers,
  dateSpellings,
  fixedKeyPair,
  layers,
  MEDIA_TTL_MS,
  mediaToken,
  savings,
  throughQuery,
  wrappings,
} from './build-token.ts'

const { publicKey, privateKey } = fixedKeyPair()
const now = Date.UTC(2031, 0, 1)
const sample = { requestorId: 'EXAMPLE', providerId: 'Cable', resource: 'news', expiresAt: now + MEDIA_TTL_MS }
let issued = 0
const issue = (changes = {}, style = {}) =>
  mediaToken({ ...sample, sessionGuid: `${issued++}`, ...changes }, { privateKey, ...style })

/** A verifier with a record of its own. */
function verifier(options = {}) {
  const usedTokens = memoryUsedTokens()
  return (token) => verifyMediaToken(token, { publicKey, now, usedTokens, ...options })
}

async function expectOneUse(travelled, original, resource = 'news') {
  const verify = verifier({ resource })
  expect(await verify(travelled)).toEqual({ status: 'VALID_TOKEN', token: parseToken(original) })
  expect((await verify(original)).reason).toBe('already_used')
  expect((await verify(travelled)).reason).toBe('already_used')
}

function issueUntil(isWanted) {
  for (let length = 1; length < 1000; length++) {
    const token = issue({ sessionGuid: `${length}`.padEnd(length % 7, '0') })
    if (isWanted(token)) return token
  }
  throw new Error('No token has the wanted shape.')
}

describe('a token that went through a query string unescaped', () => {
  it('verifies as base64, and is still one use', async () => {
    const token = wrappings.base64(issue())
    const received = new URL(`https://example.tv/play?token=${token}`).searchParams.get('token')
    expect(received).toContain(' ')
    await expectOneUse(received, token)
  })

  it('verifies when its last character was a plus, and was trimmed away', async () => {
    const token = wrappings.base64(issueUntil((xml) => wrappings.base64(xml).endsWith('+')))
    await expectOneUse(throughQuery(token).trim(), token)
  })

  it('verifies as XML, with a plus anywhere in its signature', async () => {
    for (const place of [/^<signatureInfo>\+/, /^<signatureInfo>[^<]+\+[^<]+\+/]) {
      const token = issueUntil((xml) => place.test(xml))
      await expectOneUse(throughQuery(token), token)
    }
  })

  it("verifies as XML with a plus in its resource or its date's zone, and gives the signed claims", async () => {
    const [plusInId, plusInZone] = [issue({ resource: 'Kids+' }), issue({}, { spellDate: dateSpellings.slashes })]
    await expectOneUse(throughQuery(plusInId), plusInId, 'Kids+')
    await expectOneUse(throughQuery(plusInZone), plusInZone)
    expect((await verifier({ resource: 'Kids ' })(throughQuery(plusInId))).reason).toBe('wrong_resource')
  })
})

describe('a token inside a document', () => {
  const token = wrappings.base64(issue())

  it.each(Object.entries({ ...layers, ...carriers }))('verifies as %s, and is still one use', async (_name, wrap) => {
    await expectOneUse(wrap(token), token)
  })

  it('verifies as XML copied out of JSON without the quotes', async () => {
    const xml = issue({ resource: '<t a="b">100%</t>' })
    for (const json of [layers.escapedJsonString(xml), JSON.stringify(xml).replaceAll('/', '\\/')]) {
      await expectOneUse(json.slice(1, -1), xml, '<t a="b">100%</t>')
    }
  })

  it('takes no claim from the fields beside it', async () => {
    const result = await verifier({ resource: 'other' })(layers.authorization(token))
    expect(result).toMatchObject({ reason: 'wrong_resource', token: sample })
  })

  const other = wrappings.base64(issue())
  it.each([
    ['two tokens in JSON', JSON.stringify([{ mediaToken: token }, { mediaToken: other }]), /several tokens/],
    ['two tokens in a query', `token=${token}&mediaToken=${other}`, /several tokens/],
    ['two tokens in XML', carriers.v1Xml(`${token}</serializedToken><serializedToken>${other}`), /several tokens/],
    ['an error in place of a token', '{"error":{"code":"not_authenticated"}}', /none of mediaToken, serializedToken/],
    ['JSON that is cut off', layers.authorization(token).slice(0, -9), /JSON, but is damaged or cut off/],
    ['JSON nested without end', `${'['.repeat(50_000)}${']'.repeat(50_000)}`, /none of|damaged/],
    ['too many wrappings', `${'Bearer '.repeat(8)}${token}`, /more than 8 times/],
  ])('is refused with the cause for %s', async (_name, text, cause) => {
    const { status, message } = await verifier()(text)
    expect([status, message]).toEqual(['INVALID_TOKEN_FORMAT', expect.stringMatching(cause)])
    expect(message).not.toContain(token.slice(30, 50))
  })
})

describe('any journey of a token', () => {
  const anyOf = (table) => fc.constantFrom(...Object.keys(table))
  const journey = fc.record({
    carrier: fc.option(anyOf(carriers)),
    around: fc.array(anyOf(layers), { maxLength: 2 }),
    saving: anyOf(savings),
  })
  const travel = (xml, { carrier, around, saving }) =>
    savings[saving](
      around.reduce((text, name) => layers[name](text), carrier ? carriers[carrier](wrappings.base64(xml)) : xml),
    )

  it('leaves its claims as they were signed, and its uses at one', async () => {
    await fc.assert(
      fc.asyncProperty(claims, layout, journey, journey, async (given, style, first, second) => {
        const xml = issue({ ...given, sessionGuid: 'guid' }, style)
        const verify = verifier({ now: given.expiresAt - 1 })
        expect(await verify(travel(xml, first))).toEqual({ status: 'VALID_TOKEN', token: parseToken(xml) })
        expect((await verify(travel(xml, second))).reason).toBe('already_used')
        expect(parseToken(travel(xml, first))).toEqual(parseToken(xml))
      }),
      seeded,
    )
  })

  it('never makes an altered token pass, or a used one pass again', async () => {
    const xml = issue({ sessionGuid: 'guid', resource: 'a+b c' })
    const verify = verifier()
    const { token: signedClaims } = await verify(xml)
    const edit = fc.tuple(fc.nat(xml.length), fc.nat(2), fc.constantFrom('', ' ', '+', '-', '=', 'A', 'AAAA', '\r\n'))
    await fc.assert(
      fc.asyncProperty(edit, journey, async ([at, length, insert], way) => {
        const result = await verify(travel(xml.slice(0, at) + insert + xml.slice(at + length), way))
        expect(['unreadable', 'bad_signature', 'already_used']).toContain(result.reason)
        expect([undefined, signedClaims]).toContainEqual(result.token)
      }),
      { ...seeded, numRuns: 600 },
    )
  })

  it('costs one signature check when it is clean, and few when it is crafted', async () => {
    const check = vi.spyOn(crypto.subtle, 'verify')
    onTestFinished(() => check.mockRestore())
    await verifier()(wrappings.base64(issue()))
    expect(check).toHaveBeenCalledTimes(1)

    let crafted = `${issue({ resource: 'a+b c\r\n' }).replace('Cable', 'Other')}\r\n`
    for (let depth = 0; depth < 8; depth++) crafted = encodeURI(crafted).replace('Other', 'Other+')
    expect((await verifier()(crafted)).reason).toBe('bad_signature')
    expect(check.mock.calls.length).toBeLessThanOrEqual(1 + 24)
  })
})
