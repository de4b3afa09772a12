import type { EntitlementError } from './errors.ts'
import type { LogoutSteps } from './ports.ts'
import type { AuthenticationToken } from './records.ts'
import type { SignOutReason } from './types.ts'

/** What tells one sign-in from another. */
export type SeenSignIn = Pick<AuthenticationToken, 'providerId' | 'issuedAt' | 'type'>

export const toSeen = (token?: SeenSignIn): SeenSignIn | undefined =>
  token && { providerId: token.providerId, issuedAt: token.issuedAt, type: token.type }

/** A cause to ask the service for the current profile again. */
export type Doubt = 'expiry' | 'pass'

/** What the app has asked of a login. */
export interface LoginWishes {
  providerId?: string
  /** The phone chooses the provider. */
  skipPicker?: boolean
  /** The play that waits for the login. */
  resource?: string
}

/** A pause between two questions to the service. */
export interface Pause {
  endsAt: number
  /** Why the last question found no profile. */
  error?: EntitlementError
}

/** The step at which a login waits. */
export interface LoginStep {
  /** Apple's framework has been asked, and the picker comes only if that fails. */
  isAskingPartner?: boolean
  /** Names the stored login, once there is one. */
  session?: { code: string; expiresAt: number }
  pause?: Pause
  /** How often the service has been asked since the viewer came back. */
  checks?: number
}

/** The provider's logout page, and when to stop waiting for it. */
export interface LogoutPage extends LogoutSteps {
  endsAt: number
}

/** Where the machines rest, beyond what is stored. Started with one, they go on as if they had never stopped. */
export interface Bookmark {
  seen?: SeenSignIn
  /** The store's count of logouts when that sign-in was seen, or when the login began. */
  logouts: number
  isUnannounced?: boolean
  /** The doubt about that sign-in which the service has been asked about. */
  doubt?: Doubt
  reason?: SignOutReason
  /** How the last login failed. */
  error?: EntitlementError
  wishes: LoginWishes
  login?: LoginStep
  logoutPage?: LogoutPage
}
