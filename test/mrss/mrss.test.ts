import fc from 'fast-check'
import { XMLParser } from 'fast-xml-parser'
import { mrss } from 'tve-enabler'
import { memoryUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import { bundle } from '../bench/bundle.ts'
import { createWorld } from '../support/world.ts'

const WITH_MEDIA = '<rss version="2.0" xmlns:media="http://search.yahoo.com/mrss/">'
const parser = new XMLParser({ ignoreAttributes: false, parseTagValue: false, trimValues: false, htmlEntities: true })

describe('mrss', () => {
  it.each([
    [{ channel: 'news' }, '<rss version="2.0"><channel><title>news</title></channel></rss>'],
    [
      { channel: 'news', title: ' ', guid: null, rating: '' },
      '<rss version="2.0"><channel><title>news</title></channel></rss>',
    ],
    [
      { channel: 'news', rating: 'pg' },
      `${WITH_MEDIA}<channel><title>news</title><media:rating scheme="urn:mpaa">pg</media:rating></channel></rss>`,
    ],
    [
      { channel: 'news', guid: 0 },
      '<rss version="2.0"><channel><title>news</title><item><guid>0</guid></item></channel></rss>',
    ],
    [
      { rating: 'TV-14', guid: 'ep-1', title: 'Law & Order', channel: 'news' },
      `${WITH_MEDIA}<channel><title>news</title><item><title>Law &amp; Order</title><guid>ep-1</guid>` +
        '<media:rating scheme="urn:v-chip">TV-14</media:rating></item></channel></rss>',
    ],
  ])('writes %j', (fields, text) => expect(mrss(fields)).toBe(text))

  it.each([
    ['PG-13', 'urn:mpaa'],
    [' nc17\n', 'urn:mpaa'],
    ['TV-PG', 'urn:v-chip'],
    ['tv-y7-fv', 'urn:v-chip'],
    ['nonadult', 'urn:simple'],
    [{ scheme: 'urn:"own"&<co>', value: 'R' }, 'urn:"own"&<co>'],
  ])('gives the rating %j the scheme %s', (rating, scheme) => {
    expect(parser.parse(mrss({ channel: 'news', rating })).rss.channel['media:rating']['@_scheme']).toBe(scheme)
  })

  it('keeps any text as text', () => {
    const markup = fc.constantFrom('</title>', '<![CDATA[', ']]>', '&amp;', '&', '"', "'", '<!--', '$&', '\r\n', '\t')
    const text = fc
      .string({ unit: fc.oneof(markup, fc.string({ unit: 'grapheme', maxLength: 2 })) })
      .filter((value) => value.trim() !== '')
    fc.assert(
      fc.property(text, text, text, text, (channel, title, guid, rating) => {
        expect(parser.parse(mrss({ channel, title, guid, rating }), true).rss.channel).toEqual({
          title: channel,
          item: { title, guid, 'media:rating': { '#text': rating, '@_scheme': expect.any(String) } },
        })
      }),
      { seed: 1, numRuns: 200 },
    )
  })

  it.each([
    ['news', /takes an object/],
    [undefined, /takes an object/],
    [{}, /channel of mrss is missing/],
    [{ channel: ' ' }, /channel of mrss is missing/],
    [{ channel: 'news', ratings: 'R' }, /no field "ratings"/],
    [{ channel: 'news', title: { en: 'News' } }, /title of mrss must be text/],
    [{ channel: 'news', guid: NaN }, /guid of mrss must be text/],
    [{ channel: 'news', guid: 2 ** 64 }, /guid of mrss must be text/],
    [{ channel: 'news', rating: { value: 'R' } }, /rating.scheme of mrss is missing/],
    [{ channel: 'news', title: 'two\vlines' }, /title of mrss has the character U\+000B/],
    [{ channel: 'news', title: 'cut 📺'.slice(0, -1) }, /U\+D83D/],
  ])('refuses %j', (fields, message) => {
    expect(() => mrss(fields)).toThrow(
      expect.objectContaining({ code: 'invalid_argument', message: expect.stringMatching(message) }),
    )
  })

  it.each([
    ['createAccessEnabler', false],
    ['mrss', true],
  ])('is in the bundle of an app that imports %s: %s', async (name, isKept) => {
    const { kept } = await bundle('./src/index.ts', name)
    expect(kept.some(({ path }) => path === 'src/mrss.ts')).toBe(isKept)
  })

  it('names one programme from the app to the server that checks the token', async () => {
    const world = createWorld({ keyBits: 1024 })
    const app = await world.signedIn()
    const episode = { channel: 'news', title: 'Télé ]]> <live> & more 📺', guid: 'ep-1', rating: 'TV-G' }
    const { mediaToken } = await app.play(mrss(episode))
    const statusFor = async (fields) => {
      const check = { publicKey: world.sandbox.publicKey, now: world.clock.now(), usedTokens: memoryUsedTokens() }
      return (await verifyMediaToken(mediaToken, { ...check, resource: mrss(fields) })).status
    }
    expect(await statusFor(episode)).toBe('VALID_TOKEN')
    expect(await statusFor({ ...episode, guid: 'ep-2' })).toBe('INVALID_RESOURCE_ID')
  })
})
