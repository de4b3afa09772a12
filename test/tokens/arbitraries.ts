import fc from 'fast-check'
import { dateSpellings, wrappings } from './build-token.ts'

export const seeded = { seed: 20_260_101, numRuns: 300 }

const awkward = ['007', '1e3', 'true', '__proto__', ']]>', '<![CDATA[', '&amp;', '%2F', '+', ' ', 'é', '📺', '"', '$&']
const text = fc.string({ unit: fc.oneof(fc.constantFrom(...awkward), fc.string({ minLength: 1 })), minLength: 1 })
const id = text.filter((value) => value === value.trim())

export const claims = fc.record(
  {
    requestorId: id,
    providerId: id,
    resource: text,
    expiresAt: fc.integer({ min: 1e9, max: 4e9 }).map((seconds) => seconds * 1000),
  },
  { noNullPrototype: true },
)
export const layout = fc.record({ indented: fc.boolean(), spellDate: fc.constantFrom(...Object.values(dateSpellings)) })
export const wrapping = fc.constantFrom(...Object.values(wrappings))

const markup = [
  '<',
  '>',
  '/',
  '</',
  '<a>',
  '</a>',
  '<a/>',
  '<!--',
  '<?',
  '<![CDATA[',
  ']]>',
  '&',
  '&#0;',
  '%',
  '"',
  '\0',
]
const junk = fc.string({ unit: fc.oneof(fc.constantFrom(...markup, '<__proto__/>'), fc.string({ unit: 'binary' })) })

/** Arbitrary text, arbitrary bytes, and `token` with a stretch replaced, which reaches further into the parser. */
export const damaged = (token: string) =>
  fc.oneof(
    junk,
    fc.uint8Array(),
    fc
      .tuple(fc.nat(token.length), fc.nat(12), junk, wrapping)
      .map(([at, length, insert, wrap]) => wrap(token.slice(0, at) + insert + token.slice(at + length))),
  )
