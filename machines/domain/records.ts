import type { Flow, Profile, Provider, SignOutReason } from './types.ts'

/** A provider as the requestor's configuration lists it. */
export interface ListedProvider extends Provider {
  /** It wants a login for each requestor, so another requestor's sign-in does not count. */
  readonly perRequestor?: boolean
  /** Its id in Apple's framework. */
  readonly partnerId?: string
  /** Apple's own picker may list it. */
  readonly inPartnerPicker?: boolean
}

/** A profile as the service issued it. */
export interface IssuedProfile extends Profile {
  /** By the service's clock, unlike `expiresAt`. */
  readonly issuedAt: number
  /** The titles that a promotional TempPass has already counted. */
  readonly usedResources?: readonly string[]
}

/** A profile, stamped with whom it was issued to. */
export interface AuthenticationToken extends IssuedProfile {
  readonly kind: 'token'
  readonly requestorId: string
  readonly device: string
  readonly registration: string
  /** When it ends at the latest, if `expiresAt` is wrong: a slow clock dated it, or it is a pass that began late. */
  readonly mayLastUntil?: number
  /** Of a pass that has been played: whether the service has been asked since when it ends. */
  readonly firstPlay?: 'unread' | 'read'
  /** The play that sent the viewer to log in, until it has been resumed. */
  readonly resource?: string
  /** The redirect URL of its login, if the profile was found before the app had handed that URL over. */
  readonly dueReturn?: string
}

/** The provider that a requestor used last, and whether the next login may skip the picker. */
export interface ProviderChoice {
  readonly kind: 'choice'
  readonly requestorId: string
  readonly providerId?: string
  readonly canAuthenticate: boolean
  /** How the sign-in of that registration has ended since. */
  readonly ended?: { readonly reason: SignOutReason; readonly registration: string }
}

/** A login that was sent outside the app. It is open until it yields a profile, or a cancel or a logout ends it. */
export interface PendingLogin {
  readonly kind: 'login'
  readonly requestorId: string
  readonly providerId?: string
  readonly flow: Flow
  readonly code: string
  readonly url?: string
  readonly redirectUrl: string
  readonly expiresAt: number
  readonly device: string
  /** The registration that began it. */
  readonly issuedTo?: string
  /** By the service's clock. */
  readonly beganAt?: number
  /** The play that sent the viewer to log in. */
  readonly resource?: string
  /** No call and no screen waits for it any longer. */
  readonly isInBackground?: boolean
  /** The service no longer answers for its code, though it may hold its profile. */
  readonly isCodeEnded?: boolean
  /** The requestor's other open logins, the oldest first. See `loginsIn`. */
  readonly earlier?: readonly PendingLogin[]
}

/** A login with no token here, whose profile the service may hold: it was never confirmed, or has ended only here. */
export interface LoginAttempt {
  readonly kind: 'attempt'
  readonly requestorId: string
  readonly providerId: string
  readonly registration: string
  /** Those of a sign-in that another has replaced. */
  readonly issuedAt?: number
  readonly expiresAt?: number
}

/** A logout that the service has not heard of yet. */
export interface OwedLogout {
  readonly kind: 'owedLogout'
  readonly requestorId: string
  readonly providerId: string
  /** The service files a profile under its registration, so no other app can end it. */
  readonly registration: string
  /** When the profile would have ended anyway. */
  readonly expiresAt: number
  /** Only the app where the viewer logged out ends the single sign-on too. */
  readonly withIdentity: boolean
}

/** The latest logout on this storage. Work that began under another `count` signs nobody in. */
export interface LogoutMark {
  readonly kind: 'logout'
  readonly count: number
  /** By the service's clock. */
  readonly at: number
}

/** A sign-in of an older store that has been imported. */
export interface ImportMark {
  readonly kind: 'imported'
  readonly fingerprint: string
}

export type SignInRecord =
  AuthenticationToken | ProviderChoice | PendingLogin | LoginAttempt | OwedLogout | LogoutMark | ImportMark

/** That a resource was permitted, and until when. The media token is never kept. */
export interface AuthorizationRecord {
  readonly resourceKey: string
  readonly providerId: string
  readonly device: string
  readonly expiresAt: number
}

/** What is stored, as one requestor on this device sees it at one instant. */
export interface StoreView {
  readonly now: number
  /** The time by the service's clock, at its latest. */
  readonly serviceNow: number
  /** The service's clock minus the device's, as last measured. */
  readonly skew: number
  readonly requestorId: string
  readonly deviceId: string
  /** A fingerprint of the device id. */
  readonly device: string
  /** A fingerprint of the client registration; empty before there is one. */
  readonly registration: string
  /** Of every requestor on this service. */
  readonly records: readonly SignInRecord[]
  /** Storage also holds text that is no record. The next write sets it aside. */
  readonly isDamaged: boolean
  readonly providers: readonly ListedProvider[]
  /** Absent while the provider list has never been fetched. */
  readonly providersFetchedAt?: number
  /** For a list that many devices share, where one bad answer must not sign them all out. */
  readonly keepsUnlistedSignIn?: boolean
  readonly authorizations: readonly AuthorizationRecord[]
}

/** A pure edit. It may run more than once, since it is applied to whatever other tabs have stored by then. */
export type Change<Item = SignInRecord> = (records: readonly Item[], device: string) => readonly Item[]

type Keyed = { kind: string } & Partial<
  Record<'requestorId' | 'providerId' | 'registration' | 'fingerprint' | 'statement', string>
>

/** Two records with one key are versions of the same fact. */
export function keyOf(record: Keyed): string {
  const { kind, requestorId, providerId, registration, fingerprint, statement } = record
  const perProvider = kind === 'token' || kind === 'attempt' || kind === 'owedLogout'
  return JSON.stringify([kind, requestorId, perProvider && providerId, registration ?? fingerprint ?? statement])
}

/** Appends `added`, in place of the earlier versions of the same facts. */
export const put = <Item extends Keyed>(records: readonly Item[], ...added: Item[]): Item[] => {
  const byKey = new Map<string, Item>()
  for (const record of [...records, ...added]) {
    const key = keyOf(record)
    byKey.delete(key)
    byKey.set(key, record)
  }
  return [...byKey.values()]
}

export const remove =
  (gone: SignInRecord) =>
  (records: readonly SignInRecord[]): SignInRecord[] =>
    records.filter((record) => keyOf(record) !== keyOf(gone))

/** The records of one kind, for one requestor or for all. */
export const select = <Kind extends SignInRecord['kind']>(
  records: readonly SignInRecord[],
  kind: Kind,
  requestorId?: string,
): Extract<SignInRecord, { kind: Kind }>[] =>
  records.filter(
    (record): record is Extract<SignInRecord, { kind: Kind }> =>
      record.kind === kind && (!requestorId || ('requestorId' in record && record.requestorId === requestorId)),
  )
