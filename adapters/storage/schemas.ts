import { array, boolean, custom, is, number, object, optional, string, type GenericSchema } from 'valibot'
import type { ListedProvider, SignInRecord } from '../../machines/domain/records.ts'

/** The id that was made for this device. An id that the app supplies is not stored. */
export interface DeviceRecord {
  readonly kind: 'device'
  readonly id: string
}

/** An app's client credentials and access token. They never reach the machines. */
export interface Registration {
  readonly kind: 'registration'
  /** A fingerprint of the software statement. */
  readonly statement: string
  readonly clientId: string
  readonly clientSecret: string
  readonly access?: {
    readonly token: string
    readonly receivedAt: number
    readonly expiresAt: number
    /** The service's clock minus the device's, at that time. */
    readonly skew: number
  }
}

export type MainRecord = SignInRecord | DeviceRecord | Registration

export interface ProviderList {
  readonly fetchedAt: number
  readonly providers: readonly ListedProvider[]
}

const text = string()
const maybeText = optional(text)
const instant = number()
const flag = boolean()
const owned = { requestorId: text, providerId: text }
const stamped = { ...owned, device: text, expiresAt: instant }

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
    remainingResources: optional(instant),
    usedResources: optional(array(text)),
  }),
  choice: object({ ...owned, providerId: maybeText, canAuthenticate: flag }),
  login: object({ ...stamped, providerId: maybeText, flow: text, code: text, url: maybeText, redirectUrl: text }),
  attempt: object({ ...owned, registration: text }),
  owedLogout: object({ ...owned, registration: text, expiresAt: instant, withIdentity: flag }),
  logout: object({ count: instant, at: instant }),
  imported: object({ fingerprint: text }),
}
const PROVIDER = object({ id: text, displayName: text, logoUrl: text, isTempPass: flag })
const PROVIDER_LIST = object({
  fetchedAt: instant,
  // One by one, because `array` would build a copy of the whole list at each launch.
  providers: custom((list) => Array.isArray(list) && list.every((provider) => is(PROVIDER, provider))),
})
const AUTHORIZATION = object({ resourceKey: text, providerId: text, device: text, expiresAt: instant })

export function isMainRecord(value: unknown): boolean {
  const kind = (value as MainRecord | null | undefined)?.kind as MainRecord['kind']
  return Object.keys(MAIN_RECORDS).includes(kind) && is(MAIN_RECORDS[kind], value)
}
export const isProviderList = (value: unknown): boolean => is(PROVIDER_LIST, value)
export const isAuthorizationRecord = (value: unknown): boolean => is(AUTHORIZATION, value)
