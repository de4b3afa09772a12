// The routes that a device calls.
import { createDevice, openDevice } from '../device/device.ts'
import { operate } from '../protocol/operations.ts'
import { badRequest } from '../refusal.ts'
import { erase } from '../support/sign-out.ts'
import { issueSupportId } from '../support/support-id.ts'
import { admit, replyWithOutcome, visitOf } from './admit.ts'
import { reply, type Endpoint } from './exchange.ts'
import { BODIES, NEW_DEVICE, NO_BODY, type CommonFields, type RouteName } from './schemas.ts'
import { statusOf } from './status.ts'

export const newDevice: Endpoint = (call) =>
  admit(call, 'devices', NEW_DEVICE, async (scope, { deviceId, ...description }) => {
    if (deviceId && !scope.settings.acceptDeviceIds) {
      throw badRequest('This route takes no "deviceId" unless the gateway has acceptDeviceIds.')
    }
    return reply(call, 201, { secret: await createDevice(scope, description, deviceId?.trim()) })
  })

export const showSupportId: Endpoint = (call) =>
  admit(call, 'device', NO_BODY, async (scope) => {
    const device = await openDevice(scope, call.get('deviceHash'))
    return reply(call, 200, { supportId: await issueSupportId(scope, device) })
  })

/** It is admitted as a logout, and so is finished even if its caller leaves. */
export const eraseItself: Endpoint = (call) =>
  admit(call, 'logout', NO_BODY, async (scope, body) => {
    await erase(visitOf(call, scope, await openDevice(scope, call.get('deviceHash')), body))
    return reply(call, 204)
  })

export const serveDevice =
  (name: RouteName): Endpoint =>
  (call) =>
    admit<CommonFields>(call, name, BODIES[name], async (scope, body) => {
      const device = await openDevice(scope, call.get('deviceHash'), (before, after) =>
        call.env.metrics.countLogins(call.get('requestorId'), before, after),
      )
      const answer = await operate(name, visitOf(call, scope, device, body))
      return replyWithOutcome(call, scope, statusOf(answer), answer)
    })
