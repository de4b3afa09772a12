import type { EntitlementError } from './errors.ts'
import type { Clock, LegacySignIn } from './platform.ts'
import type { AuthorizationRecord, Change, IssuedProfile, StoreView, ListedProvider, PendingLogin } from './records.ts'
import type { Flow, Profile, Provider } from './types.ts'

/** A secret in a closure, so that no inspector or serialiser sees it while it passes through a machine. */
export type Sealed = () => string

/** What the service makes of a wish to log in. */
export type Session =
  | { needsLogin: false; providerId: string }
  | {
      needsLogin: true
      providerId?: string
      code: string
      url?: string
      redirectUrl: string
      /** By the service's clock, if it said. */
      beganAt?: number
      expiresAt: number
    }

/** A permit to play. */
export interface Permit {
  mediaToken: Sealed
  mediaTokenExpiresAt: number
  /** When the provider's decision expires. */
  expiresAt: number
  source: string
}

/** The service's word on one resource of a guide: a permit, unless there is an error. */
export interface Verdict {
  resource: string
  error?: EntitlementError
  /** Absent when the service set no end. */
  expiresAt?: number
}

/** What is left for the viewer to do after the service has ended a profile. */
export interface LogoutSteps {
  url?: string
  redirectUrl: string
  inPartnerSettings: boolean
}

/** Adobe Pass, for one requestor. Instants are by the device's clock. Each method rejects with `EntitlementError`. */
export interface EntitlementService {
  getProviders(signal: AbortSignal): Promise<ListedProvider[]>
  /** Where a login that began now would end. It makes no request. */
  redirectUrl(): Promise<string>
  /** With no provider, the second screen chooses one. */
  createSession(providerId: string | undefined, signal: AbortSignal): Promise<Session>
  /** Rejects when the code has been used or has ended, so that its page would be an error page. */
  checkSession(code: string, signal: AbortSignal): Promise<void>
  /** Every profile that the service holds for this device and identity, or only one provider's. */
  getProfiles(providerId: string | undefined, signal: AbortSignal): Promise<IssuedProfile[]>
  /** Empty while the login is pending. It is never retried, because its callers poll. */
  getProfilesForCode(code: string, signal: AbortSignal): Promise<IssuedProfile[]>
  authorize(profile: Profile, resource: string, signal: AbortSignal): Promise<Permit>
  preauthorize(profile: Profile, resources: readonly string[], signal: AbortSignal): Promise<Verdict[]>
  /** `isStillOwed` is asked before each retry, since a late logout would end a login that another tab has made since. */
  logout(
    providerId: string,
    withIdentity: boolean,
    signal: AbortSignal,
    isStillOwed?: () => Promise<boolean>,
  ): Promise<LogoutSteps>
}

/**
 * The stored data, for one requestor. Reads come from memory. Writes never reject: when storage fails, the change
 * stays in memory and is written with a later one.
 */
export interface TokenStore {
  read(): StoreView
  /** Reads storage again. Rejects only when no device id can be had. */
  load(): Promise<void>
  /** `read` shows the change at once. */
  update(change: Change): Promise<void>
  /** `read` shows the change only after it has met what other tabs have stored. */
  commit(change: Change): Promise<void>
  saveProviders(providers: readonly ListedProvider[]): Promise<void>
  updateAuthorizations(change: Change<AuthorizationRecord>): Promise<void>
  /** For every requestor. */
  clearAuthorizations(): Promise<void>
  /** Takes over the older stores of this format whole, and lists the sign-ins of all older stores. */
  importLegacy(): Promise<LegacySignIn[]>
  /** Shuts other clients out of sending logouts, reads storage and calls `onTurn`. The returned function ends the turn. */
  holdLogoutTurn(onTurn: () => void): () => void
  /** The same for opening a session, so that tabs which log in at the same moment share one. */
  holdLoginTurn(onTurn: () => void): () => void
  /** Calls `listener` when the sign-in records change, here or in another tab. */
  subscribe(listener: () => void): () => void
}

/** The ids of AccessEnabler's `status` reports that belong to no call. */
export type Advisory = 'N001' | 'N111' | 'SEC412' | 'LS011' | 'VSA203' | 'CFG100'

/** What several calls may wait for together. `return` is the end of the login, for a URL that was handed over. */
export type Wait = 'requestor' | 'login' | 'return' | 'logout'

/** What the machines tell the app. The client turns these into promises and callbacks. */
export type Notice =
  | { type: 'call.settled'; callId: number; value?: unknown; error?: EntitlementError }
  | { type: 'call.waiting'; callId: number; wait: Wait }
  | { type: 'wait.ended'; wait: Wait; value?: unknown; error?: EntitlementError }
  | { type: 'calls.failed'; before: number; error: EntitlementError; except?: readonly number[] }
  | { type: 'requestor.set'; error?: EntitlementError }
  | { type: 'picker.needed'; providers: readonly Provider[] }
  | { type: 'navigation.needed'; url: string; purpose: 'login' | 'logout' }
  | { type: 'code.issued'; login: Pick<PendingLogin, 'code' | 'url' | 'expiresAt'> }
  | { type: 'signIn.known'; profile?: Profile; error?: EntitlementError }
  | { type: 'logout.refused'; error: EntitlementError }
  | { type: 'advisory'; id: Advisory; error?: EntitlementError }
  | { type: 'partner.fellBack'; id: string; message: string; error?: EntitlementError }

/** The guide's permits, by resource key. They live in memory only. */
export type PermitCache = Map<string, { signIn: string; expiresAt: number }>

/** All that the machines know of the world, for one requestor. */
export interface Ports {
  requestorId: string
  flow: Flow
  pollIntervalMs: number
  preauthorizationBatchSize: number
  /** The app gave an `sso` identity, so the service may know the viewer from another app. */
  hasSsoIdentity: boolean
  hasLegacyStores: boolean
  service: EntitlementService
  /** Present when the app offers Apple's single sign-on. */
  partner?: PartnerService
  store: TokenStore
  permits: PermitCache
  clock: Clock
  notify(notice: Notice): void
}

/** What Apple's framework knows of the viewer. */
export interface PartnerStatus {
  /** Whether the viewer lets the app read the subscription. */
  access: 'granted' | 'denied' | 'restricted' | 'notDetermined'
  /** Apple's `accountProviderIdentifier`, when the viewer is signed in there. */
  providerId?: string
  /** Apple's `authenticationExpirationDate`. */
  expiresAt?: number
  /** The provider that the viewer picked in Apple's list, when it does not take part in single sign-on. */
  unsupportedProviderId?: string
}

/** The service's request for Apple's word that the viewer is a subscriber. */
export interface PartnerChallenge {
  /** The SAML request, for `verificationToken`. */
  request: string
  /** For `attributeNames`. */
  attributeNames: readonly string[]
}

/** Apple's framework, and the service's endpoints for it. */
export interface PartnerService {
  /** May show Apple's permission prompt and picker. */
  askViewer(providers: readonly ListedProvider[]): Promise<PartnerStatus>
  /** Gives an ordinary session when single sign-on is not possible, or not needed. */
  createSession(status: PartnerStatus, signal: AbortSignal): Promise<Session | { challenge: () => PartnerChallenge }>
  answerChallenge(challenge: PartnerChallenge, signal: AbortSignal): Promise<Sealed>
  createProfile(status: PartnerStatus, answer: Sealed, signal: AbortSignal): Promise<IssuedProfile[]>
}

/** How far a TV's login is from the provider's page. */
export interface ActivationSession {
  providerId?: string
  /** The login page. Absent while the session lacks something, or when the provider needs no login. */
  url?: string
}

/** Adobe Pass, as the phone of a second-screen login sees it. */
export interface ActivationService extends Pick<EntitlementService, 'getProviders'> {
  findSession(code: string, signal: AbortSignal): Promise<ActivationSession>
  resumeSession(code: string, providerId: string, signal: AbortSignal): Promise<ActivationSession>
}
