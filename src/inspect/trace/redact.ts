import { REDACTED } from './redact-url.ts'
import { createScrubber, isData, shorten, type Scrubber } from './scrub.ts'
import type { TraceData } from './trace.ts'

// The allow-list. The value of any other field is recorded as "[redacted]", unless it is null or a boolean.
const IDS =
  /^(?:(?:requestor|provider|\w+Provider)Id|requestor|provider|mvpd|serviceProvider|partner|displayName|domainName|type|kind|flow|purpose|source|status|step|outcome|action(?:Name|Type)?|reasonType|errorId|level|grant_type|token_type|missingParameters)$/
const QUANTITIES = /^(?:\w+(?:At|Ms|Count)|status|attempts?|polls|retries|not(?:Before|After)|expires_in|created_at)$/
const RESOURCES = /^resources?$/
const URLS = /^(?:url|redirectUrl|redirect_uri)$/
const CONTAINERS =
  /^(?:input|output|error|result|profiles?|providers?|mvpds|requestor|session|login|pending|calls?|queue|options|settings|decisions?|logouts|token|resources|missingParameters)$/
/** Maps whose keys are provider ids. */
const BY_PROVIDER = /^(?:profiles|logouts)$/
/** Only these objects' `id` is known to be public. */
const WITH_PUBLIC_ID = /^(?:providers?|mvpds|requestor)$/

const MAX_DEPTH = 6
const MAX_ITEMS = 5
const MAX_FIELDS = 80

export interface Redactor extends Scrubber {
  /** Copies what the allow-list names out of an event, a context or a body. The copy is small whatever the original. */
  data(value: unknown): TraceData
}

/** `code` names both an error and a login. Only an error's comes with a message, and in lower case. */
function isError(value: object): boolean {
  const { code, message } = value as Record<string, unknown>
  return value instanceof Error || (typeof message === 'string' && isErrorCode(code))
}

const isErrorCode = (code: unknown): boolean => typeof code === 'string' && /^[a-z][a-z\d_]{0,80}$/.test(code)

export function createRedactor(): Redactor {
  const scrubber = createScrubber(isError)

  function redactText(text: string, key: string, parentKey: string, inError: boolean): string {
    if (key === 'error' || (inError && key === 'code')) return isErrorCode(text) ? text : REDACTED
    if (inError && (key === 'message' || key === 'details')) return scrubber.text(text)
    if (inError && (key === 'name' || key === 'trace')) return shorten(text)
    if (IDS.test(key) || (key === 'id' && WITH_PUBLIC_ID.test(parentKey))) return shorten(text)
    // A resource may be an MRSS document with signed links in it.
    if (RESOURCES.test(key)) return shorten(text).replace(/(:\/\/[^\s"'<>?]*\?)[^\s"'<>]+/g, `$1${REDACTED}`)
    return URLS.test(key) ? scrubber.url(text) : REDACTED
  }

  function data(root: unknown): TraceData {
    let fieldsLeft = MAX_FIELDS

    function copyFields(value: Record<string, unknown>, key: string, depth: number): TraceData {
      const inError = isError(value)
      const copy: Record<string, TraceData> = {}
      const names = value instanceof Error ? ['name', 'message', ...Object.keys(value)] : Object.keys(value)
      for (const name of names) {
        const field = value[name]
        if (name === 'ports' || name === '__proto__' || field === undefined || typeof field === 'function') continue
        if (fieldsLeft-- <= 0) return { ...copy, '…': 'more' }
        const role = BY_PROVIDER.test(key) && isData(field) ? 'profile' : name
        copy[shorten(name)] = copyValue(field, role, key, inError, depth + 1)
      }
      return copy
    }

    function copyValue(value: unknown, key: string, parentKey: string, inError: boolean, depth: number): TraceData {
      if (value === null || typeof value === 'boolean') return value
      if (typeof value === 'number') return QUANTITIES.test(key) && isFinite(value) ? value : REDACTED
      if (typeof value === 'string') {
        return QUANTITIES.test(key) && /^\d{1,16}$/.test(value) ? value : redactText(value, key, parentKey, inError)
      }
      if (!isData(value) || !CONTAINERS.test(key) || depth > MAX_DEPTH) return REDACTED
      if (!Array.isArray(value)) return copyFields(value, key, depth)
      const shown = fieldsLeft-- > 0 ? value.slice(0, MAX_ITEMS) : []
      const items = shown.map((item: unknown) =>
        // Of a provider in a list, the id says enough.
        isData(item) && typeof item.id === 'string' && typeof item.displayName === 'string'
          ? shorten(item.id)
          : copyValue(item, BY_PROVIDER.test(key) ? 'profile' : key, parentKey, false, depth + 1),
      )
      return value.length > items.length ? [...items, `… ${value.length - items.length} more`] : items
    }

    try {
      scrubber.learnFrom(root)
      return copyValue(root, 'input', '', false, 0)
    } catch {
      // A getter threw. Watching must never break what is watched.
      return REDACTED
    }
  }

  return { ...scrubber, data }
}
