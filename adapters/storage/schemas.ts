import type { Registration } from '../../machines/domain/credentials.ts'
import type { AuthorizationRecord, ListedProvider, SignInRecord } from '../../machines/domain/records.ts'
import { anyObject, array, boolean, fits, number, object, optional, satisfying, string, text } from '../shape.ts'
import type { Shape } from '../shape.ts'

/** The id that was made for this device. An id that the app supplies is not stored. */
export interface DeviceRecord {
  readonly kind: 'device'
  readonly id: string
}

export interface RegistrationRecord extends Registration {
  readonly kind: 'registration'
  /** A fingerprint of the software statement. */
  readonly statement: string
}

/** A record under the device's own key. */
export type MainRecord = SignInRecord | DeviceRecord | RegistrationRecord

export interface ProviderList {
  readonly fetchedAt: number
  readonly providers: readonly ListedProvider[]
}

const maybeText = optional(string)
const instant = number
const maybeInstant = optional(instant)
const owned = { requestorId: string, providerId: string }
const stamped = { ...owned, device: string, expiresAt: instant }
const login = {
  ...stamped,
  providerId: maybeText,
  flow: string,
  code: string,
  url: maybeText,
  redirectUrl: string,
  beganAt: maybeInstant,
  resource: maybeText,
}

const MAIN_RECORDS: Record<MainRecord['kind'], Shape<object>> = {
  device: object({ id: text }),
  registration: object({
    statement: string,
    clientId: string,
    clientSecret: string,
    access: optional(object({ token: string, receivedAt: instant, expiresAt: instant, skew: instant })),
  }),
  token: object({
    ...stamped,
    registration: string,
    issuedAt: instant,
    type: string,
    attributes: anyObject,
    remainingResources: optional(number),
    usedResources: optional(array(string)),
    mayLastUntil: maybeInstant,
    resource: maybeText,
    dueReturn: maybeText,
  }),
  choice: object({ ...owned, providerId: maybeText, canAuthenticate: boolean }),
  login: object({ ...login, earlier: optional(array(object(login))) }),
  attempt: object({ ...owned, registration: string, expiresAt: maybeInstant }),
  owedLogout: object({ ...owned, registration: string, expiresAt: instant, withIdentity: boolean }),
  logout: object({ count: instant, at: instant }),
  imported: object({ fingerprint: string }),
}
const SCHEMA_BY_KIND = new Map<unknown, Shape<object>>(Object.entries(MAIN_RECORDS))

/** Checked by hand: a schema for each of a thousand providers would be an eighth of a slow TV's launch. */
const isProvider = (provider: Partial<Record<keyof ListedProvider, unknown>> | null): boolean =>
  typeof provider?.id === 'string' &&
  typeof provider.displayName === 'string' &&
  typeof provider.logoUrl === 'string' &&
  typeof provider.isTempPass === 'boolean'
const PROVIDER_LIST = object({
  fetchedAt: instant,
  providers: satisfying((list) => Array.isArray(list) && list.every(isProvider)),
})
const AUTHORIZATION = object({ resourceKey: string, providerId: string, device: string, expiresAt: instant })

export function isMainRecord(value: unknown): value is MainRecord {
  const schema = SCHEMA_BY_KIND.get(Object(value).kind)
  return !!schema && fits(schema, value)
}
export const isProviderList = (value: unknown): value is ProviderList => fits(PROVIDER_LIST, value)
export const isAuthorizationRecord = (value: unknown): value is AuthorizationRecord => fits(AUTHORIZATION, value)

export const isSignInRecord = (record: MainRecord): record is SignInRecord =>
  record.kind !== 'device' && record.kind !== 'registration'
export const signInRecords = (records: readonly MainRecord[]): SignInRecord[] => records.filter(isSignInRecord)
