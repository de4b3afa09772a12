// The way from a request to the machines, and back.
import type { GenericSchema } from 'valibot'
import type { ErrorInfo } from '../../../machines/domain/errors.ts'
import type { Device } from '../device/device.ts'
import type { VisitScope } from '../load/shared.ts'
import { retryHeaders } from '../refusal.ts'
import type { Visit } from '../visit.ts'
import { readBody } from './body.ts'
import { reply, type Call } from './exchange.ts'
import type { CommonFields } from './schemas.ts'

/** Reads the body and runs `work`, within the instance's caps and deadlines. */
export function admit<Body>(
  call: Call,
  route: string,
  schema: GenericSchema<unknown, Body>,
  work: (scope: VisitScope, body: Body) => Promise<Response>,
): Promise<Response> {
  const { instance, settings } = call.env
  const arrival = { request: call.req.raw, route, ip: call.get('address').ip, device: call.get('deviceHash') }
  return instance.admit(arrival, async (admitted) => {
    const body = await readBody(call, admitted, schema)
    call.set('arrivedAt', settings.clock.now())
    return admitted.run((scope) => work(scope, body))
  })
}

export const visitOf = (call: Call, scope: VisitScope, device: Device, body: CommonFields): Visit => ({
  scope,
  device,
  lists: call.env.instance.lists,
  batchLimits: call.env.instance.batchLimits,
  requestorId: call.get('requestorId'),
  address: call.get('address'),
  userAgent: call.req.header('user-agent'),
  rokuToken: call.get('rokuToken'),
  arrivedAt: call.get('arrivedAt'),
  body,
})

export function replyWithOutcome(
  call: Call,
  scope: VisitScope,
  status: number,
  answer: { error?: ErrorInfo },
): Response {
  if (answer.error) Object.assign(call.env.notes, { error: answer.error.code, trace: answer.error.trace })
  return reply(call, status, answer, retryHeaders(scope, status))
}
