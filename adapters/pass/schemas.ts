import type { Profile } from '../../machines/domain/types.ts'
import { anyObject, array, boolean, isObject, lenient, Mismatch, nullable, object, satisfying } from '../shape.ts'
import { string, text, type Shape } from '../shape.ts'
import { invalidResponse } from './failures.ts'

export const maybeText = nullable(string)
const maybeFlag = nullable(boolean)
/** One provider's mistyped logo must not cost everyone the list. */
const displayText = lenient(string)
/** Sessions give their instants as strings, and the rest as numbers. */
export const isWholeNumber = (value: unknown): boolean => typeof value !== 'object' && /^\d{1,16}$/.test(String(value))
const numeric = satisfying<number | string>(isWholeNumber)
const lifetime = { notBefore: nullable(numeric), notAfter: numeric }

export const CREDENTIALS = object({
  client_id: text,
  client_secret: text,
  scopes: lenient(array(text)),
})
export const ACCESS_TOKEN = object({
  access_token: satisfying<string>((value) => typeof value === 'string' && /^[!-~]+$/.test(value)),
  created_at: nullable(numeric),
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
        displayInPlatformPicker: lenient(boolean),
      }),
    ),
  }),
})
export const NEXT_ACTION = object({ actionName: text, mvpd: maybeText, url: maybeText })
export const LOGIN_CODE = object({ code: text, notBefore: nullable(numeric), notAfter: nullable(numeric) })
export const PROFILES = object({ profiles: anyObject })
export const PROFILE = object({
  ...lifetime,
  type: maybeText,
  attributes: nullable(satisfying<Profile['attributes']>(isObject)),
})
export const LOGOUTS = object({ logouts: anyObject })
export const DECISIONS = object({ decisions: array(anyObject) })
export const DECISION = object({ authorized: boolean, source: maybeText, notAfter: nullable(numeric) })
export const PERMIT = object({ token: object({ serializedToken: text, ...lifetime }) })

export function check<Value>(shape: Shape<Value>, answer: unknown): Value {
  try {
    return shape(answer)
  } catch (thrown) {
    throw thrown instanceof Mismatch ? invalidResponse(`lacks a valid ${thrown.path.join('.') || 'entry'}`) : thrown
  }
}
