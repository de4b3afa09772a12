import fc from 'fast-check'
import { parseToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import { claims, damaged, layout, seeded, wrapping } from './arbitraries.ts'
import { authenticationToken, authorizationToken, mediaToken, savings, signed, wrappings } from './build-token.ts'

const sample = { requestorId: '007', providerId: '0x1F', resource: 'news', expiresAt: Date.UTC(2031, 0, 1) }
const media = mediaToken(sample)
const expiring = (date: string) => authenticationToken(sample, { spellDate: () => date })

describe('parseToken', () => {
  it('reads every field of a media token in the documented layout', () => {
    const token = `
      <signatureInfo>signature<signatureInfo>
      <shortAuthorizationToken version="2">
        <sessionGUID>0042</sessionGUID>
        <requestorID>
          A&amp;E&#x21;&#33;
        </requestorID>
        <resourceID>
          <![CDATA[<title><![CDATA[News]]]]>><![CDATA[</title>]]>
        </resourceID>
        <somethingNew><ttl>1</ttl></somethingNew>
        <ttl>300000</ttl>
        <issueTime>2017-03-16 07:39:48 -0700</issueTime>
        <mvpdId>Cable</mvpdId>
        <proxyMvpdId>Proxy</proxyMvpdId>
      </shortAuthorizationToken>`
    expect(parseToken(token)).toEqual({
      kind: 'media',
      sessionGuid: '0042',
      requestorId: 'A&E!!',
      resource: '<title><![CDATA[News]]></title>',
      issuedAt: Date.UTC(2017, 2, 16, 14, 39, 48),
      expiresAt: Date.UTC(2017, 2, 16, 14, 44, 48),
      providerId: 'Cable',
      proxyProviderId: 'Proxy',
    })
  })

  it('reads every field of an authentication token, and keeps ids as text', () => {
    expect(parseToken(authenticationToken(sample))).toEqual({
      kind: 'authentication',
      requestorId: '007',
      providerId: '0x1F',
      expiresAt: sample.expiresAt,
      guid: '00000000-0000-4000-8000-000000000001',
      domainName: 'example.tv',
      deviceFingerprint: '0fa1',
    })
  })

  it('round-trips generated tokens of each kind through each wrapping, layout and date spelling', () => {
    fc.assert(
      fc.property(claims, layout, wrapping, (given, style, wrap) => {
        const { resource, ...signIn } = given
        expect(parseToken(wrap(authenticationToken(given, style)))).toMatchObject({ kind: 'authentication', ...signIn })
        expect(parseToken(wrap(authorizationToken(given, style)))).toMatchObject({ kind: 'authorization', ...given })
        expect(parseToken(wrap(mediaToken(given, style)))).toMatchObject({ kind: 'media', ...given })
      }),
      seeded,
    )
  })

  it.each(Object.entries(savings))('reads a file saved as %s like a clean one', (_name, save) => {
    for (const wrap of Object.values(wrappings)) expect(parseToken(save(wrap(media)))).toEqual(parseToken(media))
  })

  it.each([
    ['2011/03/19 02:29:34 GMT +0200', '2011-03-19T00:29:34Z'],
    ['2011/03/19 02:29:34_GMT -0330', '2011-03-19T05:59:34Z'],
    ['2024/02/29 23:59:59 GMT', '2024-02-29T23:59:59Z'],
    ['1300494574001', '2011-03-19T00:29:34.001Z'],
  ])('reads the date %s', (date, iso) => {
    expect(parseToken(expiring(date)).expiresAt).toBe(Date.parse(iso))
  })

  it.each([
    ['nothing', ' \n', /empty/],
    ['another type', 7, /neither text nor bytes/],
    ['an object with other fields', { media }, /none of mediaToken/],
    ['binary data', Uint8Array.of(0xc3, 0x28), /not UTF-8 or UTF-16/],
    ['prose', 'Sign in first!', /not XML/],
    ['a page', '<html></html>', /signatureInfo/],
    ['a cut-off token', media.slice(0, -4), /cut off/],
    ['a missing end tag', media.replace('</authToken>', ''), /well-formed/],
    ['a second element', `${media}<authToken/>`, /well-formed/],
    ['another root', signed('<other/>'), /root element/],
    ['a missing field', media.replace(/<mvpdId>.*<\/mvpdId>/, ''), /<mvpdId> is missing/],
    ['a repeated field', media.replace('<ttl>', '<ttl>1</ttl><ttl>'), /<ttl> occurs more than once/],
    ['markup in a field', media.replace('>news<', '>news<b/><'), /<resourceID> holds elements/],
    ['a negative lifetime', media.replace('<ttl>', '<ttl>-'), /<ttl> is not a number/],
    ['30 February', expiring('2031/02/30 00:00:00 GMT +0000'), /not a date/],
    ['the 24th hour', expiring('2031/02/01 24:00:00 GMT +0000'), /not a date/],
    ['a date with no zone', expiring('2031/02/01 00:00:00'), /time zone/],
    ['a DTD', media.replace('<authToken>', '<!DOCTYPE a [<!ENTITY b "c">]><authToken>'), /DTD/],
    ['a DTD after a false comment', media.replace('<authToken>', '<?x <!-- ?><!DOCTYPE a><authToken>'), /DTD/],
    ['a DTD in a wrapping', wrappings.base64(`<!DOCTYPE a>${media}`), /DTD/],
    ['too much text', media.padEnd(256 * 1024 + 1), /256 KiB/],
    ['too many bytes', new Uint8Array(1024 * 1024), /256 KiB/],
  ])('names the cause when given %s', (_name, token, cause) => {
    expect(() => parseToken(token as string)).toThrow(cause)
  })

  it('accepts a token at the size limit, and a DOCTYPE that is only text in a resource', () => {
    expect(parseToken(media.padEnd(256 * 1024))).toEqual(parseToken(media))
    const resource = '<!DOCTYPE rss><rss/>'
    expect(parseToken(mediaToken({ ...sample, resource })).resource).toBe(resource)
  })

  it('gives whole claims or an invalid_argument for any input', () => {
    fc.assert(
      fc.property(damaged(mediaToken({ ...sample, sessionGuid: 'guid' })), (input) => {
        let token
        try {
          token = parseToken(input)
        } catch (error) {
          expect(error).toMatchObject({ name: 'EntitlementError', code: 'invalid_argument' })
          return
        }
        expect(token).toMatchObject({ requestorId: expect.any(String), providerId: expect.any(String) })
        expect(Number.isSafeInteger(token.expiresAt)).toBe(true)
      }),
      { ...seeded, numRuns: 2000 },
    )
  })
})
