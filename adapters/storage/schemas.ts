import { array, boolean, custom, is, number, object, optional, string, type GenericSchema } from 'valibot'
import type { Registration } from '../../machines/domain/credentials.ts'
import type { AuthorizationRecord, ListedProvider, SignInRecord } from '../../machines/domain/records.ts'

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

const text = string()
const maybeText = optional(text)
const instant = number()
const maybeInstant = optional(instant)
const flag = boolean()
const owned = { requestorId: text, providerId: text }
const stamped = { ...owned, device: text, expiresAt: instant }
const login = {
  ...stamped,
  providerId: maybeText,
  flow: text,
  code: text,
  url: maybeText,
  redirectUrl: text,
  beganAt: maybeInstant,
  resource: maybeText,
}

const MAIN_RECORDS: Record<MainRecord['kind'], GenericSchema> = {
  device: object({ id: custom((id) => typeof id === 'string' && !!id) }),
  registration: object({
    statement: text,
    clientId: text,
    clientSecret: text,
    access: optional(object({ token: text, receivedAt: instant, expiresAt: instant, skew: instant })),
  }),
  token: object({
    ...stamped,
    registration: text,
    issuedAt: instant,
    type: text,
    attributes: object({}),
    remainingResources: optional(number()),
    usedResources: optional(array(text)),
    mayLastUntil: maybeInstant,
    resource: maybeText,
    dueReturn: maybeText,
  }),
  choice: object({ ...owned, providerId: maybeText, canAuthenticate: flag }),
  login: object({ ...login, earlier: optional(array(object(login))) }),
  attempt: object({ ...owned, registration: text, expiresAt: maybeInstant }),
  owedLogout: object({ ...owned, registration: text, expiresAt: instant, withIdentity: flag }),
  logout: object({ count: instant, at: instant }),
  imported: object({ fingerprint: text }),
}
const SCHEMA_BY_KIND = new Map<unknown, GenericSchema>(Object.entries(MAIN_RECORDS))

/** Checked by hand: a schema for each of a thousand providers would be an eighth of a slow TV's launch. */
const isProvider = (provider: Partial<Record<keyof ListedProvider, unknown>> | null): boolean =>
  typeof provider?.id === 'string' &&
  typeof provider.displayName === 'string' &&
  typeof provider.logoUrl === 'string' &&
  typeof provider.isTempPass === 'boolean'
const PROVIDER_LIST = object({
  fetchedAt: instant,
  providers: custom((list) => Array.isArray(list) && list.every(isProvider)),
})
const AUTHORIZATION = object({ resourceKey: text, providerId: text, device: text, expiresAt: instant })

export function isMainRecord(value: unknown): value is MainRecord {
  const schema = SCHEMA_BY_KIND.get(Object(value).kind)
  return !!schema && is(schema, value)
}
export const isProviderList = (value: unknown): value is ProviderList => is(PROVIDER_LIST, value)
export const isAuthorizationRecord = (value: unknown): value is AuthorizationRecord => is(AUTHORIZATION, value)

export const isSignInRecord = (record: MainRecord): record is SignInRecord =>
  record.kind !== 'device' && record.kind !== 'registration'
export const signInRecords = (records: readonly MainRecord[]): SignInRecord[] => records.filter(isSignInRecord)
