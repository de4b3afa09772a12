/** The codes that the client itself raises. The service's codes pass through as they are. */
export type ClientErrorCode =
  | 'invalid_argument'
  | 'requestor_not_set'
  | 'provider_not_selected'
  | 'unknown_provider'
  | 'not_authenticated'
  | 'code_expired'
  | 'authentication_incomplete'
  | 'network_error'
  | 'timeout'
  | 'throttled'
  | 'http_error'
  | 'invalid_response'
  | 'no_decision'
  | 'storage_error'
  | 'aborted'

/** What may mend a failure, in Adobe's words. */
export type ErrorAction =
  'none' | 'configuration' | 'application-registration' | 'authentication' | 'authorization' | 'retry' | (string & {})

/** A failure as plain data, as snapshots carry it. */
export interface ErrorInfo {
  readonly code: ClientErrorCode | (string & {})
  readonly message: string
  readonly action: ErrorAction
  /** The status that the service gave the error. It may differ from the HTTP status. */
  readonly status?: number
  /** The provider's own text, fit to show the viewer. */
  readonly details?: string
  readonly helpUrl?: string
  /** The id that Adobe's support asks for. */
  readonly trace?: string
}

type ErrorExtras = Partial<Omit<ErrorInfo, 'code' | 'message'>>

/** An app may hold several copies of this package, such as the ES module and the CommonJS one. All share this mark. */
const MARK = Symbol.for('tve-enabler.EntitlementError')

/** Every failure of the client. Branch on `code` or `action`; the message is for developers and holds no secret. */
export class EntitlementError extends Error implements ErrorInfo {
  declare readonly code: ErrorInfo['code']
  declare readonly action: ErrorAction
  declare readonly status?: number
  declare readonly details?: string
  declare readonly helpUrl?: string
  declare readonly trace?: string

  constructor(code: ErrorInfo['code'], message: string, extras?: ErrorExtras) {
    super(message)
    Object.assign(this, { name: 'EntitlementError', code, action: 'none' }, extras)
    Object.defineProperty(this, MARK, { value: true })
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    const isOfOwnClass = Object.prototype.isPrototypeOf.call(this.prototype, Object(value))
    return isOfOwnClass || (this === EntitlementError && MARK in Object(value))
  }

  toJSON(): ErrorInfo {
    const { name, ...fields }: ErrorInfo & { name: string } = this
    return { ...fields, message: this.message }
  }
}

/** Ports reject with `EntitlementError`. Anything else is the app's own, and its text may hold a secret. */
export const toEntitlementError = (thrown: unknown): EntitlementError =>
  thrown instanceof EntitlementError
    ? thrown
    : new EntitlementError('invalid_argument', 'A function passed to the client failed. Check the options.')

export const abortedBy = (cause: string): EntitlementError =>
  new EntitlementError('aborted', `The call was ended by ${cause}.`)

export const playAbandoned = (): EntitlementError => abortedBy('its signal')

export const requestorNotSet = (): EntitlementError =>
  new EntitlementError('requestor_not_set', 'No requestor is set. Call setRequestor first.')

export const invalidArgument = (message: string): EntitlementError => new EntitlementError('invalid_argument', message)

export const notAuthenticated = (): EntitlementError =>
  new EntitlementError('not_authenticated', 'The viewer is not signed in. Call getAuthentication first.', {
    action: 'authentication',
  })

export const loginCancelled = (): EntitlementError =>
  new EntitlementError('provider_not_selected', 'The login was cancelled.')

export const unknownProvider = (requestorId: string, providerId?: string): EntitlementError =>
  new EntitlementError(
    'unknown_provider',
    `${requestorId} has no provider ${JSON.stringify(providerId)}. Use an id from its provider list.`,
  )

export const codeExpired = (): EntitlementError =>
  new EntitlementError('code_expired', 'The login code expired. Call getAuthentication for a new one.', {
    action: 'authentication',
  })

export const loginIncomplete = (): EntitlementError =>
  new EntitlementError(
    'authentication_incomplete',
    'The service has no profile for this login. Call getAuthentication to try again.',
    { action: 'authentication' },
  )

export const isPassEnded = (error: ErrorInfo): boolean => error.code.startsWith('temporary_access_')

/**
 * Whether the service no longer honours the profile. Adobe gives the action `none` to an ended pass in one sample, and
 * to a viewer who has signed out in Apple's settings, though only a login mends either.
 */
export const endsSignIn = (error: ErrorInfo): boolean =>
  error.action === 'authentication' || isPassEnded(error) || error.code.startsWith('invalid_header_pfs_')

/** Whether the service says that the provider is not the requestor's, as after a merger. */
export const isNotIntegrated = (error?: ErrorInfo): boolean =>
  error?.code === 'invalid_integration' || error?.code === 'invalid_parameter_mvpd'

/** Whether the service no longer answers for a code: it has expired, or a newer one has ended it. */
export const endsCode = ({ code }: ErrorInfo): boolean =>
  code === 'invalid_authentication_session' || code === 'invalid_parameter_code'

/** Whether no answer came at all. */
export const isUnreachable = (error?: ErrorInfo): boolean => error?.action === 'retry' && !error.status

/** Whether the service understood the request and said no, so that asking again cannot help. */
export const isRefusal = ({ code, action, status }: ErrorInfo): boolean =>
  (status === 400 || status === 403) && code !== 'http_error' && (action === 'none' || action === 'authentication')

/** Whether a failed poll would fail again, however long the viewer waited. */
export const endsPolling = (error: ErrorInfo): boolean => isRefusal(error) || error.action === 'configuration'
