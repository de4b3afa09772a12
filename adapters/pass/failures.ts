import { EntitlementError } from '../../machines/domain/errors.ts'
import { isObject } from '../shape.ts'
import { isWebUrl } from './encoding.ts'
import { withoutUndefined } from './objects.ts'

export const API_SCOPE = 'api:client:v2'

export const invalidResponse = (problem: string): EntitlementError =>
  new EntitlementError('invalid_response', `The service's answer ${problem}. Check baseUrl and the network.`)

export const throttled = (pauseMs: number): EntitlementError =>
  new EntitlementError(
    'throttled',
    `The service is limiting this device. Try again in ${Math.ceil(pauseMs / 1000)} s.`,
    { action: 'retry', status: 429 },
  )

/** A new access token was refused. The service gives no reason when the cause is the scope. */
export const scopeMissing = ({ code, status }: EntitlementError, action: string): EntitlementError =>
  new EntitlementError(
    code,
    `The service answered with HTTP ${status}. softwareStatement needs the scope ${API_SCOPE}, which one made for an ` +
      'SDK lacks. Create a new one, and ask Adobe to enable REST API v2 for it.',
    { status, action },
  )

export const isInvalidClient = (error: unknown): boolean =>
  error instanceof EntitlementError && error.code === 'invalid_client'

export const needsRegistration = (error: EntitlementError): boolean =>
  error.action === 'application-registration' || isInvalidClient(error)

export const isUnauthorized = (error: unknown): boolean =>
  error instanceof EntitlementError && (error.status === 401 || needsRegistration(error))

/** One of the service's errors, from the top of an answer or from one decision. */
export function serviceError(fields: unknown, httpStatus?: number): EntitlementError | undefined {
  if (!isObject(fields)) return undefined
  const text = (name: string): string | undefined => {
    const value = fields[name]
    return typeof value === 'string' && value ? value : undefined
  }
  const code = text('code')
  if (!code) return undefined
  const extras = withoutUndefined({
    action: text('action'),
    status: Number(typeof fields.status === 'number' ? fields.status : text('status')) || httpStatus,
    details: text('details'),
    helpUrl: isWebUrl(text('helpUrl') ?? '') ? text('helpUrl') : undefined,
    trace: text('trace'),
  })
  return new EntitlementError(code, text('message') ?? `The service said ${code}.`, extras)
}

function oauthError(code: unknown, status: number): EntitlementError | undefined {
  if (typeof code !== 'string' || !code) return undefined
  // Proxies name an `error` too, such as "Forbidden", so with 403 only the words of OAuth count.
  if (status !== 400 && status !== 401 && !(status === 403 && /_(client|statement)$/.test(code))) return undefined
  const message = `The service refused this app (${code}). Check softwareStatement and baseUrl.`
  return new EntitlementError(code, message, { action: 'configuration', status })
}

/** What went wrong, if anything did. An error may come with any status, 200 included. */
export function failureOf(status: number, answer: unknown): EntitlementError | undefined {
  const body = isObject(answer) ? answer : {}
  const { error } = body
  // A session has a `code` too, but no `action`.
  if (status >= 200 && status < 300) return serviceError(error ?? (body.action && body))

  const failure =
    oauthError(error, status) ??
    serviceError(error ?? body, status) ??
    new EntitlementError('http_error', `The service answered with HTTP ${status}.`, { status })
  const isOutage = status >= 502 && status <= 504
  return isOutage ? Object.assign(failure, { action: 'retry' }) : failure
}
