import { isDeepStrictEqual } from 'node:util'
import { allowedRedirectUrl } from '../http/allow-lists.ts'
import type { BodyOf, RouteName } from '../http/schemas.ts'
import type { Visit } from '../visit.ts'
import type { Answer } from './answer.ts'
import { byDeviceClock } from './device-clock.ts'
import { serveAsReleased } from './released.ts'
import { ROUTES } from './routes.ts'
import type { Serve } from './run-client.ts'
import { serveWithState } from './with-state.ts'

/** Later requests may leave out what this one said of the device. */
async function rememberDescription({ device, body }: Visit): Promise<void> {
  const held = device.read()
  const { flow = held.flow, deviceInfo = held.deviceInfo } = body
  if (flow === held.flow && isDeepStrictEqual(deviceInfo, held.deviceInfo)) return
  await device.commit((record) => ({ ...record, flow, deviceInfo }))
}

/** The list of redirect URLs matters only where a page will open, so an unlisted one is set aside until then. */
function withListedRedirectUrl<Checked extends Visit>(visit: Checked): Checked {
  const given = visit.body.redirectUrl
  if (!given) return visit
  const redirectUrl = allowedRedirectUrl(visit.scope.settings, given)
  return { ...visit, body: { ...visit.body, redirectUrl }, unlistedRedirectUrl: redirectUrl ? undefined : given }
}

/** Serves one request of a known device. */
export async function operate<Name extends RouteName>(name: Name, given: Visit<BodyOf<Name>>): Promise<Answer> {
  const visit = withListedRedirectUrl(given)
  const { state } = visit.body
  await rememberDescription(visit)
  const serve: Serve = (start) => ROUTES[name](visit, start)
  const answer = await (state === undefined
    ? serveAsReleased(name, visit, serve)
    : serveWithState(name, visit, state, serve))
  return byDeviceClock({ now: visit.scope.settings.clock.now(), ...answer }, visit)
}
