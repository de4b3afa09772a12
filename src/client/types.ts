import type { ActorRefFrom, InspectionEvent, Observer } from 'xstate'
import type { DeviceInfo, Pacing, Supplied } from '../../adapters/pass/settings.ts'
import type { EntitlementError } from '../../machines/domain/errors.ts'
import type { Clock, HttpAdapter, LegacyTokenStore, StorageAdapter } from '../../machines/domain/platform.ts'
import type { Authorization, Flow, Metadata, Preauthorization } from '../../machines/domain/types.ts'
import type { Profile, Provider, Snapshot } from '../../machines/domain/types.ts'
import type { buildSystem } from '../../machines/system/system.ts'
import type { PartnerSso } from './apple-sso.ts'

/** The error codes of AccessEnabler's callbacks. The empty one means success. */
export type CallbackErrorCode =
  | ''
  | 'User Not Authenticated Error'
  | 'Provider not Selected Error'
  | 'Provider not Available Error'
  | 'Generic Authentication Error'
  | 'User not Authorized Error'
  | 'Generic Authorization Error'
  | 'Internal Error'

/** One report to the delegate's `status`. */
export interface EntitlementStatus {
  /** AccessEnabler's id, such as `REGCODE`, `N000` or `Z100`. `CALLBACK` means that the app's own code threw. */
  readonly errorId: string
  readonly level: 'info' | 'warning' | 'error'
  readonly message: string
  /** The failure behind the report. */
  readonly error?: EntitlementError
  /** On reports about one authorization. */
  readonly resource?: string
  /** On `REGCODE`: the code to show, when it expires, and the URL to open if the service gave one. */
  readonly registrationCode?: string
  readonly expiresAt?: number
  readonly url?: string
}

/** AccessEnabler's callbacks. Each is optional, and is looked up when it is due. */
export interface EntitlementDelegate {
  setRequestorComplete?(status: 1 | 0): void
  /** Show a picker, and answer with `setSelectedProvider`. */
  displayProviderDialog?(providers: readonly Provider[]): void
  /** Open the URL, and give the URL that it ends on to `handleExternalURL`. */
  navigateToUrl?(url: string, options: { purpose: 'login' | 'logout'; useSVC: boolean }): void
  setAuthenticationStatus?(status: 1 | 0, errorCode: CallbackErrorCode): void
  setToken?(token: string, resource: string): void
  /** `description` is the provider's own text, fit to show the viewer, or empty. */
  tokenRequestFailed?(resource: string, errorCode: CallbackErrorCode, description: string): void
  status?(status: EntitlementStatus): void
}

/** How to reach the service. The client and the activation page share these. */
export interface ConnectionOptions {
  /** The service's origin: HTTPS, or HTTP on loopback. See `ENVIRONMENTS`. */
  baseUrl: string
  /** The app's statement from Adobe's dashboard. Required, unless `getAccessToken` is given. */
  softwareStatement?: string
  /** For apps whose own server registers. `refresh` is true when the service has refused the last token. */
  getAccessToken?: (options: { refresh: boolean }) => Promise<string>
  /** The domain registered with Adobe. The page's host by default; required where there is no page. */
  domainName?: string
  /** Where login and logout end. The page's URL by default, else `ADOBEPASS_REDIRECT_URL`. */
  redirectUrl?: Supplied<string>
  /** A stable id for this device. By default one is made once and stored. */
  deviceId?: Supplied<string>
  /** Added to what the platform reveals. */
  deviceInfo?: DeviceInfo
  /** The Experience Cloud ID, for Adobe's analytics. */
  visitorId?: Supplied<string>
  /** Adobe's limit by default: a burst of ten requests, then one a second. `false` turns pacing off. */
  pacing?: Pacing | false
  /** `localStorage` by default, else memory. */
  storage?: StorageAdapter
  /** `fetch` by default, else `XMLHttpRequest`. */
  http?: HttpAdapter
  /** System time by default. */
  clock?: Clock
  /** XState's inspection hook. */
  inspect?: Observer<InspectionEvent> | ((event: InspectionEvent) => void)
}

/** The options of `createAccessEnabler`. */
export interface AccessEnablerOptions extends ConnectionOptions {
  /** `redirect` (phone, web) by default, or `second-screen` (TV). */
  flow?: Flow
  /** Sets `useSVC` on navigation, for apps that open the system browser sheet. */
  handleSVC?: boolean
  /** Identities by which the service may know the viewer from another app. */
  sso?: {
    /** The platform's identity (Fire TV and the like), sent as `Adobe-Subject-Token`. */
    platformToken?: Supplied<string>
    /** The broadcaster's own identity, sent as `AD-Service-Token`. */
    serviceToken?: Supplied<string>
    /** Apple's single sign-on: `appleSso(bridge)`. */
    partner?: PartnerSso
  }
  /** Who is using a promotional TempPass, such as `{ email: hashedAddress }`. */
  tempPassIdentity?: Supplied<Record<string, string>>
  /** Older stores to import from: storages of this package, or the readers of `tve-enabler/tokens`. */
  legacyStorages?: readonly (StorageAdapter | LegacyTokenStore)[]
  /** The time between second-screen polls: 3000, or more. */
  pollIntervalMs?: number
  /** How many resources one preauthorization request holds: 5, unless Adobe has agreed to more. */
  preauthorizationBatchSize?: number
  delegate?: EntitlementDelegate
}

/** The options of one play. */
export interface PlayOptions {
  /** Abandons the play, which rejects with `aborted`. If not yet sent, it is never sent or resumed. Its login goes on. */
  signal?: AbortSignal
}

/** The client. Its methods work detached from it, and reject only with `EntitlementError`. */
export interface AccessEnabler {
  /** Comes first. Calls made while it runs are queued. Call it again on returning to the foreground. */
  setRequestor(requestorId: string): Promise<void>
  /** The stored sign-in, with no request and no UI. */
  checkAuthentication(): Promise<Profile | null>
  /**
   * Signs the viewer in, if need be. `force` starts a login even when signed in. `skipPicker` leaves the choice of
   * provider to the phone, in the second-screen flow.
   */
  getAuthentication(options?: { force?: boolean; skipPicker?: boolean }): Promise<Profile>
  /** Answers the picker. `null` cancels the login at any step. */
  setSelectedProvider(providerId: string | null): void
  /** Ends a login or logout. Resolves to whether the URL was ours, once it has been dealt with. Never rejects. */
  handleExternalURL(url: string): Promise<boolean>
  /** A fresh media token for one play. Signs in first if need be. */
  getAuthorization(resource: string, options?: PlayOptions): Promise<Authorization>
  /** Like `getAuthorization`, but rejects with `not_authenticated` instead of signing in. */
  checkAuthorization(resource: string, options?: PlayOptions): Promise<Authorization>
  /**
   * Finishes the play that sent the viewer to log in, in the page that they came back to. It resolves to that play once,
   * and otherwise to `null`. It may be called before `handleExternalURL` has settled.
   */
  resumeAuthorization(): Promise<Authorization | null>
  /** `getAuthorization`, short of asking for the token: for a player that has something to do in between. */
  signInToPlay(resource: string, options?: PlayOptions): Promise<void>
  /** `resumeAuthorization`, short of asking for the token. It resolves to that play's resource once. */
  takeWaitingPlay(): Promise<string | null>
  /** Which resources a guide should show as unlocked, in the order asked. `cache: false` asks about each anew. */
  checkPreauthorizedResources(resources: readonly string[], options?: { cache?: boolean }): Promise<Preauthorization[]>
  /** The provider of the sign-in, of the login under way, or of the last login. */
  getSelectedProvider(): Promise<Provider | null>
  /** The requestor's providers as last fetched, with no request and no UI. */
  getProviders(): Promise<Provider[]>
  /** An attribute of the profile, `TTL_AUTHN`, `TTL_AUTHZ` (with a resource) or `DEVICEID`. Makes no request. */
  getMetadata(key: string, resource?: string): Promise<Metadata | null>
  /** Asks the service for the profile again. Resolves to `null`, and signs out, if the service no longer holds it. */
  refreshProfile(): Promise<Profile | null>
  /** Signs every requestor on this storage out, also when offline. */
  logout(): Promise<void>
  /** The same object until something in it changes. */
  getSnapshot(): Snapshot
  /** Calls `listener` at once and on each change, until the returned function is called. */
  subscribe(listener: (snapshot: Snapshot) => void): () => void
  /** The root XState actor. Its `context.snapshot` is the value of `getSnapshot()`. */
  readonly actor: ActorRefFrom<ReturnType<typeof buildSystem>>
  /** Fails pending calls with `aborted`, and releases every timer and listener. What is stored stays. */
  stop(): void
}
