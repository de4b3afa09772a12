import { SECOND } from '../history.ts'
import { followDoubt } from './doubt.ts'
import { asksToRegister, disownsSignIn, rankOf, runningApps } from './helpers.ts'

/** How far an expiry may be off, since the client measures the service's clock across one request. */
const MEASURING_ERROR_MS = 15 * SECOND

/** Follows all that may rightly end a sign-in. `since` tells whether any of it has happened to a profile. */
function followCauses(world) {
  const causes = []
  const deviceIds = new Set()
  const note = (cause = {}) => causes.push({ seq: world.seq, ...cause })
  let logoutCount = 0

  world.on('request', ({ client, request: { headers } }) => {
    if (!client.isPhone && headers['ap-device-identifier']) deviceIds.add(headers['ap-device-identifier'])
  })
  world.on('answer', ({ client, request: { endpoint, requestor, subject }, json, errors, profiles }) => {
    if (client.isPhone) return
    const isDisowned = errors.some(disownsSignIn)
    if (isDisowned || (endpoint === 'profile' && json?.profiles && !profiles.length))
      note({ requestor, providerId: subject })
    if (asksToRegister({ json, errors }) || (endpoint === 'register' && json?.client_id))
      note({ seq: endpoint === 'register' && client.process.isVolatile ? Infinity : world.seq })
    const listed = endpoint === 'configuration' && json?.requestor?.mvpds?.map(({ id }) => id)
    if (listed) note({ requestor, listed, seq: Infinity })
  })
  world.on('stored', ({ records }) => {
    const count = records?.find(({ kind }) => kind === 'logout')?.count
    if (count > logoutCount) note()
    logoutCount = count ?? logoutCount
  })

  const isLoggingOut = (app, seq) =>
    world.clients.some(({ calls, process }) =>
      calls.some(
        (call) =>
          call.method === 'logout' &&
          (call.seq > seq || call.state === 'pending' || process.isVolatile || app.process.isVolatile),
      ),
    )
  return (app, { requestor, providerId, seq }) =>
    deviceIds.size > 1 ||
    world.clients.some(({ hasOtherDeviceId }) => hasOtherDeviceId) ||
    isLoggingOut(app, seq) ||
    causes.some(
      (cause) =>
        cause.seq > seq &&
        (cause.requestor ?? requestor) === requestor &&
        (cause.providerId ?? providerId) === providerId &&
        !cause.listed?.includes(providerId),
    )
}

const isReplacedBy = (later, held) =>
  held.requestor === later.requestor &&
  held.client.statement === later.client.statement &&
  held.providerId !== later.providerId &&
  held.rank <= later.rank

/** An outage or a bad answer never signs out, and neither does a restart. Expiry does, and on time. */
export function signInLasts(world) {
  const hasCause = followCauses(world)
  const { isUnverified } = followDoubt(world)
  const grants = []
  let signIns = []
  let hasClockMoved = false

  world.on('answer', ({ request: { requestor, seq }, profiles }) => {
    for (const { providerId, notAfter } of profiles) {
      grants.push({ requestor, providerId, notAfter, seq })
      // The new profile replaces the old one, and may end sooner.
      for (const held of signIns) {
        if (held.providerId === providerId && (hasClockMoved || notAfter < held.notAfter)) held.expiresAt = 0
      }
    }
  })
  world.on('clockMoved', () => {
    hasClockMoved = true
    signIns = signIns.filter(({ expiresAt }) => world.deviceNow() < expiresAt)
  })

  world.on('shown', ({ client, snapshot: { profile }, before }) => {
    if (!profile) return
    const { providerId, expiresAt } = profile
    const given = grants.filter((grant) => grant.providerId === providerId)
    const fitting = given.find(({ notAfter }) => Math.abs(notAfter + world.skewMs - expiresAt) <= MEASURING_ERROR_MS)
    world.demand(given.length, 'It is signed in with a profile that the service never gave.', client)
    world.demand(fitting || hasClockMoved, "A profile's expiry is not the service's, by the device's clock.", client)
    const { seq: grantSeq, notAfter } = (!hasClockMoved && fitting) || given[0]
    // A refreshed profile is still the sign-in that it was.
    const refreshed = before.profile?.providerId === providerId && signIns.findLast((held) => held.client === client)
    const seq = refreshed?.seq ?? grantSeq
    const shown = { client, requestor: client.requestor, providerId, rank: rankOf(profile) }
    signIns = signIns.filter((held) => !isReplacedBy(shown, held))
    signIns.push({ ...shown, expiresAt, notAfter, seq, shownAt: world.seq })
  })

  const mustKnow = (app, { client, shownAt }) =>
    client === app ||
    (app.launchedAt > shownAt &&
      client.statement === app.statement &&
      !client.process.isVolatile &&
      !app.process.isVolatile)
  function checkSignedOut(app) {
    const isLost = (held) =>
      held.requestor === app.requestor &&
      world.deviceNow() < held.expiresAt &&
      mustKnow(app, held) &&
      !hasCause(app, held)
    world.demand(!signIns.some(isLost), 'It is signed out, and nothing has ended the sign-in.', app)
  }
  world.on('shown', ({ client, snapshot }) => snapshot.status === 'signedOut' && checkSignedOut(client))
  world.on('stepEnded', () => {
    for (const app of runningApps(world)) {
      const { profile } = app.snapshot
      const isOverdue = profile?.expiresAt <= world.deviceNow() && !isUnverified(app, profile)
      world.demand(hasClockMoved || !isOverdue, 'It is signed in past the expiry.', app)
    }
  })
}

/** Where the storage can be watched, the apps of one requestor follow each other's logins and logouts. */
export function appsFollowEachOther(world) {
  let hasClockMoved = false
  const isAtRest = (app) => ['signedIn', 'signedOut'].includes(app.snapshot.status) && !app.process.isVolatile

  // An app notices a moved clock only at its next call.
  world.on('clockMoved', () => (hasClockMoved = true))
  world.on('stepEnded', () => {
    if (!world.setup.storage?.watch || !world.storage.isIdle() || hasClockMoved) return
    // A write may still be waiting for a frozen tab's lock.
    if (world.storage.hasHadFrozenTab && !runningApps(world).every((app) => app.isIdle())) return
    const apps = runningApps(world).filter((app) => isAtRest(app) && !app.hasOtherDeviceId)
    for (const app of apps) {
      const { snapshot } = apps.find(
        ({ requestor, statement }) => requestor === app.requestor && statement === app.statement,
      )
      world.demand(
        snapshot.provider?.id === app.snapshot.provider?.id,
        'Its sign-in differs from that of its twin.',
        app,
      )
    }
  })
}
