import { SECOND } from '../history.ts'
import { followDoubt, followPasses, isPassPlay } from './doubt.ts'
import { disownsSignIn, isCancel, isNotIntegrated, perClient, refusesCode, runningApps } from './helpers.ts'

const POLL_INTERVAL_MS = 3 * SECOND
const CHECKS_AFTER_A_RETURN = 5

/** What each request asks about. Plays, guides and credentials have rules of their own. */
const TOPICS = {
  profileForCode: 'profile',
  profile: 'profile',
  profiles: 'profile',
  configuration: 'providers',
  sessions: 'session',
  session: 'page',
}
const LOGIN_CALLS = ['getAuthentication', 'getAuthorization', 'setSelectedProvider']

/** Follows which logins a client may take for open. One counts as closed only once that is surely stored. */
function followOpenLogins(world) {
  const logins = []
  /** What each client showed last, short of being busy. */
  const screens = new Map()
  /** A passive sign-in asks for all profiles too, and its answer closes no login. */
  const signingInPassively = new Set()
  let closings = []
  const close = (client, fits) => closings.push({ client, closed: logins.filter(fits) })

  world.on('heard', ({ client, name, values: [status] }) => {
    if (status.errorId === 'N001') signingInPassively.add(client)
    if (name === 'setRequestorComplete') signingInPassively.delete(client)
  })
  world.on('answer', ({ client, request: { endpoint, requestor, seq }, json }) => {
    if (/^(sessions|partnerSession)$/.test(endpoint) && json?.code && !json.action) {
      const expiresAt = world.deviceNow() + (json.notAfter - json.notBefore || 0)
      logins.push({ client, requestor, code: json.code, seq: world.seq, expiresAt, closedAt: Infinity })
    }
    const isAnswer = endpoint === 'profiles' && json?.profiles && !Object.keys(json.profiles).length
    const isItsOwn = (login) => login.requestor === requestor && login.client.statement === client.statement
    if (isAnswer && !signingInPassively.has(client)) close(client, (login) => isItsOwn(login) && login.expiredAt < seq)
  })
  world.on('stepEnded', () => {
    for (const login of logins) if (login.expiresAt <= world.deviceNow()) login.expiredAt ??= world.seq
  })
  world.on('settled', ({ client, call }) => {
    if (call.method === 'logout' && !call.error) close(client, (login) => login.seq < call.seq)
  })
  world.on('shown', ({ client, snapshot: { status, url, profile, error }, before }) => {
    if (status !== 'signingIn') screens.set(client, url)
    const isOwn = (login) => login.client === client && login.requestor === client.requestor
    const isConfirmed = (login) =>
      client.requests.some(({ subject, answer }) => subject === login.code && answer?.profiles.length)
    if (error?.code === 'provider_not_selected' && error !== before.error) close(client, isOwn)
    else if (profile && !error) close(client, (login) => isOwn(login) && isConfirmed(login))
  })
  world.on('stepEnded', () => {
    closings = closings.filter(({ client }) => client.isRunning && !client.process.isVolatile)
    for (const { client, closed } of closings.filter(({ client }) => client.isIdle()))
      for (const login of closed)
        if (login.closedAt > world.seq) Object.assign(login, { closedAt: world.seq, closedBy: client })
    closings = closings.filter(({ client }) => !client.isIdle())
  })

  /** Those that were open at some time since this event, or that another app closed behind the client's screen. */
  return (client, seq, requestor = client.requestor) =>
    logins.filter(
      (login) =>
        login.requestor === requestor &&
        (login.closedAt > seq ||
          client.process.isVolatile ||
          (login.closedBy !== client && screens.get(client)?.includes(login.code))),
    )
}

/**
 * With no cause there is no request, and a cause pays for a fixed number. A call or an answer is a cause until the
 * client has nothing left to do.
 */
export function askingIsBounded(world) {
  const openLogins = followOpenLogins(world)
  const notesOf = perClient(() => ({ causes: [], paid: new Set(), expiries: new Set(), hasHadReturn: false }))
  const allow = (client, topic, left, applies = () => true) => notesOf(client).causes.push({ topic, left, applies })
  const listed = new Set()
  const signedIn = new Set()
  const { hasClockBeenWrong, isInDoubt } = followDoubt(world)
  const isPassUnread = followPasses(world)

  world.on('providersEvicted', () => listed.clear())
  world.on('settled', ({ client, call: { method, args, error } }) => {
    if (method === 'setRequestor' && !error && !client.process.isVolatile) listed.add(args[0])
  })
  // A page that any app opens can return to any other.
  world.on('heard', ({ name }) => {
    if (name === 'navigateToUrl') for (const app of runningApps(world)) notesOf(app).hasHadReturn = false
  })

  function allowLogin(client, isOpen) {
    allow(client, 'providers', 1)
    allow(client, 'session', 1)
    // A session is taken over only if the service still has it.
    allow(client, 'profile', 1, isOpen)
    allow(client, 'page', 1, isOpen)
  }

  world.on('called', ({ client, call }) => {
    const { method, args, seq } = call
    const isOpen = (request?) => openLogins(client, seq, request?.requestor).length > 0
    if (hasClockBeenWrong() || isInDoubt(client.snapshot.profile))
      allow(client, 'profile', 1, ({ endpoint }) => endpoint === 'profile')
    if (method === 'refreshProfile') allow(client, 'profile', 1)
    if (LOGIN_CALLS.includes(method) && !isCancel(call)) allowLogin(client, isOpen)
    if (method === 'handleExternalURL' && args[0].startsWith('adobepass:')) {
      allow(client, 'profile', notesOf(client).hasHadReturn ? 1 : CHECKS_AFTER_A_RETURN, isOpen)
      notesOf(client).hasHadReturn ||= isOpen() && call.startedIdle
    }
    if (method !== 'setRequestor') return
    const { identity, legacy } = client.setup
    const wasListed = listed.has(args[0])
    allow(client, 'providers', 1, () => !wasListed || !listed.has(args[0]) || client.process.isVolatile)
    allow(client, 'profile', 1, isOpen)
    allow(client, 'profile', 1, (request) => isPassUnread(client, request))
    const mayBePassive = () => identity || legacy || [...signedIn].some((requestor) => requestor !== args[0])
    allow(client, 'profile', 1, ({ endpoint }) => endpoint === 'profiles' && mayBePassive())
  })

  world.on('answer', (answer) => {
    const { client, request, json, errors, profiles } = answer
    const { endpoint, requestor } = request
    if (client.isPhone) return
    if (profiles.length) signedIn.add(requestor)
    // The phone may have chosen from a newer list.
    if (profiles.length && endpoint !== 'profile') allow(client, 'providers', 1)
    if (errors.some(isNotIntegrated)) allow(client, 'providers', 1)
    // A login whose provider has gone begins again, maybe with one that another app has used since.
    const isUnlisted = () => !world.sandbox.providers(requestor).includes(request.chosen)
    const hasGone = endpoint === 'sessions' && errors.some(isNotIntegrated) && isUnlisted()
    // So does a play whose sign-in the service no longer honours.
    if (hasGone || (endpoint === 'authorize' && errors.some(disownsSignIn)))
      allowLogin(client, () => openLogins(client, request.seq).length > 0)
    // A code on screen is of no use to a new registration, whichever app made that.
    if (endpoint === 'register' && json?.client_id)
      for (const app of runningApps(world)) if (app.snapshot?.code) notesOf(app).isCodeDisowned = true
    if (refusesCode(answer) || json?.actionName === 'authorize') allow(client, 'profile', 1)
    if (isPassPlay(endpoint, json)) allow(client, 'profile', 1, (request) => isPassUnread(client, request))
  })
  // A logout that gets no proper answer may bar a login only while the service holds the profile.
  world.on('request', ({ client, request }) => request.endpoint === 'logout' && allow(client, 'profile', 1))

  function isPoll(client, request) {
    if (request.endpoint !== 'profileForCode' || client.api.getSnapshot().code !== request.subject) return false
    const { lastPoll } = notesOf(client)
    if (lastPoll?.subject === request.subject && request.sentAt - lastPoll.sentAt < POLL_INTERVAL_MS) return false
    notesOf(client).lastPoll = request
    return true
  }
  function isAtExpiry(client) {
    const { expiries } = notesOf(client)
    const isDue = (login) => !expiries.has(login) && (login.expiresAt <= world.deviceNow() || hasClockBeenWrong())
    const expired = openLogins(client, world.seq).find(isDue)
    return expired && expiries.add(expired)
  }
  /** A sign-in that a doubtful clock, or the late start of a pass, calls expired is asked about once. */
  function isAtDoubtfulExpiry(client, { endpoint }) {
    const { expiries } = notesOf(client)
    const { profile } = client.snapshot
    return (
      endpoint === 'profile' &&
      isInDoubt(profile) &&
      !expiries.has(profile.expiresAt) &&
      expiries.add(profile.expiresAt)
    )
  }

  world.on('request', ({ client, request }) => {
    const topic = TOPICS[request.endpoint]
    const { causes, paid } = notesOf(client)
    const apiCall = request.headers['ap-visitor-identifier']
    if (client.isPhone || !topic || paid.has(apiCall)) return
    paid.add(apiCall)
    if (topic === 'session' && notesOf(client).isCodeDisowned) return void (notesOf(client).isCodeDisowned = false)
    const hasCause =
      isPoll(client, request) ||
      causes.some((cause) => cause.topic === topic && cause.left > 0 && cause.applies(request) && cause.left--) ||
      (topic === 'profile' && (isAtDoubtfulExpiry(client, request) || isAtExpiry(client)))
    world.demand(hasCause, `It asked for ${request.endpoint} with no cause.`, client)
  })
  world.on('stepEnded', () => {
    for (const app of runningApps(world)) if (app.isIdle()) notesOf(app).causes = []
  })
}
