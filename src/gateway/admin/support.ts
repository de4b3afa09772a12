// The routes with which a support desk finds one device, signs it out or erases it.
import { createHash, timingSafeEqual } from 'node:crypto'
import { openDevice } from '../device/device.ts'
import { reply, type Call, type Endpoint, type Step } from '../http/exchange.ts'
import { bearerOf } from '../http/steps/caller.ts'
import { logIdOf } from '../log.ts'
import { badRequest, Refusal } from '../refusal.ts'
import { describeDevice } from '../support/describe.ts'
import type { DeviceVisit } from '../support/requestors.ts'
import { erase, signOut } from '../support/sign-out.ts'
import { findBySupportId, readSupportId } from '../support/support-id.ts'

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest()

export const checkToken: Step = (call, next) => {
  const { adminToken } = call.env.settings
  if (!adminToken) {
    throw new Refusal(403, 'not_allowed', 'The support routes are off, since the gateway has no adminToken.', {
      action: 'configuration',
    })
  }
  if (timingSafeEqual(digestOf(bearerOf(call) ?? ''), digestOf(adminToken))) return next()
  throw new Refusal(401, 'not_allowed', 'Send "Authorization: Bearer" with the gateway\'s adminToken.', {
    headers: { 'WWW-Authenticate': 'Bearer' },
  })
}

const notFound = (): Refusal =>
  new Refusal(404, 'unknown_device', 'No device has this support id. Have the viewer open the screen that shows it.')

/** The viewer's address is not stored, so the service is told of none. */
async function withDevice<Result>(call: Call, work: (visit: DeviceVisit) => Result | Promise<Result>): Promise<Result> {
  const { instance, settings, notes } = call.env
  const { lists, batchLimits } = instance
  const id = readSupportId(call.req.param('supportId') ?? '')
  if (!id) throw badRequest('A support id has twelve letters and digits, such as K7MQ-2XD4-9FAB.')

  const arrival = { request: call.req.raw, route: 'logout', ip: 'support', device: id }
  const done = instance.admit(arrival, ({ run }) =>
    run(async (scope) => {
      const hash = await findBySupportId(scope, id)
      if (!hash) throw notFound()
      notes.device = logIdOf(hash)
      const device = await openDevice(scope, hash)
      return work({ scope, device, lists, batchLimits, address: {}, arrivedAt: settings.clock.now(), body: {} })
    }),
  )
  // A 401 here would say that the token is wrong.
  return done.catch((thrown: unknown) => {
    throw thrown instanceof Refusal && thrown.code === 'unknown_device' ? notFound() : thrown
  })
}

export const showDevice: Endpoint = async (call) => reply(call, 200, await withDevice(call, describeDevice))

export const signDeviceOut: Endpoint = async (call) =>
  reply(call, 200, await withDevice(call, (visit) => signOut(visit).then(() => describeDevice(visit))))

export const eraseDevice: Endpoint = async (call) => {
  const force = call.req.query('force') ?? 'false'
  if (force !== 'true' && force !== 'false') throw badRequest('force must be true or false.')
  await withDevice(call, (visit) => erase(visit, force === 'true'))
  return reply(call, 204)
}
