import type { Clock, HttpAdapter } from '../../machines/domain/platform.ts'
import type { SandboxFault } from './faults.ts'
import type { SandboxRequest } from './network.ts'
import type { DegradationRule } from './service/state.ts'
import type { SandboxThrottle } from './throttle.ts'
import type { WorldOptions } from './world.ts'

/** The settings of a sandbox. Each has a default. */
export interface SandboxOptions extends WorldOptions {
  /** System time by default. */
  clock?: Clock
  /** The origin that it gives out; `https://sandbox.invalid` by default. */
  baseUrl?: string
  /** Allows each device a burst of ten requests, then one a second. Off by default. */
  throttle?: SandboxThrottle
  /** The size of the RSA key for media tokens: 2048 by default. 512 signs fastest, but verifiers need 1024. */
  keyBits?: number
  /** How many streams one subscription may play at once: three by default. */
  streamLimit?: number
}

/** A sign-in that the service holds. */
export interface SandboxProfile {
  requestorId: string
  providerId: string
  deviceId: string
  clientId: string
  /** A login made with an identity is held twice: as `regular`, and under the identity for other apps to find. */
  type: 'regular' | 'appleSSO' | 'platformSSO' | 'serviceTokenSSO'
  expiresAt: number
}

/** A login that an app began, known by its code. */
export interface SandboxSession {
  code: string
  requestorId: string
  /** Absent until the phone chooses one. */
  providerId: string | undefined
  deviceId: string
  clientId: string
  /** What the app sent in `X-Device-Info`. */
  deviceInfo: Record<string, unknown>
  redirectUrl: string | undefined
  createdAt: number
  expiresAt: number
  /** When the viewer logged in with this code. The profile that this made outlives the code. */
  loggedInAt: number | undefined
  /** The code can be polled while it is `open` or `used`. A newer code for the device makes it `replaced`. */
  state: 'open' | 'used' | 'replaced' | 'expired'
}

/** A TempPass whose time has started, which it does at its first play. */
export interface SandboxPass {
  requestorId: string
  providerId: string
  /** The device that started it. */
  deviceId: string
  startedAt: number
  expiresAt: number
  /** The titles that a promotional pass has played. */
  resources: string[]
}

/** A stream that Concurrency Monitoring counts. */
export interface SandboxStream {
  id: string
  providerId: string
  /** The subscriber, as the profile's `upstreamUserID` names them. */
  subject: string
  metadata: Record<string, string>
  startedAt: number
  /** When it lapses, unless a heartbeat comes. */
  expiresAt: number
}

/** An app that registered. */
export interface SandboxRegistration {
  clientId: string
  softwareStatement: string
  requestorIds: readonly string[]
  createdAt: number
  revoked: boolean
}

/** What Apple's framework reports, in the shape that `AP-Partner-Framework-Status` encodes. */
export interface AppleFrameworkStatus {
  frameworkPermissionInfo: { accessStatus: 'granted' | 'denied' | 'restricted' | 'notDetermined' }
  frameworkProviderInfo: { id?: string; expirationDate?: string }
}

/** A local stand-in for Adobe's service. Its methods work detached from it. */
export interface Sandbox {
  readonly baseUrl: string
  /** Answers in process, on microtasks and the clock alone. */
  readonly http: HttpAdapter
  /** The `concurrency` option of `createPlayback`. */
  readonly concurrency: { baseUrl: string; applicationId: string; http: HttpAdapter }
  /** Valid for all requestors, and the same in each process. */
  readonly softwareStatement: string
  /** Like one made for Adobe's SDKs: it registers, but lacks the scope of REST API v2, so each call gets a bare 401. */
  readonly sdkSoftwareStatement: string
  /** Another statement, valid for these requestors only. */
  softwareStatementFor(...requestorIds: string[]): string
  /** The PEM key that verifies media tokens. */
  readonly publicKey: string
  /** The last 10,000 API calls, oldest first. */
  readonly requests: SandboxRequest[]
  /** Calls `listener` as each API call arrives, until the returned function is called. */
  onRequest(listener: (request: SandboxRequest) => void): () => void
  /** The API and the pages as a Fetch handler. It rejects where no answer would come. */
  fetch(request: Request): Promise<Response>

  /** Logs in behind a `navigateToUrl` URL, and returns the URL that the browser ends on. Throws if the code is dead. */
  login(url: string, options?: { account?: string }): string
  /** Gives up that login, and returns the URL that the browser ends on. */
  failLogin(url: string): string
  /** Does what a viewer does on the activation page. Throws if the code is dead, or a provider is needed. */
  activate(code: string, options?: { providerId?: string; account?: string }): void
  /** Visits a provider's logout URL, and returns the URL that the browser ends on. */
  finishLogout(url: string): string
  /** What Apple's framework would report: access granted, and signed in with `providerId` if that is given. */
  appleStatus(options?: {
    providerId?: string
    accessStatus?: AppleFrameworkStatus['frameworkPermissionInfo']['accessStatus']
    expiresAt?: number
  }): AppleFrameworkStatus
  /** Answers the service's SAML request as Apple's framework does: in XML, which the app must send in base64. */
  appleResponse(samlRequest: string, options?: { account?: string }): string
  /**
   * Starts a stream on another device of the subscriber, until the returned function is called. At the limit it throws,
   * unless `takeOver` lets it end the oldest. The provider and the account are the first by default.
   */
  watchElsewhere(options?: {
    providerId?: string
    account?: string
    metadata?: Record<string, string>
    takeOver?: boolean
  }): () => void

  /** The sign-ins that have not expired. Passes and degraded access are not among them. */
  profiles(): SandboxProfile[]
  /** The last 10,000 logins that apps began, oldest first, ended ones included. */
  sessions(): SandboxSession[]
  /** The passes that have had their first play, ended ones included. */
  passes(): SandboxPass[]
  /** The streams that are running, oldest first. */
  streams(): SandboxStream[]
  /** The ids of the providers that a requestor lists now. */
  providers(requestorId: string): string[]
  /** Each registration so far, revoked ones included. */
  registrations(): SandboxRegistration[]
  /** Forgets the profiles that match, or all of them. */
  dropProfiles(filter?: Partial<SandboxProfile> | ((profile: SandboxProfile) => boolean)): void
  expireAccessTokens(): void
  expireCodes(): void
  /** Revokes each registration so far. Apps must register again. With `forbidden`, they get 403 `invalid_client`. */
  revokeClients(options?: { forbidden?: boolean }): void
  /** Gives everybody a fresh TempPass. */
  resetTempPasses(): void
  /** Changes which providers a requestor lists. */
  setProviders(requestorId: string, providerIds: readonly string[]): void
  /** Takes a provider off each requestor's list, as when it closes. With `mergedInto`, those lists get that one. */
  removeProvider(providerId: string, options?: { mergedInto?: string }): void
  /** Applies a degradation rule, or lifts it with `null`. */
  degrade(requestorId: string, providerId: string, rule: DegradationRule | null): void
  /** With `per`, such as `channel`, each stream must have that metadata, and the limit holds for each of its values. */
  setStreamLimit(limit: number, options?: { per?: string }): void
  /** While offline, API calls get no answer. The pages stay up. */
  setOffline(offline: boolean): void
  /** Makes each API answer this late. The service still acts at once. */
  setLatency(ms: number): void
  setThrottle(throttle: SandboxThrottle): void
  /** Scripts a failure, and returns a function that removes it. A call meets the oldest fault that fits it. */
  fault(fault: SandboxFault): () => void
  clearFaults(): void
}
