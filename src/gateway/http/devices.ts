// The routes that a device calls.
import { createDevice, openDevice } from '../device/device.ts'
import { operate } from '../protocol/operations.ts'
import { retryAfter } from '../refusal.ts'
import { runInScope } from '../scope.ts'
import { readBody } from './body.ts'
import { reply, type Endpoint } from './exchange.ts'
import { BODIES, NEW_DEVICE, type CommonFields, type RouteName } from './schemas.ts'
import { statusOf } from './status.ts'

export const newDevice: Endpoint = async (call) => {
  const description = await readBody(call, NEW_DEVICE)
  const { ip } = call.get('address')
  return reply(call, 201, {
    secret: await runInScope(call.env.settings, (scope) => createDevice(scope, ip, description)),
  })
}

export const serveDevice =
  (name: RouteName): Endpoint =>
  async (call) => {
    const { settings, lists, batchLimits, notes } = call.env
    const body = await readBody<CommonFields>(call, BODIES[name])
    const arrivedAt = settings.clock.now()
    return runInScope(settings, async (scope) => {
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
      return reply(call, status, answer, status === 429 ? retryAfter(scope.throttledForMs ?? 1000) : undefined)
    })
  }
