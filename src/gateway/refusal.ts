import type { ErrorAction, ErrorInfo } from '../../machines/domain/errors.ts'
import type { Clock } from '../../machines/domain/platform.ts'

/** An answer that the gateway gives of its own accord, with no word from the machines. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly extras: { action?: ErrorAction; headers?: Record<string, string>; cause?: unknown } = {},
  ) {
    super(message)
  }

  toJSON(): ErrorInfo {
    return { code: this.code, message: this.message, action: this.extras.action ?? 'none' }
  }
}

export const badRequest = (message: string): Refusal => new Refusal(400, 'invalid_argument', message)

export const notAllowed = (what: string, option: string): Refusal =>
  new Refusal(403, 'not_allowed', `${what} is not among the gateway's ${option}.`, { action: 'configuration' })

/** The server that the gateway is mounted in has handed the request over wrongly. */
export const badMounting = (message: string): Refusal =>
  new Refusal(500, 'gateway_error', message, { action: 'configuration', cause: new Error(message) })

export const unknownDevice = (): Refusal =>
  new Refusal(401, 'unknown_device', 'Send "Authorization: Bearer" with a secret from POST /v1/devices.', {
    headers: { 'WWW-Authenticate': 'Bearer' },
  })

/** The action tells an app that its secret was never looked at, and may well be good. */
export const missingSecret = (): Refusal =>
  new Refusal(
    401,
    'unknown_device',
    'No secret came. Send "Authorization: Bearer" with a secret from POST /v1/devices, and see that no proxy drops it.',
    {
      action: 'configuration',
      headers: { 'WWW-Authenticate': 'Bearer' },
    },
  )

export const retryAfter = (ms: number): Record<string, string> => ({ 'Retry-After': String(Math.ceil(ms / 1000)) })

/** Up to twice as long, so that a crowd that was refused together does not return together. */
export const spread = (ms: number): number => ms * (1 + Math.random())

/** For an answer of the machines: when the calls that failed could next be sent, if that is known. */
export function retryHeaders(
  { retryAt, settings }: { retryAt?: number; settings: { clock: Clock } },
  status: number,
): Record<string, string> | undefined {
  const mayHelp = status === 429 || (status >= 502 && retryAt !== undefined)
  return mayHelp ? retryAfter(Math.max((retryAt ?? 0) - settings.clock.now(), 1)) : undefined
}

export const tryLater = (status: number, code: string, message: string, waitMs: number, cause?: unknown): Refusal =>
  new Refusal(status, code, message, { action: 'retry', headers: retryAfter(waitMs), cause })

export const storeUnavailable = (cause: unknown): Refusal =>
  tryLater(503, 'storage_error', "The gateway's store cannot be used just now. Try again.", spread(1000), cause)

export const deviceBusy = (waitMs = 1000): Refusal =>
  tryLater(503, 'device_busy', 'Other requests of this device are still being served. Try again.', waitMs)

export const answerTooLate = (ms: number): Refusal =>
  tryLater(504, 'timeout', `The answer was not ready within ${ms / 1000} seconds. Try again.`, spread(1000))

/** Only the log sees this. The status is nginx's for it. */
export const callerLeft = (): Refusal => new Refusal(499, 'aborted', 'The caller left before the answer.')
