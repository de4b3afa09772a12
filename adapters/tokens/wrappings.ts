import { base64Readings } from './base64.ts'
import { decodeText, FENCED, withoutFence } from './decode-text.ts'
import { readEach, unreadable } from './unreadable.ts'
import { unescapeEntities } from './xml.ts'

const MAX_WRAPPINGS = 8
/** Some wrappings can be read in two ways. This bounds the work that a crafted token can cause. */
const MAX_READINGS = 4

/** What this package, Adobe's REST APIs and most backends call the field that holds a token. */
const TOKEN_FIELDS = ['mediaToken', 'serializedToken', 'token']
/** As deep as `decisions[0].token.serializedToken`. */
const MAX_JSON_DEPTH = 4

interface Wrapping {
  /** Recognises the trimmed text. */
  pattern: RegExp
  /** What may be inside, the likeliest first. */
  open(text: string): string[]
}

/** The first that matches counts. How a text starts says most, since a wrapped resource may hold any character. */
const WRAPPINGS: Wrapping[] = [
  { pattern: /^"/, open: (text) => [parseJsonString(text)] },
  { pattern: /^'[^]*'$/, open: (text) => [text.slice(1, -1)] },
  { pattern: FENCED, open: (text) => [withoutFence(text)] },
  { pattern: /^[{[]/, open: (text) => [onlyToken(tokensInJson(parseJson(text), MAX_JSON_DEPTH))] },
  { pattern: /^(<\?xml[^<>]*>\s*)?<play[\s>]/, open: (text) => [onlyToken(tokensInXml(text))] },
  { pattern: /^Bearer\s/i, open: (text) => [text.slice('Bearer'.length)] },
  { pattern: /^&/, open: (text) => [unescapeEntities(text)] },
  { pattern: /^%/, open: urlReadings },
  { pattern: /^\\|^<[^]*<\\\/\w+>$/, open: (text) => [parseJsonString(`"${text}"`)] },
  { pattern: /^\??[\w.-]{1,64}=[^=\s]/, open: (text) => [onlyToken(tokensInQuery(text))] },
  // What is left is base64, in which `+`, `/` and `=` may have been escaped.
  { pattern: /^[^<%]*%/, open: urlReadings },
  { pattern: /^[^<\\]*\\/, open: (text) => [parseJsonString(`"${text}"`)] },
  { pattern: /^[^<&]*&#?\w+;/, open: (text) => [unescapeEntities(text)] },
  { pattern: /^(?!<)/, open: base64Texts },
]

const wrappingOf = (text: string) => WRAPPINGS.find(({ pattern }) => pattern.test(text.trim()))

/**
 * Takes off what a token's journey put around it, and gives each XML text that it may have been, the likeliest first.
 * None of this is trusted: the signature says which text was issued.
 */
export function unwrap(token: string): string[] {
  let readings = [token]
  for (let depth = 0; depth < MAX_WRAPPINGS && readings.some(wrappingOf); depth++) {
    const opened = readEach(readings, (text) => wrappingOf(text)?.open(text.trim()) ?? [text])
    readings = [...new Set(opened.flat())].slice(0, MAX_READINGS)
  }
  const bare = readings.filter((text) => !wrappingOf(text))
  if (bare.length === 0) throw unreadable(`it is wrapped more than ${MAX_WRAPPINGS} times`)
  return bare
}

function base64Texts(text: string): string[] {
  const texts = base64Readings(text)
    .map(decodeText)
    .filter((decoded) => decoded !== undefined)
  if (!texts.some(Boolean)) throw unreadable('it is not XML, nor XML that is base64-encoded, URL-encoded or escaped')
  return texts
}

function urlReadings(text: string): string[] {
  // Form encoding writes a space as `+`, and escapes the slash of each closing tag. Other encodings mean `+` itself.
  const asForm = text.replace(/\+/g, ' ')
  const spellings = /%3C%2F/i.test(text) ? [asForm, text] : [text, asForm]
  try {
    return spellings.map(decodeURIComponent)
  } catch {
    throw unreadable('its URL encoding is damaged')
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    // The parser's own message quotes the text.
    throw unreadable('it looks like JSON, but is damaged or cut off')
  }
}

function parseJsonString(quoted: string): string {
  try {
    return String(JSON.parse(quoted))
  } catch {
    throw unreadable('its quotes or backslashes do not make a JSON string')
  }
}

function tokensInJson(value: unknown, depth: number): string[] {
  if (typeof value !== 'object' || value === null || depth === 0) return []
  return Object.entries(value).flatMap(([name, inner]) =>
    typeof inner === 'string' && TOKEN_FIELDS.includes(name) ? [inner] : tokensInJson(inner, depth - 1),
  )
}

/** The answer of Adobe's REST API v1, in its XML form. */
function tokensInXml(text: string): string[] {
  const [, ...afterEachTag] = text.split('<serializedToken>')
  return afterEachTag.map((rest) => rest.replace(/<[^]*/, ''))
}

/** The values keep their URL encoding, which is one more wrapping. */
function tokensInQuery(text: string): string[] {
  return text.split('&').flatMap((field) => {
    const [, name = '', value = ''] = /^\??(\w+)=([^]*)/.exec(field) ?? []
    return TOKEN_FIELDS.includes(name) ? [value] : []
  })
}

/** Choosing among several would let this verifier accept one token while the caller's code reads another. */
function onlyToken(tokens: string[]): string {
  const [token, another] = new Set(tokens)
  if (token === undefined) throw unreadable(`it has fields, but none of ${TOKEN_FIELDS.join(', ')} holds a token`)
  if (another !== undefined) throw unreadable('it holds several tokens', 'Pass one token')
  return token
}
