import type { ErrorInfo } from '../../../machines/domain/errors.ts'
import type { Answer } from '../protocol/answer.ts'

const STATUS_OF_CODE: Record<string, number> = {
  invalid_argument: 400,
  unknown_provider: 400,
  aborted: 409,
  provider_not_selected: 409,
  throttled: 429,
  timeout: 504,
  network_error: 502,
  http_error: 502,
  invalid_response: 502,
}

/** Adobe's own status is not passed on: its 401 is about the gateway's credentials, and ours is about the device's. */
export function statusOfError({ code, action, status = 0 }: ErrorInfo): number {
  const isServiceFault = action === 'retry' || action === 'application-registration' || status === 401 || status >= 500
  return Object.hasOwn(STATUS_OF_CODE, code) ? Number(STATUS_OF_CODE[code]) : isServiceFault ? 502 : 403
}

export const statusOf = (answer: Answer): number =>
  answer.error ? statusOfError(answer.error) : answer.result === undefined ? 202 : 200
