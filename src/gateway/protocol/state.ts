import * as v from 'valibot'
import { EntitlementError, type ErrorInfo } from '../../../machines/domain/errors.ts'

const MAX_LENGTH = 1024
const CUT_TEXT_LENGTH = 160

const maybe = v.optional
const instant = v.pipe(v.number(), v.finite())
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
const text = v.string()
const failure = v.pipe(
  v.object({
    code: text,
    message: text,
    action: text,
    status: maybe(count),
    details: maybe(text),
    helpUrl: maybe(text),
    trace: maybe(text),
  }),
  v.transform(({ code, message, ...extras }) => new EntitlementError(code, message, extras)),
)

/** The fields of a `Bookmark`, less what may be long. Unknown ones are passed over, so releases can share a fleet. */
const PLACE = v.object({
  id: text,
  /** A fingerprint of the snapshot that came with it. */
  drawn: text,
  seen: maybe(v.object({ providerId: text, issuedAt: instant, type: text })),
  logouts: count,
  isUnannounced: maybe(v.boolean()),
  doubt: maybe(v.picklist(['expiry', 'pass'])),
  reason: maybe(v.picklist(['expired', 'endedByService', 'providerRemoved'])),
  error: maybe(failure),
  wishes: v.object({ providerId: maybe(text), skipPicker: maybe(v.boolean()) }),
  login: maybe(
    v.object({
      isAskingPartner: maybe(v.boolean()),
      session: maybe(v.object({ code: text, expiresAt: instant })),
      pause: maybe(v.object({ endsAt: instant, error: maybe(failure) })),
      checks: maybe(count),
    }),
  ),
  /** The page itself is in the logout's receipt. */
  logoutEndsAt: maybe(instant),
  play: maybe(v.object({ requests: maybe(count) })),
})

/** What a `state` says. `resource` is that of its `play`. */
export type Place = v.InferOutput<typeof PLACE> & { resource?: string }

const encode = (plain: string): string => Buffer.from(plain).toString('base64url')
const decode = (encoded: string): string => Buffer.from(encoded, 'base64url').toString()

type Replacer = (key: string, value: unknown) => unknown

const cutError = ({ code, action, status, message }: ErrorInfo): ErrorInfo => ({
  code,
  action,
  status,
  message: message.slice(0, CUT_TEXT_LENGTH),
})

/** Only an error's texts and the id of an unknown provider can be long, and no workflow depends on either. */
const EVER_SHORTER: Replacer[] = [
  (_, value) => value,
  (key, value) => (key === 'error' && value ? cutError(value as ErrorInfo) : value),
  (key, value) => (key === 'error' ? undefined : key === 'wishes' ? {} : value),
]

export function writeState({ resource, ...place }: Place): string {
  let state = ''
  for (const replacer of EVER_SHORTER) {
    state = encode(JSON.stringify(place, replacer))
    if (state.length < MAX_LENGTH) break
  }
  return resource ? `${state}.${encode(resource)}` : state
}

/** Gives nothing for a launch, and for text that is no state: a launch is what mends that app. */
export function readState(state: string): Place | undefined {
  const [place = '', resource] = state.split('.')
  if (place.length > MAX_LENGTH) return undefined
  try {
    return { ...v.parse(PLACE, JSON.parse(decode(place))), resource: resource ? decode(resource) : undefined }
  } catch {
    return undefined
  }
}
