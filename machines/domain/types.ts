import type { ErrorInfo } from './errors.ts'

/** A pay-TV company (an MVPD, in Adobe's words). */
export interface Provider {
  readonly id: string
  readonly displayName: string
  /** An `http(s)` URL, or empty. */
  readonly logoUrl: string
  /** Free access for a limited time, with no login. */
  readonly isTempPass: boolean
}

/** One fact about the viewer, as the service sent it. `state: 'enc'` is encrypted for the broadcaster's server. */
export interface ProfileAttribute {
  readonly value?: unknown
  readonly state?: string
}

/** The viewer's sign-in with one provider. */
export interface Profile {
  readonly providerId: string
  readonly expiresAt: number
  readonly type: 'regular' | 'temporary' | 'degraded' | 'appleSSO' | 'platformSSO' | 'serviceTokenSSO' | (string & {})
  readonly attributes: Readonly<Record<string, ProfileAttribute>>
  /** How many more titles a promotional TempPass allows. */
  readonly remainingResources?: number
}

/** Permission to play one resource, once. */
export interface Authorization {
  readonly resource: string
  /** For the broadcaster's server, which verifies it before it starts the stream. Single-use. */
  readonly mediaToken: string
  /** When the media token expires. */
  readonly expiresAt: number
  /** Who decided: `mvpd`, `temppass` or `degradation`. */
  readonly source: string
}

/** Whether a guide should show a resource as unlocked. It is no permission to play. */
export interface Preauthorization {
  readonly resource: string
  readonly authorized: boolean
  readonly error?: ErrorInfo
}

/** One answer of `getMetadata`. An encrypted value is passed on untouched. */
export interface Metadata {
  readonly value: unknown
  readonly encrypted: boolean
}

/** Where the viewer logs in: in a browser on this device, or on another device with a code. */
export type Flow = 'redirect' | 'second-screen'

/** How a sign-in ended that the viewer did not end. A pass that is used up has `expired`. */
export type SignOutReason = 'expired' | 'endedByService' | 'providerRemoved'

/** All that a UI needs to draw: plain, frozen data with no secret in it. */
export type Snapshot =
  | { readonly status: 'idle' | 'initializing' | 'signingIn' }
  | {
      readonly status: 'signingOut'
      /** The provider's logout page, once it should open. */
      readonly url?: string
    }
  | { readonly status: 'failed'; readonly error: ErrorInfo }
  | {
      readonly status: 'signedOut'
      /** Why the last login failed. */
      readonly error?: ErrorInfo
      /** Why the sign-in ended. Absent after a logout, after a failed login, and where there was no sign-in. */
      readonly reason?: SignOutReason
    }
  | { readonly status: 'choosingProvider'; readonly providers: readonly Provider[] }
  | { readonly status: 'navigating'; readonly url: string; readonly provider: Provider }
  | {
      readonly status: 'awaitingSecondScreen'
      readonly code: string
      readonly url?: string
      readonly expiresAt: number
      /** Why the last poll failed. Polling goes on, and the code is still good. */
      readonly error?: ErrorInfo
    }
  | {
      readonly status: 'signedIn'
      readonly profile: Profile
      readonly provider: Provider
      /** Why a login with `force` failed, and left the earlier sign-in in place. */
      readonly error?: ErrorInfo
    }

/** All that an activation page needs to draw. `activated` means that the provider needs no login. */
export type ActivationSnapshot =
  | { readonly status: 'enteringCode'; readonly error?: ErrorInfo }
  | { readonly status: 'checking' | 'activated' }
  | { readonly status: 'choosingProvider'; readonly providers: readonly Provider[] }
  | { readonly status: 'navigating'; readonly url: string }
