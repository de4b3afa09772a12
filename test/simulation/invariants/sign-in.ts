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

/** Tells whether a profile's expiry is that of the service's, by any setting that the device's clock has had. */
function followExpiries(world) {
  const skews = [world.skewMs]
  world.on('clockSet', () => skews.push(world.skewMs))
  return ({ notAfter }, { expiresAt }) =>
    skews.some((skew) => Math.abs(notAfter + skew - expiresAt) <= MEASURING_ERROR_MS)
}

const isReplacedBy = (later, held) =>
  held.requestor === later.requestor &&
  held.client.statement === later.client.statement &&
  held.providerId !== later.providerId &&
  held.rank <= later.rank

/** An outage or a bad answer never signs out, and neither does a restart. */
export function signInLasts(world) {
  const hasCause = followCauses(world)
  const fits = followExpiries(world)
  const grants = []
  const lastShown = new Map()
  let signIns = []
  let hasClockBeenSet = false

  world.on('answer', ({ request: { requestor, seq }, profiles }) => {
    for (const { providerId, notAfter } of profiles) {
      grants.push({ requestor, providerId, notAfter, seq })
      // The new profile replaces the old one, and may end sooner.
      for (const held of signIns) {
        if (held.providerId === providerId && (hasClockBeenSet || notAfter < held.notAfter)) held.expiresAt = 0
      }
    }
  })
  world.on('clockSet', () => (hasClockBeenSet = true))
  world.on('clockMoved', () => (signIns = signIns.filter(({ expiresAt }) => world.deviceNow() < expiresAt)))

  world.on('shown', ({ client, snapshot: { profile }, before }) => {
    if (!profile) return
    const { providerId, expiresAt } = profile
    const given = grants.filter((grant) => grant.providerId === providerId)
    world.demand(given.length, 'It is signed in with a profile that the service never gave.', client)
    if (!given.length) return
    const { seq: grantSeq, notAfter } = given.find((grant) => fits(grant, profile)) ?? given[0]
    // A refreshed profile is still the sign-in that it was.
    const seq = before.profile?.providerId === providerId ? (lastShown.get(client)?.seq ?? grantSeq) : grantSeq
    const shown = { client, requestor: client.requestor, providerId, rank: rankOf(profile) }
    signIns = signIns.filter((held) => !isReplacedBy(shown, held))
    signIns.push({ ...shown, expiresAt, notAfter, seq, shownAt: world.seq })
    lastShown.set(client, signIns.at(-1))
  })

  const mustKnow = (app, { client, shownAt }) =>
    client === app ||
    (app.launchedAt > shownAt &&
      client.statement === app.statement &&
      !client.process.isVolatile &&
      !app.process.isVolatile)
  function checkSignedOut(app) {
    if (!signIns.length) return
    const isLost = (held) =>
      held.requestor === app.requestor &&
      world.deviceNow() < held.expiresAt &&
      world.time.now() < held.notAfter &&
      mustKnow(app, held) &&
      !hasCause(app, held)
    world.demand(!signIns.some(isLost), 'It is signed out, and nothing has ended the sign-in.', app)
  }
  world.on('shown', ({ client, snapshot }) => snapshot.status === 'signedOut' && checkSignedOut(client))
}

/** A profile ends when the service says, by the device's clock, and the app is signed out then. */
export function expiryIsOnTime(world) {
  const fits = followExpiries(world)
  const { isInDoubt, isUnverified } = followDoubt(world)
  const grants = []
  const shownAt = new Map()
  let movedAt = 0

  world.on('answer', ({ profiles }) => grants.push(...profiles))
  world.on('clockMoved', () => (movedAt = world.seq))
  world.on('shown', ({ client, snapshot: { profile }, before }) => {
    if (!profile || profile.expiresAt === before.profile?.expiresAt) return
    shownAt.set(client, world.seq)
    const isTheServices = grants.some((grant) => grant.providerId === profile.providerId && fits(grant, profile))
    world.demand(isTheServices, "A profile's expiry is not the service's, by the device's clock.", client)
  })
  world.on('stepEnded', () => {
    for (const app of runningApps(world)) {
      const { profile } = app.snapshot
      if (!(profile?.expiresAt <= world.deviceNow())) continue
      const since = Math.max(movedAt, shownAt.get(app))
      const wasCalled = app.calls.some(
        ({ seq, at, state }) => seq > since && at >= profile.expiresAt && state !== 'pending',
      )
      // A question may wait in vain for a frozen tab's lock.
      const hasAsked = wasCalled && app.isIdle() && !(isInDoubt(profile) && world.storage.hasHadFrozenTab)
      const isTimerLate = movedAt > (isInDoubt(profile) ? 0 : shownAt.get(app)) && !hasAsked
      const waiver = isTimerLate && 'A timer stands still in a sleep, so the next call notices the expiry.'
      world.demand(isUnverified(app, profile), 'It is signed in past the expiry.', app, waiver)
    }
  })
}

/** Where the storage can be watched, the apps of one requestor follow each other's logins and logouts. */
export function appsFollowEachOther(world) {
  let setAt = 0
  // One that has yet to notice that its clock has moved is for `expiryIsOnTime` to judge.
  const isAtRest = ({ snapshot: { status, profile }, process, calls }) =>
    ['signedIn', 'signedOut'].includes(status) &&
    !process.isVolatile &&
    !(profile?.expiresAt <= world.deviceNow()) &&
    calls.some(({ seq, state }) => seq > setAt && state === 'resolved')

  world.on('clockSet', () => (setAt = world.seq))
  world.on('stepEnded', () => {
    if (!world.setup.storage?.watch || !world.storage.isIdle()) return
    // A write may still be waiting for a frozen tab's lock.
    if (world.storage.hasHadFrozenTab && !runningApps(world).every((app) => app.isIdle())) return
    const apps = runningApps(world).filter((app) => isAtRest(app) && !app.hasOtherDeviceId)
    for (const app of apps) {
      const twin = apps.find(({ requestor, statement }) => requestor === app.requestor && statement === app.statement)
      if (twin === app) continue
      const isSame = twin.snapshot.provider?.id === app.snapshot.provider?.id
      world.demand(isSame, 'Its sign-in differs from that of its twin.', app)
    }
  })
}
