import { REDACTED, redactUrl } from './redact-url.ts'

const MAX_TEXT = 400
const MAX_SECRETS = 300
const MAX_VALUES_SEARCHED = 300
/** Shorter values, such as "1" or "PG", are in every other sentence. */
const MIN_SECRET = 4

const SECRET_FIELDS = /token$|secret|statement|client_?id$|device_?id|code$|session_?id|visitorId|userId/i
/** Each value inside these is the viewer's own. */
const PERSONAL_FIELDS = /^(?:attributes|tempPassIdentity)$/

/**
 * The second line of defence, for free text that the allow-list lets through: a message may quote a URL, a code or the
 * viewer's name. What it remembers for this stays outside the buffer.
 */
export interface Scrubber {
  remember(secret: string): void
  /** Remembers the values of fields that are named like secrets. */
  learnFrom(value: unknown): void
  url(url: string): string
  text(text: string, maxLength?: number): string
}

export function createScrubber(isError: (value: object) => boolean): Scrubber {
  const secrets = new Set<string>()

  function remember(secret: string): void {
    if (secret.length < MIN_SECRET) return
    const known = secret.slice(0, 4 * MAX_TEXT)
    // Moved to the end, so that a secret still in use is the last to be forgotten.
    secrets.delete(known)
    secrets.add(known)
    const [oldest = known] = secrets
    if (secrets.size > MAX_SECRETS) secrets.delete(oldest)
  }

  function learnFrom(root: unknown): void {
    // Breadth first, so that a long list of providers cannot use up the search before its neighbours are seen.
    const queue = [{ value: root, isSecret: false, isAttribute: false }]
    for (const { value, isSecret, isAttribute } of queue) {
      if (isSecret && (typeof value === 'string' || typeof value === 'number')) remember(String(value))
      if (!isData(value)) continue
      const keys = Object.keys(Array.isArray(value) && !isAttribute ? value.slice(0, 3) : value)
      for (const key of keys.slice(0, MAX_VALUES_SEARCHED - queue.length)) {
        if (key === 'ports' || key === 'state' || (key === 'code' && isError(value))) continue
        const inAttributes = isAttribute || PERSONAL_FIELDS.test(key) || 'encrypted' in value
        queue.push({ value: value[key], isSecret: inAttributes || SECRET_FIELDS.test(key), isAttribute: inAttributes })
      }
    }
  }

  const url = (address: string): string => shorten(redactUrl(address, remember))

  function text(original: string, maxLength = MAX_TEXT): string {
    let result = original
      .slice(0, 4 * maxLength)
      .replace(/(?:\b[a-z][\w+.-]*:\/\/|\/api\/v2\/)[^\s"'<>]*[^\s"'<>.,:;)]/gi, url)
    for (const secret of [...secrets].sort((a, b) => b.length - a.length)) {
      if (secret.length > result.length) continue
      result = result.replace(new RegExp(secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi'), REDACTED)
    }
    // A long run of letters and digits is a token or an id, even if it never passed by.
    return shorten(
      result.replace(/[\w+=-]{24,}/g, (run) => (/\d/.test(run) ? REDACTED : run)),
      maxLength,
    )
  }

  return { remember, learnFrom, url, text }
}

/** Whether a value is a list, an error or a plain object, rather than an actor or a platform object. */
export function isData(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return Array.isArray(value) || value instanceof Error || !prototype || !Object.getPrototypeOf(prototype)
}

export const shorten = (text: string, maxLength = MAX_TEXT): string =>
  text.length > maxLength ? `${text.slice(0, maxLength)}…` : text
