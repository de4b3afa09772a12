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
  }

  toJSON(): ErrorInfo {
    const { name, ...fields } = this as EntitlementError
    return { ...fields, message: this.message }
  }
}
