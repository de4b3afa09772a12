import type { Clock, HttpAdapter, HttpRequest, HttpResponse } from '../../machines/domain/platform.ts'
import type { Flow } from '../../machines/domain/types.ts'

export type Supplier<Value> = () => Value | undefined | Promise<Value | undefined>

/** A value, or a function that gives it or a promise of it each time it is needed. */
export type Supplied<Value> = Value | (() => Value | undefined | Promise<Value | undefined>)

/** The fields of Adobe's `X-Device-Info` header. Providers apply their platform rules by it. */
export interface DeviceInfo {
  /** Such as `TV`, `SetTopBox`, `MobilePhone`, `Tablet` or `Desktop`. */
  primaryHardwareType?: string
  model?: string
  version?: string
  manufacturer?: string
  vendor?: string
  /** Such as `Android`, `iOS`, `tvOS`, `webOS`, `Roku OS`, `Windows`, `Mac OS` or `Linux`. */
  osName?: string
  osVersion?: string
  /** Such as `WiFi`, `LAN` or `5G`. */
  connectionType?: string
  [field: string]: string | number | boolean | undefined
}

/** How many requests may go at once, and how often one more is allowed. */
export interface Pacing {
  burst: number
  intervalMs: number
}

/** Decides when each request may leave. */
export interface Pacer {
  /** Resolves when a request may be sent. A guide's requests wait for all others. A rejection fails the call at once. */
  takeSlot(signal: AbortSignal, isBackground?: boolean): Promise<void>
  /** The service has asked that nothing be sent for this long. */
  noteThrottled(pauseMs: number): void
}

/** For a server, which sees how the calls of many devices fare. */
export interface Supervisor {
  /** The longest pause that the service can ask for. */
  maxPauseMs: number
  /** Stands around each request, once its turn has come. */
  watch(request: HttpRequest, signal: AbortSignal, send: () => Promise<HttpResponse>): Promise<HttpResponse>
  /** Asked before the pause that leads to a retry. */
  allowsRetry(): boolean
  /** Whether to try a new registration, in place of one that the service has perhaps never accepted. */
  allowsNewRegistration(): Promise<boolean>
}

/** What the adapter needs to know of the app. */
export interface PassSettings {
  baseUrl: string
  softwareStatement?: string
  getAccessToken?: (options: { refresh: boolean }) => Promise<string>
  domainName?: string
  redirectUrl?: Supplied<string>
  flow?: Flow
  deviceInfo?: DeviceInfo
  sso?: { platformToken?: Supplied<string>; serviceToken?: Supplied<string>; rokuToken?: string }
  tempPassIdentity?: Supplied<Record<string, string>>
  visitorId?: Supplied<string>
  pacing: Pacing | false
  /** Paces in place of `pacing`, for a server whose connections must count together. */
  pacer?: Pacer
  supervisor?: Supervisor
  /** The most resources that the service has been found to take in a request, for connections that share this. */
  batchLimits?: Map<string, number>
  http: HttpAdapter
  clock: Clock
  onWrongClock(): void
}

/** Roku's system adds it by itself to an app's requests, so only a gateway has to pass it on. */
export const ROKU_HEADER = 'X-Roku-Reserved-Roku-Connect-Token'

/** Where a login ends when the app has no page and names no URL, as in Adobe's iOS SDK. */
export const ADOBEPASS_REDIRECT_URL = 'adobepass://ios.app'

/** The origins of Adobe's service, for `baseUrl`. */
export const ENVIRONMENTS = {
  production: 'https://sp.auth.adobe.com',
  staging: 'https://sp.auth-staging.adobe.com',
  prequalProduction: 'https://sp-prequal.auth.adobe.com',
  prequalStaging: 'https://sp-prequal.auth-staging.adobe.com',
} as const
