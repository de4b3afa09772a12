import { REDACTED } from './redact-url.ts'
import { createScrubber, isData, shorten, type Scrubber } from './scrub.ts'
import type { TraceData } from './trace.ts'

// The allow-list, by field name. The value of any other field is recorded as "[redacted]".
const IDS =
  'requestorId providerId unsupportedProviderId mvpd serviceProvider displayName domainName type kind flow purpose ' +
  'key source access action actionName actionType reasonType grant_type token_type missingParameters firstPlay'
/** The package's own names for what happens. Other text under these fields is not the package's. */
const WORDS = 'status reason route method wait doubt'
const QUANTITIES =
  'status callId before checks logouts requests sent inFlight remainingResources notBefore notAfter expires_in ' +
  'callers created_at expiresAt issuedAt mediaTokenExpiresAt beganAt mayLastUntil deadline failuresInARow ' +
  'afterMs askAgainInMs attempt endsAt failures lifetimeMs pauseMs retryInMs'
const FLAGS =
  'authorized force skipPicker cache maySignIn needsLogin duringLogin onlyOwed withIdentity inPartnerSettings ' +
  'isTempPass isCodeEnded hasPolled hasReturned isRepeat isUnannounced isInBackground followsInit checksLogins ' +
  'sendsLogouts hasGone hasSignedIn signIn foreground launch refresh withoutToken ' +
  'isAutomatic isSecondTry isPageClosed isDisposed isUnanswered isPending hasWaited'
const RESOURCES = 'resource resources unknown'
const URLS = 'url urls dueReturn redirectUrl redirect_uri'
const CONTAINERS =
  'input output value error outage token profile profiles provider providers mvpds requestor session login status ' +
  'snapshot query callers queue owed steps legacySignIns decisions verdicts batches logouts resources unknown ' +
  'missingParameters setback next logins workers screen expired earlier urls result notices body ' +
  'signedInBehind play stream streams outcome claim wish call sent waiting aside recalled'
/** Maps whose keys are provider ids. */
const BY_PROVIDER = 'profiles logouts'
/** Only these objects' `id` is known to be public. */
const WITH_PUBLIC_ID = 'provider providers mvpds requestor'

const isIn = (names: string, name: string): boolean => /^\w+$/.test(name) && ` ${names} `.includes(` ${name} `)

const isName = (value: unknown): value is string => typeof value === 'string' && /^[a-z][a-zA-Z-]{0,30}$/.test(value)

const MAX_DEPTH = 6
const MAX_MACHINES = 10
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
    if (isIn(IDS, key) || (key === 'id' && isIn(WITH_PUBLIC_ID, parentKey))) return shorten(text)
    if (isIn(WORDS, key) && isName(text)) return text
    // A resource may be an MRSS document with signed links in it.
    if (isIn(RESOURCES, key)) return shorten(text).replace(/(:\/\/[^\s"'<>?]*\?)[^\s"'<>]+/g, `$1${REDACTED}`)
    return isIn(URLS, key) ? scrubber.url(text) : REDACTED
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
        const role = isIn(BY_PROVIDER, key) && isData(field) ? 'profile' : name
        copy[shorten(name)] = copyValue(field, role, key, inError, depth + 1)
      }
      return copy
    }

    /** A gateway's machines by id, each with its state's name, or with such a table of the states inside. */
    function copyStates(value: unknown, depth: number): TraceData {
      if (isName(value) && depth > 1) return value
      if (!isData(value) || Array.isArray(value) || depth > MAX_DEPTH) return REDACTED
      const copy: Record<string, TraceData> = {}
      for (const name of Object.keys(value).filter(isName).slice(0, MAX_MACHINES)) {
        copy[name] = copyStates(value[name], depth + 1)
      }
      return copy
    }

    function copyValue(value: unknown, key: string, parentKey: string, inError: boolean, depth: number): TraceData {
      if (value === null) return value
      if (key === 'states' && depth === 1) return copyStates(value, depth)
      if (typeof value === 'boolean') return isIn(FLAGS, key) ? value : REDACTED
      if (typeof value === 'number') return isIn(QUANTITIES, key) && isFinite(value) ? value : REDACTED
      if (typeof value === 'string') {
        return isIn(QUANTITIES, key) && /^\d{1,16}$/.test(value) ? value : redactText(value, key, parentKey, inError)
      }
      if (!isData(value) || !isIn(CONTAINERS, key) || depth > MAX_DEPTH) return REDACTED
      // An answer of `getMetadata` is one of the viewer's attributes.
      if ('encrypted' in value) return REDACTED
      if (!Array.isArray(value)) return copyFields(value, key, depth)
      const shown = fieldsLeft-- > 0 ? value.slice(0, MAX_ITEMS) : []
      const items = shown.map((item: unknown) =>
        // Of a provider in a list, the id says enough.
        isData(item) && typeof item.id === 'string' && typeof item.displayName === 'string'
          ? shorten(item.id)
          : copyValue(item, isIn(BY_PROVIDER, key) ? 'profile' : key, parentKey, false, depth + 1),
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
