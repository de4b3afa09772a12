// Who is asking: from where, for which requestor, and as which device.
import { ROKU_HEADER } from '../../../../adapters/pass/settings.ts'
import { hashOf } from '../../device/record.ts'
import { logIdOf } from '../../log.ts'
import { badRequest, missingSecret, notAllowed } from '../../refusal.ts'
import { addressOf } from '../address.ts'
import type { Call, Step } from '../exchange.ts'
import { HEADER_VALUE, isHeaderValue } from '../schemas.ts'

export const bearerOf = ({ req }: Call): string | undefined =>
  /^Bearer +(\S+)$/i.exec(req.header('authorization') ?? '')?.[1]

export const findAddress: Step = (call, next) => {
  const { peer, settings } = call.env
  call.set('address', addressOf(call.req.raw.headers, peer, settings.isTrustedProxy))
  return next()
}

/** Hono leaves a broken escape as it is. */
function hasBrokenEscape(url: string): boolean {
  try {
    return !decodeURIComponent(new URL(url).pathname)
  } catch {
    return true
  }
}

export const checkRequestor: Step = (call, next) => {
  const requestorId = call.req.param('requestorId') ?? ''
  if (!call.env.settings.requestorIds.includes(requestorId)) {
    throw hasBrokenEscape(call.req.url)
      ? badRequest('The requestor in the path has a % that starts no UTF-8 escape.')
      : notAllowed('The requestor', 'requestorIds')
  }
  call.set('requestorId', (call.env.notes.requestorId = requestorId))
  return next()
}

export const readSecret: Step = (call, next) => {
  const secret = bearerOf(call)
  if (!secret) throw missingSecret()
  const hash = hashOf(secret)
  call.set('deviceHash', hash)
  call.env.notes.device = logIdOf(hash)
  return next()
}

/** Roku's system adds this to each request, for a domain that Roku has agreed to. */
export const readRokuToken: Step = (call, next) => {
  const token = call.req.header(ROKU_HEADER)
  if (token && !isHeaderValue(token)) throw badRequest(`${ROKU_HEADER} must be ${HEADER_VALUE}.`)
  call.set('rokuToken', token)
  return next()
}
