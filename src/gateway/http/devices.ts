// The routes that a device calls.
import { createDevice, openDevice } from '../device/device.ts'
import { operate } from '../protocol/operations.ts'
import { retryHeaders } from '../refusal.ts'
import { readBody } from './body.ts'
import { reply, type Endpoint } from './exchange.ts'
import { BODIES, NEW_DEVICE, type CommonFields, type RouteName } from './schemas.ts'
import { statusOf } from './status.ts'

export const newDevice: Endpoint = (call) =>
  call.env.instance.admit({ request: call.req.raw, route: 'devices', ip: call.get('address').ip }, async (admitted) => {
    const description = await readBody(call, admitted, NEW_DEVICE)
    return reply(call, 201, { secret: await admitted.run((scope) => createDevice(scope, description)) })
  })

export const serveDevice =
  (name: RouteName): Endpoint =>
  (call) => {
    const { settings, instance, notes } = call.env
    const { lists, batchLimits } = instance
    const arrival = { request: call.req.raw, route: name, ip: call.get('address').ip, device: call.get('deviceHash') }
    return instance.admit(arrival, async (admitted) => {
      const body = await readBody<CommonFields>(call, admitted, BODIES[name])
      const arrivedAt = settings.clock.now()
      return admitted.run(async (scope) => {
        const answer = await operate(name, {
          scope,
          device: await openDevice(scope, call.get('deviceHash')),
          lists,
          batchLimits,
          requestorId: call.get('requestorId'),
          address: call.get('address'),
          userAgent: call.req.header('user-agent'),
          arrivedAt,
          body,
        })
        if (answer.error) Object.assign(notes, { error: answer.error.code, trace: answer.error.trace })
        const status = statusOf(answer)
        return reply(call, status, answer, retryHeaders(scope, status))
      })
    })
  }
