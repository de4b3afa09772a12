import { asksToRegister, runningApps } from './helpers.ts'
import { isPlay } from './media-tokens.ts'

/** Follows the logouts: which is in storage, and which is the latest that each app must know of. */
function followLogouts(world) {
  const logouts = new Map()
  const known = new Map()
  const followed = { stored: { count: 0 }, knownTo: (app) => known.get(app) }
  let unstored = []
  const learn = (app, logout) => logout?.seq > (known.get(app)?.seq ?? 0) && known.set(app, logout)

  world.on('called', ({ client, call }) => {
    if (call.method !== 'logout') return
    logouts.set(call, { process: client.process, seq: call.seq })
    unstored.push(logouts.get(call))
  })
  world.on('stored', ({ process, records }) => {
    if (!records) return
    const count = records.find(({ kind }) => kind === 'logout')?.count ?? 0
    const added = count - followed.stored.count
    if (added < 0) world.demand(false, 'The record of a logout was lost.')
    if (added <= 0) return
    // Storage does not say whose logout it holds. The earliest that it can be asks the least of the apps.
    const own = unstored.filter((logout) => logout.process === process).slice(0, added)
    unstored = unstored.filter((logout) => !own.includes(logout))
    followed.stored = { ...own[0], count, storedAt: world.seq }
  })
  world.on('settled', ({ client, call }) => {
    if (call.error) return
    if (call.method === 'logout') learn(client, logouts.get(call))
    const hasReread = call.method === 'setRequestor' && call.seq > followed.stored.storedAt && call.isAlone
    if (hasReread && !client.process.isVolatile) learn(client, followed.stored)
  })
  world.on('stepEnded', () => {
    const isFollowed = world.setup.storage?.watch && world.storage.isIdle()
    for (const app of runningApps(world)) {
      if (!app.process.isVolatile && (isFollowed || app.launchedAt >= followed.stored.storedAt))
        learn(app, followed.stored)
    }
  })
  return followed
}

/** Nothing after a logout signs the viewer in, short of a new login. */
export function logoutIsFinal(world) {
  const logouts = followLogouts(world)
  const sessions = []
  const grants = []
  /** When the viewer last logged in on a provider's page, for each instant of the service's clock. */
  const loginsAt = new Map()

  world.on('viewerLoggedIn', () => loginsAt.set(world.time.now(), world.seq))
  world.on('answer', ({ client, request: { endpoint, subject, seq }, json, profiles }) => {
    if (endpoint === 'sessions' || endpoint === 'partnerSession') sessions.push({ client, seq, code: json?.code })
    const session = sessions.findLast((made) =>
      endpoint === 'profileForCode' ? made.code === subject : made.client === client,
    )
    for (const { providerId, notBefore } of profiles) {
      // A passive sign-in has no session: it may take a profile that the viewer has made since, in any app.
      grants.push({ providerId, loginSeq: endpoint === 'profiles' ? loginsAt.get(notBefore) : session?.seq })
    }
  })
  const hasLoginSince = (logout, providerId) =>
    grants.some((grant) => grant.providerId === providerId && grant.loginSeq > logout.seq)
  function check(app, providerId, what) {
    const logout = logouts.knownTo(app)
    if (logout)
      world.demand(!providerId || hasLoginSince(logout, providerId), `${what} after a logout, with no new login.`, app)
  }

  world.on('stored', ({ records = [] }) => {
    for (const { kind, providerId } of records) {
      if (kind === 'token' && logouts.stored.seq)
        world.demand(hasLoginSince(logouts.stored, providerId), 'A sign-in from before a logout is stored.')
    }
  })
  world.on('settled', ({ client, call }) => {
    if (/Authentication|refreshProfile/.test(call.method))
      check(client, call.value?.providerId, `${call.method} gave a profile`)
    if (isPlay(call) && call.value) {
      const [, providerId] = /<mvpdId>(.*?)</.exec(atob(call.value.mediaToken))
      check(client, providerId, 'It delivered a media token')
    }
  })
  world.on('stepEnded', () => {
    for (const app of runningApps(world)) check(app, app.snapshot.profile?.providerId, 'It is signed in')
  })
}

/** A sign-in that an app has ended is ended at the service too, before the app can ask for it again. */
export function logoutReachesService(world) {
  const logouts = followLogouts(world)
  let debts = []
  let hasHadDebt = false
  let isRevoked = false
  /** The providers whose profile the service has said it lacks. A scripted error says so untruly. */
  const disowned = new Set()
  const isOf = (requestor, providerId) => (held) => held.requestorId === requestor && held.providerId === providerId

  world.on('shown', ({ client, snapshot, before }) => {
    if (snapshot.status !== 'signingOut' || !before.profile) return
    const { providerId, expiresAt } = before.profile
    const isOwn = isOf(client.requestor, providerId)
    // An app that is behind the storage may show a sign-in that another app has already dropped or ended.
    const isCurrent =
      world.apps.length === 1 ||
      world.storage.records.some((held) => held.kind === 'token' && isOwn(held) && held.expiresAt === expiresAt)
    if (!isCurrent || disowned.has(providerId) || !world.sandbox.profiles().some(isOwn)) return
    hasHadDebt = true
    const [count, at] = [logouts.stored.count, world.time.now()]
    debts.push({ requestorId: client.requestor, providerId, expiresAt, debtor: client, count, at })
  })
  world.on('clockMoved', () => (debts = debts.filter(({ expiresAt }) => world.deviceNow() < expiresAt)))
  world.on('answer', ({ request: { endpoint, subject }, errors }) => {
    if (endpoint !== 'logout' && errors.some(({ action }) => action === 'authentication')) disowned.add(subject)
  })
  // The profiles of a registration that the service has given up are out of every app's reach.
  world.on('answer', (answer) => (isRevoked ||= asksToRegister(answer)))

  world.on('arrived', ({ request: { endpoint, requestor, subject }, status }) => {
    const isHeard = endpoint === 'logout' && [200, 400, 403].includes(status)
    if (isHeard) debts = debts.filter((debt) => !isOf(requestor, subject)(debt))
  })
  // The service has said that nothing is left to end. A pass or degraded access needs no password anyway.
  world.on('answer', ({ request: { endpoint, requestor, subject }, json, errors, profiles }) => {
    // A profile that another app has shared since is not the one that was ended.
    const isAnother = (debt) => (profile) =>
      ['temporary', 'degraded'].includes(profile.type) || (profile.type.endsWith('SSO') && profile.notBefore > debt.at)
    const isGone = (debt) =>
      json?.profiles ? profiles.every(isAnother(debt)) : errors.some(({ action }) => action === 'authentication')
    if (endpoint === 'profile') debts = debts.filter((debt) => !(isOf(requestor, subject)(debt) && isGone(debt)))
  })

  function demandNoDebt(client, requestor, chosen, what) {
    const { count, storedAt, process } = logouts.stored
    const knowsOf = ({ debtor, ...debt }) =>
      client === debtor ||
      (count > debt.count &&
        process === debtor.process &&
        client.statement === debtor.statement &&
        client.launchedAt > storedAt &&
        !client.process.isVolatile)
    const isOwed = (debt) =>
      isOf(requestor, chosen ?? debt.providerId)(debt) && world.deviceNow() < debt.expiresAt && knowsOf(debt)
    if (hasHadDebt && !isRevoked)
      world.demand(!debts.some(isOwed), `It ${what} before the service had heard of a logout.`, client)
  }
  world.on('request', ({ client, request: { endpoint, requestor, chosen } }) => {
    if (endpoint === 'sessions' || endpoint === 'partnerSession')
      demandNoDebt(client, requestor, chosen, `asked for ${endpoint}`)
  })
  // An open login with another provider may ask for all profiles too, so the wire does not show a passive sign-in.
  world.on('heard', ({ client, values: [status] }) => {
    if (status.errorId === 'N001') demandNoDebt(client, client.requestor, null, 'tried passive sign-in')
  })
}

/** However late it is sent, a logout does not end a login that began after it. */
export function logoutSparesNewerLogins(world) {
  const logouts = followLogouts(world)
  const sessions = new Map()
  const logins = []

  world.on('answer', ({ client, request: { endpoint, requestor, subject, seq }, json, profiles }) => {
    if (endpoint === 'sessions' && json?.code) sessions.set(json.code, seq)
    if (endpoint !== 'profileForCode') return
    for (const { providerId } of profiles)
      logins.push({ statement: client.statement, requestor, providerId, seq: sessions.get(subject) })
  })
  world.on('arrived', ({ client, request: { endpoint, requestor, subject, seq }, status }) => {
    if (endpoint !== 'logout' || status !== 200 || world.clients.some(({ process }) => process.isVolatile)) return
    const isNewer = (login) =>
      login.statement === client.statement &&
      login.requestor === requestor &&
      login.providerId === subject &&
      login.seq > logouts.stored.storedAt &&
      // A request cannot be called back, so one that the login has overtaken is no fault of the client.
      login.seq < seq
    world.demand(!logins.some(isNewer), 'Its logout ended a newer login at the service.', client)
  })
}
