import { SECOND } from '../history.ts'
import { asksToRegister, isCancel, refusesCode } from './helpers.ts'

/** How long a launch or a foreground has to show the sign-in. A frozen tab's lock may take most of it. */
export const GRACE_MS = 20 * SECOND

/** Follows each login that began on this storage, and all that may rightly keep it from signing in. */
function followLogins(world) {
  const logins = new Map()
  const grants = []
  const sessionOf = (code) => world.sandbox.sessions().find((session) => session.code === code)
  const excuse = (fits) => logins.forEach((login) => fits(login) && logins.delete(login.code))
  let wasAskedToRegister = false

  world.on('answer', (answer) => {
    const { client, request, json, profiles } = answer
    const { endpoint, requestor, subject, seq } = request
    if (client.isPhone) return
    wasAskedToRegister ||= asksToRegister(answer)
    if (/^(sessions|partnerSession)$/.test(endpoint) && json?.code && sessionOf(json.code))
      logins.set(json.code, { code: json.code, client, requestor, seq })
    // Only a scripted fault refuses a code that the viewer can still use. The client has to believe it.
    if (refusesCode(answer)) excuse((login) => login.code === subject && !login.finishedAt)
    const given = json?.actionName === 'authorize' ? [json.mvpd] : endpoint === 'profile' ? [] : profiles.map(idOf)
    for (const providerId of given) grants.push({ requestor, providerId, seq: world.seq })
  })
  world.on('viewerLoggedIn', () => {
    for (const { code, loggedInAt, providerId, clientId } of world.sandbox.sessions()) {
      const login = logins.get(code)
      if (login && loggedInAt && !login.finishedAt)
        Object.assign(login, { finishedAt: world.seq, providerId, clientId })
    }
  })
  // The code may seem to have expired before the viewer uses it.
  world.on('clockSet', () => excuse((login) => !login.finishedAt))

  /** This login, or a later one, has signed in. From there on the rule is that a sign-in lasts. */
  function noteSignIn(client, providerId) {
    const isSince = (login) => (grant) =>
      grant.requestor === login.requestor && grant.providerId === providerId && grant.seq > login.seq
    excuse(
      (login) =>
        login.requestor === client.requestor && (login.providerId === providerId || grants.some(isSince(login))),
    )
  }
  world.on('shown', ({ client, snapshot: { profile } }) => profile && noteSignIn(client, profile.providerId))

  const isEndedBy = (login, client) => (call) =>
    (call.method === 'logout' || (isCancel(call) && call.requestor === login.requestor)) &&
    // An app that works from memory may store its cancel or its logout at any later time.
    (!(call.storedBy < login.seq) || client.process.isVolatile)
  const hasProfile = ({ requestor, providerId, clientId }) =>
    world.sandbox
      .profiles()
      .some((held) => held.requestorId === requestor && held.providerId === providerId && held.clientId === clientId)
  const isHeld = (login) => world.sandbox.providers(login.requestor).includes(login.providerId) && hasProfile(login)
  // A later login's profile must not pass for that of one whose own has ended.
  world.on('stepEnded', () => excuse((login) => login.finishedAt && !hasProfile(login)))
  const isWithinReach = (login, app) =>
    login.requestor === app.requestor &&
    login.client.statement === app.statement &&
    (login.client === app || !(login.client.process.isVolatile || app.process.isVolatile)) &&
    // The service files a profile under a registration and a device.
    !wasAskedToRegister &&
    !world.sandbox.registrations().some(({ revoked }) => revoked) &&
    !world.clients.some(({ hasOtherDeviceId }) => hasOtherDeviceId)

  /** The logins that were finished before this event, and that the app has yet to make a sign-in of. */
  return (app, seq) =>
    [...logins.values()].filter(
      (login) =>
        login.finishedAt < seq &&
        isWithinReach(login, app) &&
        isHeld(login) &&
        !world.clients.some((client) => client.calls.some(isEndedBy(login, client))),
    )
}

const idOf = ({ providerId }) => providerId

/** Once the viewer has finished a login, the next launch or foreground that meets no fault is signed in. */
export function finishedLoginCounts(world) {
  const unclaimed = followLogins(world)
  let chances = []
  let firstLoginAt
  world.on('viewerLoggedIn', () => (firstLoginAt ??= world.seq))
  /** A forced login that follows at once hides the sign-in, which is stored all the same. */
  const isBehindNewLogin = ({ calls }, { requestor, providerId }) =>
    calls.some(({ method, args, state }) => method === 'getAuthentication' && args[0]?.force && state === 'pending') &&
    world.storage.records.some(
      (record) => record.kind === 'token' && record.requestorId === requestor && record.providerId === providerId,
    )

  world.on('settled', ({ client, call }) => {
    if (call.method === 'setRequestor' && !call.error && call.startedIdle)
      chances.push({ app: client, call, dueAt: world.awakeMs() + GRACE_MS })
  })
  world.on('stepEnded', () => {
    chances = chances.filter(
      ({ app, call }) => app.isRunning && app.requestor === call.args[0] && world.calmSince < call.seq,
    )
    for (const { app, call } of chances.filter(({ dueAt }) => dueAt <= world.awakeMs())) {
      if (!(firstLoginAt < call.seq)) continue
      const [lost] = unclaimed(app, call.seq)
      world.demand(
        !lost || app.snapshot.profile?.providerId === lost.providerId || isBehindNewLogin(app, lost),
        `The viewer logged in with ${lost?.providerId}, and it is ${app.snapshot.status} after setRequestor.`,
        app,
      )
    }
    chances = chances.filter(({ dueAt }) => dueAt > world.awakeMs())
  })
}
