import type { AccessEnablerOptions, ENVIRONMENTS } from '../index.ts'

type ClientOptions = Pick<
  AccessEnablerOptions,
  | 'getAccessToken'
  | 'domainName'
  | 'deviceId'
  | 'deviceInfo'
  | 'sso'
  | 'tempPassIdentity'
  | 'preauthorizationBatchSize'
  | 'pacing'
  | 'storage'
  | 'http'
  | 'clock'
  | 'inspect'
>

/** The options of `installAccessEnabler`. Those that `createAccessEnabler` also has are passed on to it. */
export interface CompatOptions extends ClientOptions {
  /**
   * The version of Adobe's SDK that the page was written for. With it, `setConfig` gets text, `setToken` gets XML, a
   * logout loads the page anew, and the page hears no status or token that it did not ask for.
   * 2 and 3 also define the globals `ae` and `accessEnabler`.
   */
  sdk?: 2 | 3 | 4
  /** The statement for REST API v2. SDK 2 and 3 need it here. It replaces one that the page passes to the constructor. */
  softwareStatement?: string
  /** The service that Adobe's script stood for. The `endpoints` of `setRequestor` override it. */
  environment?: keyof typeof ENVIRONMENTS
  /** The origin of a sandbox or a proxy. It overrides both `environment` and `endpoints`. */
  baseUrl?: string
  /** A page of this origin on which popups and iframes end. The current page by default; a blank one loads faster. */
  returnUrl?: string
  /** What `setConfig` gets: an XML `document`, or `text` to parse. The default is `text` with `sdk`, else `document`. */
  configAs?: 'document' | 'text'
}

/** Whether a provider's login opens in the window named `mvpdframe`, and that window's size in pixels. */
export interface MvpdConfig {
  iFrameRequired?: boolean
  iFrameWidth?: number
  iFrameHeight?: number
}

/** The last argument of `setRequestor`. */
export interface RequestorOptions {
  /** The Experience Cloud ID. */
  visitorID?: string
  /** Sent in `X-Device-Info`. */
  applicationId?: string
  /** Log in with no reload of the page: in a popup or an iframe. */
  backgroundLogin?: boolean
  /** Log out with no reload of the page: in a hidden iframe. */
  backgroundLogout?: boolean
  /** `false` leaves out the call of `setConfig`. */
  callSetConfig?: boolean
  /** By provider id. */
  mvpdConfig?: Record<string, MvpdConfig> | null
}

/** A provider as Adobe's SDK describes it. */
export interface AdobeProvider extends Required<MvpdConfig> {
  ID: string
  displayName: string
  logoURL: string
  tempPass: boolean
  /** The three iframe fields again, under the names that Adobe's popup sample reads. */
  popup: boolean
  width: number
  height: number
}

/** What a handler of `errorEvent` gets. */
export interface AdobeErrorEvent {
  /** Adobe's id, such as `Z100`. `UNSUPPORTED` marks what REST API v2 cannot do, and `USAGE` a wrong call. */
  errorId: string
  level: 'info' | 'warning' | 'error'
  /** The provider's own text where there is one. */
  message: string
  resource?: string
  /** The code of the `EntitlementError` behind the event, and the id that Adobe's support asks for. */
  code?: string
  trace?: string
}

/** What `preauthorize` is asked. */
export interface PreauthorizeRequest {
  readonly resources?: readonly string[]
  readonly disabledFeatures: readonly string[]
}

/** Makes a `PreauthorizeRequest`. */
export interface PreauthorizeRequestBuilder {
  setResources(resources: readonly string[]): PreauthorizeRequestBuilder
  /** The only feature is `LOCAL_CACHE`. */
  disableFeatures(...features: string[]): PreauthorizeRequestBuilder
  build(): PreauthorizeRequest
}

/** Why a preauthorization, or one resource of it, failed. `status` is 0 when the service was not the cause. */
export interface PreauthorizeStatus {
  status: number
  code: string
  message: string
  action: string
  details?: string
  helpUrl?: string
  trace?: string
}

/** The answer of `preauthorize`: a decision for each resource, or a `status` and no decisions. */
export interface PreauthorizeResponse {
  status: PreauthorizeStatus | null
  decisions: { id: string; authorized: boolean; error: PreauthorizeStatus | null }[]
}

/** Gets the answer of `preauthorize`. */
export interface PreauthorizeCallback {
  /** The service answered, with decisions or with an error. */
  onResponse?(response: PreauthorizeResponse): void
  /** The request could not be made. */
  onFailure?(response: PreauthorizeResponse): void
}

/** What `new Adobe.AccessEnabler(softwareStatement)` gives. Each answer comes later, through `AdobeCallbacks`. */
export interface AdobeAccessEnabler {
  setRequestor(requestorId: string, endpoints?: readonly string[] | null, options?: RequestorOptions | null): void
  setRequestor(requestorId: string, options: RequestorOptions): void
  checkAuthentication(): void
  getAuthentication(redirectUrl?: string | null): void
  /** An id starts or continues a login with that provider; `null` cancels it. */
  setSelectedProvider(providerId: string | null): void
  getSelectedProvider(): void
  checkAuthorization(resource: string): void
  getAuthorization(resource: string, redirectUrl?: string | null): void
  checkPreauthorizedResources(resources: readonly string[], cache?: boolean): void
  preauthorize(request: PreauthorizeRequest, callback: PreauthorizeCallback): void
  /** For `TTL_AUTHZ`, `params` holds the resource. */
  getMetadata(key: string, params?: readonly string[] | string): void
  logout(): void
  /** `handler` is the name of a global function, looked up at each event, or the function itself. */
  bind(eventType: 'errorEvent', handler: string | ((event: AdobeErrorEvent) => void)): void
  /** With no `handler`, removes them all. */
  unbind(eventType: 'errorEvent', handler?: string | ((event: AdobeErrorEvent) => void) | null): void
  /** `'none'` turns the default picker off. Any other value is refused. */
  setProviderDialogURL(url: 'none'): void
}

/** The global functions that a page may define. Each is looked up when it is due. */
export interface AdobeCallbacks {
  entitlementLoaded?(): void
  /** Gets text with `sdk`, and else a document, unless `configAs` says otherwise. */
  setConfig?(configXML: Document | string): void
  displayProviderDialog?(providers: AdobeProvider[]): void
  /** Make an iframe or a popup named `mvpdframe` before returning. */
  createIFrame?(width: number, height: number): void
  destroyIFrame?(): void
  setAuthenticationStatus?(isAuthenticated: 1 | 0, errorCode: string): void
  sendTrackingData?(
    eventType: 'mvpdSelection' | 'authenticationDetection' | 'authorizationDetection',
    data: (string | boolean)[],
  ): void
  setToken?(resource: string, token: string): void
  tokenRequestFailed?(resource: string, errorCode: string, details: string): void
  preauthorizedResources?(authorizedResources: string[]): void
  setMetadataStatus?(key: string, encrypted: boolean, data: unknown): void
  selectedProvider?(result: {
    MVPD: string | null
    AE_State: 'New User' | 'User Not Authenticated' | 'User Authenticated'
  }): void
}

/** What `installAccessEnabler` puts on `window`. Adobe's pages use both names. */
export interface AdobeGlobals {
  /** One ready-made object under two names, with `sdk` 2 or 3. */
  ae?: AdobeAccessEnabler
  accessEnabler?: AdobeAccessEnabler
  Adobe: { AccessEnabler: new (softwareStatement: string) => AdobeAccessEnabler }
  AccessEnabler: {
    AccessEnabler: new (softwareStatement: string) => AdobeAccessEnabler
    models: {
      PreauthorizeRequest: { getBuilder: { (): PreauthorizeRequestBuilder; new (): PreauthorizeRequestBuilder } }
    }
  }
}
