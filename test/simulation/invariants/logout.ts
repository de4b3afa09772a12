import { runningApps } from './helpers.ts'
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
    world.demand(added >= 0, 'The record of a logout was lost.')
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
    !logout?.seq || grants.some((grant) => grant.providerId === providerId && grant.loginSeq > logout.seq)
  const check = (app, providerId, what) =>
    world.demand(
      !providerId || hasLoginSince(logouts.knownTo(app), providerId),
      `${what} after a logout, with no new login.`,
      app,
    )

  world.on('stored', ({ records = [] }) => {
    for (const { kind, providerId } of records) {
      world.demand(
        kind !== 'token' || hasLoginSince(logouts.stored, providerId),
        'A sign-in from before a logout is stored.',
      )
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
  const owed = new Map()
  const forgive = (requestor, providerId) => owed.get(requestor)?.providerId === providerId && owed.delete(requestor)

  world.on('shown', ({ client, snapshot, before }) => {
    if (snapshot.status !== 'signingOut' || !before.profile || world.apps.length > 1) return
    owed.set(client.requestor, { ...before.profile, client })
  })
  world.on('request', ({ client, request: { endpoint, requestor, subject, serviceStatus } }) => {
    if (endpoint === 'logout' && [200, 400, 403].includes(serviceStatus)) forgive(requestor, subject)
    if (!owed.has(requestor) || !['sessions', 'partnerSession', 'profiles'].includes(endpoint)) return
    const { client: ender } = owed.get(requestor)
    const mayBeLost = ender.process.isVolatile || !ender.process.alive || client.process.isVolatile
    world.demand(mayBeLost, `It asked for ${endpoint} before the service had heard of its logout.`, client)
  })
}
