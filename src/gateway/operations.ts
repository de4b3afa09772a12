import { isDeepStrictEqual } from 'node:util'
import { abortedBy } from '../../machines/domain/errors.ts'
import { resourceKey } from '../../machines/domain/fingerprint.ts'
import { loginsIn } from '../../machines/domain/logins.ts'
import { logoutCount } from '../../machines/domain/logout-fence.ts'
import type { Host, PermitCache } from '../../machines/domain/ports.ts'
import { isReturnTo } from '../../machines/domain/redirect.ts'
import { currentToken, needsRereading } from '../../machines/domain/validity.ts'
import type { Answer } from './answer.ts'
import { recordCallbacks } from './callbacks.ts'
import { byDeviceClock } from './device-clock.ts'
import type { BodyOf, RouteName } from './http/schemas.ts'
import { runClient, type ClientRun } from './run-client.ts'
import { runPlay } from './run-play.ts'
import { flowOf, redirectUrlOf } from './service.ts'
import type { Visit } from './visit.ts'

/** For a permit to which Adobe set no end. */
const LONGEST_KEEP_MS = 24 * 3_600_000

type Call = ClientRun['call']
type Operation<Name extends RouteName> = (visit: Visit<BodyOf<Name>>) => Promise<Answer>

const nothing: Call = () => {}

/** Puts the machines back where the device's screen is. */
const hostOf = ({ body }: Visit): Host => ({ continues: true, showing: body.showing })

/** For a call that leaves any login as it is. */
const query = (visit: Visit, call: Call): Promise<Answer> => runClient(visit, { host: hostOf(visit), call })

/** The steps of one device's login take turns, so that two at once show one code, and none outlives a cancel. */
const loginStep = (visit: Visit, run: ClientRun): Promise<Answer> =>
  visit.device.withLock('login', () => runClient(visit, run))

/** Starts a login or joins one, unless a logout came while the request waited for its turn. */
function signIn(visit: Visit<BodyOf<'login' | 'play'>>, call: Call): Promise<Answer> {
  const { providerId, resource } = visit.body
  const logouts = (): number => logoutCount(visit.device.read().records)
  const logoutsOnArrival = logouts()
  return loginStep(visit, {
    host: hostOf(visit),
    waitingPlay: resource,
    call(client, ports) {
      if (logouts() !== logoutsOnArrival) return Promise.reject(abortedBy('a logout'))
      if (providerId) client.setSelectedProvider(providerId)
      return call(client, ports)
    },
  })
}

const status: Operation<'status'> = (visit) => {
  const { device, requestorId, body } = visit
  const login = loginsIn(device.read().records, requestorId).pop()
  const run = login ? loginStep : runClient
  if (body.launch) return run(visit, { host: { pollsAtOnce: true }, call: nothing })
  // A TV that polls is showing its latest code, whether or not it says so.
  const isPolled =
    !body.foreground && flowOf(visit) === 'second-screen' && login?.flow === 'second-screen' && !login.isInBackground
  return run(visit, {
    host: { continues: true, showing: body.showing ?? (isPolled ? login.code : undefined), pollsAtOnce: true },
    async call(client, { store }) {
      if (body.foreground) await client.setRequestor(requestorId)
      // A failure leaves the sign-in as it is, and the snapshot says so.
      else if (needsRereading(store.read())) await client.refreshProfile().catch(() => {})
    },
  })
}

const play: Operation<'play'> = async (visit) => {
  const { device, body } = visit
  const { resource } = body
  const { announcer, callbacks } = recordCallbacks(visit)
  const recordsBefore = device.read().records
  const { result, error, stored } = await runPlay(visit, resource, announcer)
  if (error && error.code !== 'aborted' && body.signIn && !currentToken(stored)) {
    return signIn(visit, (client) => client.getAuthorization(resource))
  }

  if (error) announcer.refusal(resource, error)
  if (result) announcer.permit(result)
  if (result && !body.withSnapshot && stored.records === recordsBefore) return { result, callbacks }
  const after = await runClient(visit, { host: hostOf(visit), withoutList: true, call: nothing })
  // That run may have ended the login on screen.
  callbacks?.push(...(after.callbacks ?? []))
  // A pass is read again after its first play, and the token does not wait for that.
  const askAgainInMs = needsRereading(stored) ? 1 : after.askAgainInMs
  return { result, error, snapshot: after.snapshot, askAgainInMs, callbacks }
}

const resume: Operation<'resume'> = async (visit) => {
  const answer = await runClient(visit, {
    host: hostOf(visit),
    call: (client) => client.resumeAuthorization(),
  })
  // The play waits for a login, whose screen and timing the device has from that login's own answers.
  return answer.error || answer.result !== undefined ? answer : {}
}

const guide: Operation<'guide'> = async (visit) => {
  const { resources } = visit.body
  let permits: PermitCache | undefined
  const answer = await query(visit, (client, ports) => {
    permits = ports.permits
    return client.checkPreauthorizedResources(resources)
  })
  const now = visit.scope.settings.clock.now()
  const timeLeft = (resource: string): number => (permits?.get(resourceKey(resource))?.expiresAt ?? now) - now
  const keepForMs = resources.map((resource) => Math.floor(Math.min(Math.max(timeLeft(resource), 0), LONGEST_KEEP_MS)))
  return answer.error ? answer : { ...answer, keepForMs }
}

const logout: Operation<'logout'> = async (visit) => {
  const run: ClientRun = { host: { continues: true }, withoutList: true, call: (client) => client.logout() }
  const answer = await runClient(visit, run)
  // The logout holds already. Only the provider's page is left, which the gateway does not wait for.
  return answer.snapshot?.status === 'signingOut'
    ? { ...answer, result: null, redirectUrl: redirectUrlOf(visit) }
    : answer
}

/** Each route is one of the client's methods. */
const OPERATIONS: { [Name in RouteName]: Operation<Name> } = {
  status,
  providers: (visit) => query(visit, (client) => client.getProviders()),
  provider: (visit) => query(visit, (client) => client.getSelectedProvider()),
  profile: (visit) =>
    query(visit, (client) => (visit.body.refresh ? client.refreshProfile() : client.checkAuthentication())),
  login(visit) {
    const { force, skipPicker } = visit.body
    return signIn(visit, (client) => client.getAuthentication({ force, skipPicker }))
  },
  return(visit) {
    const { url, showsLogout, attempt = 1 } = visit.body
    if (showsLogout) return query(visit, () => isReturnTo(url, redirectUrlOf(visit)))
    return loginStep(visit, {
      host: { continues: true, checksMade: attempt - 1 },
      call: (client) => client.handleExternalURL(url),
    })
  },
  cancel: (visit) =>
    loginStep(visit, {
      host: { continues: true },
      withoutList: true,
      call: (client) => client.setSelectedProvider(null),
    }),
  play,
  resume,
  guide,
  metadata: (visit) => query(visit, (client) => client.getMetadata(visit.body.key, visit.body.resource)),
  logout,
}

/** Later requests may leave out what this one said of the device. */
async function rememberDescription({ device, body }: Visit): Promise<void> {
  const held = device.read()
  const { flow = held.flow, deviceInfo = held.deviceInfo } = body
  if (flow === held.flow && isDeepStrictEqual(deviceInfo, held.deviceInfo)) return
  await device.commit((record) => ({ ...record, flow, deviceInfo }))
}

export async function operate<Name extends RouteName>(name: Name, visit: Visit<BodyOf<Name>>): Promise<Answer> {
  const { clock } = visit.scope.settings
  await rememberDescription(visit)
  const answer = await OPERATIONS[name](visit)
  return byDeviceClock({ now: clock.now(), ...answer }, visit)
}
