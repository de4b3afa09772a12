import { EntitlementError } from '../../machines/domain/errors.ts'
import { isWebUrl } from './encoding.ts'

type Fields = Record<string, unknown> | null | undefined

export const invalidResponse = (problem: string): EntitlementError =>
  new EntitlementError('invalid_response', `The service's answer ${problem}. Check baseUrl and the network.`)

export const isUnauthorized = ({ status, action }: EntitlementError): boolean =>
  status === 401 || action === 'application-registration'

/** One of the service's errors, from the top of an answer or from one decision. */
export function serviceError(fields: Fields, httpStatus?: number): EntitlementError | undefined {
  const text = (name: string): string | undefined => (typeof fields?.[name] === 'string' && fields[name]) || undefined
  const code = text('code')
  if (!code) return undefined
  const extras = {
    action: text('action'),
    status: Number(fields!.status) || httpStatus,
    details: text('details'),
    helpUrl: isWebUrl(text('helpUrl') ?? '') ? text('helpUrl') : undefined,
    trace: text('trace'),
  }
  // The round trip drops the fields that are undefined.
  return new EntitlementError(code, text('message') ?? `The service said ${code}.`, JSON.parse(JSON.stringify(extras)))
}

/** What went wrong, if anything did. An error may come with any status, 200 included. */
export function failureOf(status: number, body: Fields): EntitlementError | undefined {
  const isOk = status >= 200 && status < 300
  const error = body?.error
  if (status === 429) {
    return new EntitlementError('throttled', 'The service is limiting this device. Try again later.', {
      action: 'retry',
      status,
    })
  }
  const isOutage = status >= 502 && status <= 504
  // Gateways name an `error` as OAuth does, and sessions have a `code` as errors do.
  const known =
    typeof error === 'string' && (status === 400 || status === 401)
      ? serviceError({
          code: error,
          action: 'configuration',
          message: `The service refused this app (${error}). Check softwareStatement and baseUrl.`,
          status,
        })
      : serviceError((error ?? (isOk && !body?.action ? undefined : body)) as Fields, isOk ? undefined : status)
  if (isOk) return known
  return Object.assign(
    known ?? new EntitlementError('http_error', `The service answered with HTTP ${status}.`, { status }),
    isOutage && { action: 'retry' },
  )
}
