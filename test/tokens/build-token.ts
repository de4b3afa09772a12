import { createPrivateKey, createPublicKey, generateKeyPairSync, randomUUID, sign, type KeyObject } from 'node:crypto'

export const escapeXml = (text: string) =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;')

const cdata = (text: string) => `<![CDATA[${text.replaceAll(']]>', ']]]]>><![CDATA[')}]]>`

/** Each way that tokens spell an instant. All but `epoch` drop the milliseconds. */
export const dateSpellings = {
  slashes: (instant: number) => `${wallClock(instant, 120).replaceAll('-', '/')} GMT +0200`,
  underscore: (instant: number) => `${wallClock(instant, 330).replaceAll('-', '/')}_GMT +0530`,
  spacedUnderscore: (instant: number) => `${wallClock(instant, 0).replaceAll('-', '/')} _GMT +0000`,
  dashes: (instant: number) => `${wallClock(instant, -420)} -0700`,
  epoch: (instant: number) => String(instant),
}

const wallClock = (instant: number, offsetMinutes: number) =>
  new Date(instant + offsetMinutes * 60_000).toISOString().slice(0, 19).replace('T', ' ')

const base64 = (text: string) => Buffer.from(text).toString('base64')

/** Each way that a token travels. */
export const wrappings = {
  raw: (token: string) => token,
  declared: (token: string) => `<?xml version="1.0" encoding="UTF-16"?>\r\n${token}`,
  closedSignature: (token: string) => token.replace(/(?<=.)<signatureInfo>/, '</signatureInfo>'),
  base64,
  base64url: (token: string) => Buffer.from(token).toString('base64url'),
  base64Lines: (token: string) => base64(token).replace(/.{64}/g, '$&\r\n'),
  url: encodeURI,
  urlComponent: encodeURIComponent,
  form: (token: string) => new URLSearchParams({ t: token }).toString().slice(2),
  urlEncodedBase64: (token: string) => encodeURIComponent(base64(token)),
  escaped: escapeXml,
  jsonString: (token: string) => JSON.stringify(token),
}

/** What a server reads from `?token=` when the app did not escape the value. */
export const throughQuery = (text: string) => text.replaceAll('+', ' ')

const unicodeEscapes = (json: string) => json.replace(/[<>=+&]/g, (sign) => `\\u00${sign.charCodeAt(0).toString(16)}`)

/** Each way that a token travels once it is base64, as the service issues it. */
export const carriers = {
  unescapedQuery: throughQuery,
  unescapedQueryTrimmed: (text: string) => throughQuery(text).trim(),
  unescapedQueryUnpadded: (text: string) => throughQuery(text).replace(/=+$/, ''),
  unescapedQueryEscapedAgain: (text: string) => encodeURIComponent(throughQuery(text)),
  linesJoinedBySpaces: (text: string) => text.replace(/.{76}/g, '$& '),
  linesThroughQuery: (text: string) => throughQuery(text.replace(/.{64}/g, '$&\n')),
  htmlAttribute: (text: string) => text.replace(/[+/=]/g, (sign) => `&#x${sign.charCodeAt(0).toString(16)};`),
  copiedFromJson: (text: string) => unicodeEscapes(text).replaceAll('/', '\\/'),
  unescapedField: (text: string) => `?resource=news&token=${text}`,
  v1Xml: (text: string) =>
    `<?xml version="1.0"?>\n<play>\n <resource>other</resource>\n <serializedToken>${text}</serializedToken>\n</play>`,
}

/** What may go around any text, and so around each other. The claims beside the token are false, and unsigned. */
export const layers = {
  base64,
  urlComponent: encodeURIComponent,
  form: wrappings.form,
  formField: (text: string) => new URLSearchParams({ resource: 'other', mediaToken: text }).toString(),
  jsonString: wrappings.jsonString,
  escapedJsonString: (text: string) => unicodeEscapes(JSON.stringify(text)),
  singleQuotes: (text: string) => `'${text}'`,
  bearer: (text: string) => `Bearer ${text}`,
  authorization: (text: string) => JSON.stringify({ resource: 'other', mediaToken: text, expiresAt: 9e12 }, null, 2),
  v1Json: (text: string) => JSON.stringify({ resource: 'other', serializedToken: text, requestor: 'OTHER' }),
  decisions: (text: string) => JSON.stringify({ decisions: [{ resource: 'other', token: { serializedToken: text } }] }),
}

/** Each way that a file of text gets saved. */
export const savings = {
  utf8: (text: string) => Buffer.from(text),
  lastLineBreak: (text: string) => Buffer.from(`${text}\n`),
  bomAndCrlf: (text: string) => Buffer.from(`\uFEFF${text}\n`.replace(/\r?\n/g, '\r\n')),
  bomReadAsText: (text: string) => `\uFEFF${text}`,
  utf16le: (text: string) => Buffer.from(`\uFEFF${text}\r\n`, 'utf16le'),
  utf16be: (text: string) => Buffer.from(`\uFEFF${text}\r\n`, 'utf16le').swap16(),
  utf16Unmarked: (text: string) => Buffer.from(text, 'utf16le'),
}

export function keyPair(modulusLength = 2048) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength })
  return { privateKey, publicKey: publicKey.export({ type: 'spki', format: 'pem' }) as string }
}

const inverse = (value, modulus) =>
  value === 1n ? 1n : (1n + modulus * (value - inverse(modulus % value, value))) / value

/**
 * The same key in each run, so that a seeded test meets the same signatures. Its primes are Mersenne's, so its modulus
 * is all but the largest of its length, and a signature may begin with any byte. Under most keys none begins with `+`.
 */
export function fixedKeyPair() {
  const [p, q, e] = [2n ** 607n - 1n, 2n ** 521n - 1n, 65_537n]
  const d = inverse(e, (p - 1n) * (q - 1n))
  const numbers = { n: p * q, e, d, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: inverse(q, p) }
  const key = { kty: 'RSA' }
  for (const [name, number] of Object.entries(numbers)) {
    const hex = number.toString(16)
    key[name] = Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex').toString('base64url')
  }
  const privateKey = createPrivateKey({ key, format: 'jwk' })
  return { privateKey, publicKey: createPublicKey(privateKey).export({ type: 'spki', format: 'pem' }) as string }
}

/** Puts a signature before `body`: a real one when given a key. */
export function signed(body: string, privateKey?: KeyObject) {
  const signature = privateKey ? sign('sha256', Buffer.from(body), privateKey) : Buffer.from('not checked')
  return `<signatureInfo>${signature.toString('base64')}<signatureInfo>${body}`
}

interface Layout {
  indented?: boolean
  spellDate?: (instant: number) => string
  privateKey?: KeyObject
}

interface Claims {
  requestorId: string
  providerId: string
  expiresAt: number
}

function token(root: string, children: Record<string, string>, { indented, privateKey }: Layout) {
  const [line, indent] = indented ? ['\n', '\n  '] : ['', '']
  const content = Object.entries(children).map(([name, xml]) => `${indent}<${name}>${xml}</${name}>`)
  return signed(`${line}<${root}>${content.join('')}${line}</${root}>`, privateKey)
}

const resourceXml = (resource: string) => (/^[\w-]+$/.test(resource) ? resource : cdata(resource))
const DEVICE = '<simpleTokenFingerprint>0fa1</simpleTokenFingerprint>'

/** A sign-in as AccessEnabler stored it. Its expiry is kept to the second. */
export function authenticationToken({ requestorId, providerId, expiresAt }: Claims, layout: Layout = {}) {
  const children = {
    simpleTokenAuthenticationGuid: '00000000-0000-4000-8000-000000000001',
    simpleTokenRequestorID: escapeXml(requestorId),
    simpleTokenDomainName: 'example.tv',
    simpleTokenExpires: (layout.spellDate ?? dateSpellings.slashes)(expiresAt),
    simpleTokenMsoID: escapeXml(providerId),
    simpleTokenDeviceID: DEVICE,
  }
  return token('simpleAuthenticationToken', children, layout)
}

export function authorizationToken(claims: Claims & { resource: string }, layout: Layout = {}) {
  const children = {
    simpleTokenRequestorID: escapeXml(claims.requestorId),
    simpleTokenResourceID: resourceXml(claims.resource),
    simpleTokenTTL: (layout.spellDate ?? dateSpellings.slashes)(claims.expiresAt),
    simpleTokenMsoID: escapeXml(claims.providerId),
    simpleTokenDeviceID: DEVICE,
  }
  return token('simpleAuthorizationToken', children, layout)
}

export const MEDIA_TTL_MS = 420_000

export function mediaToken(claims: Claims & { resource: string; sessionGuid?: string }, layout: Layout = {}) {
  const children = {
    sessionGUID: claims.sessionGuid ?? randomUUID(),
    requestorID: escapeXml(claims.requestorId),
    resourceID: resourceXml(claims.resource),
    ttl: String(MEDIA_TTL_MS),
    issueTime: (layout.spellDate ?? dateSpellings.epoch)(claims.expiresAt - MEDIA_TTL_MS),
    mvpdId: escapeXml(claims.providerId),
  }
  return token('authToken', children, layout)
}
