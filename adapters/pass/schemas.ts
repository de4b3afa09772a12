import { array, boolean, custom, fallback, nullish, object, safeParse, string, type GenericSchema } from 'valibot'
import type { InferOutput } from 'valibot'
import type { Profile } from '../../machines/domain/types.ts'
import { invalidResponse } from './failures.ts'
import { isObject } from './objects.ts'

export const text = custom<string>((value) => typeof value === 'string' && !!value)
export const maybeText = nullish(string())
const maybeFlag = nullish(boolean())
/** One provider's mistyped logo must not cost everyone the list. */
const displayText = fallback(maybeText, undefined)
/** Sessions give their instants as strings, and the rest as numbers. */
export const isWholeNumber = (value: unknown): boolean => typeof value !== 'object' && /^\d{1,16}$/.test(String(value))
const numeric = custom<number | string>(isWholeNumber)
const lifetime = { notBefore: nullish(numeric), notAfter: numeric }
const anyObject = custom<Record<string, unknown>>(isObject)

export const CREDENTIALS = object({
  client_id: text,
  client_secret: text,
  scopes: fallback(nullish(array(text)), undefined),
})
export const ACCESS_TOKEN = object({
  access_token: custom<string>((value) => typeof value === 'string' && /^[!-~]+$/.test(value)),
  created_at: nullish(numeric),
  expires_in: numeric,
})
export const CONFIGURATION = object({
  requestor: object({
    mvpds: array(
      object({
        id: text,
        displayName: displayText,
        logoUrl: displayText,
        isTempPass: maybeFlag,
        authPerAggregator: maybeFlag,
        passiveAuthnEnabled: maybeFlag,
        platformMappingId: displayText,
        displayInPlatformPicker: fallback(maybeFlag, undefined),
      }),
    ),
  }),
})
export const NEXT_ACTION = object({ actionName: text, mvpd: maybeText, url: maybeText })
export const LOGIN_CODE = object({ code: text, notBefore: nullish(numeric), notAfter: nullish(numeric) })
// Maps are checked entry by entry, because valibot's `record` drops a key such as `constructor`.
export const PROFILES = object({ profiles: anyObject })
export const PROFILE = object({
  ...lifetime,
  type: maybeText,
  attributes: nullish(custom<Profile['attributes']>(isObject)),
})
export const LOGOUTS = object({ logouts: anyObject })
export const DECISIONS = object({ decisions: array(anyObject) })
export const DECISION = object({ authorized: boolean(), source: maybeText, notAfter: nullish(numeric) })
export const PERMIT = object({ token: object({ serializedToken: text, ...lifetime }) })

/** Unknown fields are dropped. The error names the field and never its value, which may be a secret. */
export function check<Schema extends GenericSchema>(schema: Schema, value: unknown): InferOutput<Schema> {
  const { issues, output } = safeParse(schema, value)
  if (!issues) return output
  throw invalidResponse(`lacks a valid ${issues[0].path?.map(({ key }) => key).join('.') ?? 'entry'}`)
}
