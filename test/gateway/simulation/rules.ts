import { SECOND } from '../../simulation/history.ts'
import { isCancel } from '../../simulation/invariants/helpers.ts'
import { INVARIANTS } from '../../simulation/invariants/index.ts'
import { HOME } from '../../support/remote.ts'

const BURST = 10

/** The client's rules that have no meaning here, each with the reason. */
const LEFT_OUT = {
  storedFormat: 'The first release had no gateway.',
}

/** What an answer says is so in the store by the time it leaves. */
function answersAreStored(world) {
  const storedCodes = new Set()
  /** When each logout was first sent. One that is sent again is stored once. */
  const firstSentAt = new Map()
  let lastLogoutAt = 0
  let logouts = 0

  world.on('stored', ({ records }) => {
    if (!records) return
    for (const { code } of records) storedCodes.add(code)
    const count = records.find(({ kind }) => kind === 'logout')?.count ?? 0
    if (count > logouts) [logouts, lastLogoutAt] = [count, world.seq]
  })
  world.on('sent', ({ exchange: { route, asked, sentAt } }) => {
    if (route === 'logout' && !firstSentAt.has(asked.idempotencyKey)) firstSentAt.set(asked.idempotencyKey, sentAt)
  })
  world.on('answered', ({ client, route, status, json: { snapshot }, asked }) => {
    world.demand(status !== 500, 'The gateway failed.', client)
    world.demand(!snapshot?.code || storedCodes.has(snapshot.code), 'It showed a code that was never stored.', client)
    if (route !== 'logout') return
    if (status < 300)
      world.demand(
        lastLogoutAt > firstSentAt.get(asked.idempotencyKey),
        'It acknowledged a logout that was not stored.',
        client,
      )
  })
}

/** A token that the service was asked for before a logout answered does not leave after it. */
function noTokenAfterLogout(world) {
  const askedAt = new Map()
  const answered = new Set()
  let logoutAnsweredAt = 0

  world.on('answer', ({ request, json }) => askedAt.set(json?.decisions?.[0]?.token?.serializedToken, request.seq))
  world.on('answered', ({ client, route, status, body, asked }) => {
    if (route === 'logout' && status < 300 && !answered.has(asked.idempotencyKey)) {
      answered.add(asked.idempotencyKey)
      logoutAnsweredAt = world.seq
    }
    const token = JSON.parse(body).result?.mediaToken
    if (token) world.demand(askedAt.get(token) > logoutAnsweredAt, 'A token left after a logout had answered.', client)
  })
}

/** All apps of the home together keep to the service's limit, and each request names the home. */
function pacingByAddress(world) {
  let [credit, at] = [BURST * SECOND, 0]
  let bookedBeforeSleep = 0
  // The instances' timers sleep with the device's, as a real server's do not. Turns that were booked then come late.
  world.on('clockMoved', () => (bookedBeforeSleep = world.apps.filter((app) => app.isRunning && !app.isIdle()).length))
  world.on('request', ({ client, request }) => {
    if (client.isPhone) return
    world.demand(request.headers['x-forwarded-for'] === HOME.ip, 'A request named no address.', client)
    if (bookedBeforeSleep-- > 0) return
    credit = Math.min(credit + world.time.now() - at, BURST * SECOND) - SECOND
    at = world.time.now()
    world.demand(credit >= 0, 'The instances sent more than the service allows one address.', client)
  })
}

/** No credential of the service's reaches a device or a log. */
function credentialsStay(world) {
  const credentials = [world.sandbox.softwareStatement]
  const check = (client, text) =>
    world.demand(!credentials.some((secret) => text.includes(secret)), 'A credential left the gateway.', client)
  world.on('answer', ({ json }) => credentials.push(...[json?.client_secret, json?.access_token].filter(Boolean)))
  world.on('answered', ({ client, body }) => check(client, body))
  world.on('logged', ({ client, entry }) => check(client, JSON.stringify(entry)))
}

/** After a lost answer, the same request has the same outcome, if nothing else has happened meanwhile. */
function askingAgainIsSafe(world) {
  const outcomeOf = ({ result, error, snapshot }) =>
    JSON.stringify([
      error?.code,
      typeof result === 'boolean' ? result : !!result,
      snapshot?.status,
      snapshot?.url,
      snapshot?.code,
    ])
  let lost

  for (const name of ['called', 'viewerLoggedIn', 'clockMoved', 'aborted']) world.on(name, () => (lost = undefined))
  world.on('stepBegan', ({ step }) => step && !['wait', 'tick'].includes(step[0]) && (lost = undefined))
  // The service may well answer otherwise the second time.
  world.on('answer', ({ status, errors }) => (status >= 300 || errors.length) && (lost = undefined))
  world.on('unanswered', ({ client, exchange }) => exchange.answer?.status < 300 && (lost = { ...exchange, client }))
  world.on('answered', ({ client, exchange: { asked, answer } }) => {
    const isRepeat =
      asked.idempotencyKey && asked.idempotencyKey === lost?.asked.idempotencyKey && client === lost.client
    // A login that was still being checked may have got further since.
    if (isRepeat && answer.status < 300 && lost.answer.json.snapshot?.status !== 'signingIn') {
      const [first, again] = [lost.answer.json, answer.json].map(outcomeOf)
      world.demand(first === again, `Asked again, it answered ${again} and not ${first}.`, client)
    }
    lost = undefined
  })
}

/** A gateway that is wrong for a while costs nobody their sign-in. */
function mendingHeals(world) {
  let before
  world.on('deployed', () => (before = world.apps.map(({ snapshot, requestor }) => ({ ...snapshot, requestor }))))
  world.on('mended', () => {
    for (const app of world.apps.filter(({ isRunning }) => isRunning)) {
      const { profile, requestor } = before[app.index]
      const isHeld = world.storage.records.some((held) => held.kind === 'token' && held.requestorId === requestor)
      if (
        !isHeld ||
        !(world.deviceNow() < profile?.expiresAt) ||
        profile.type === 'temporary' ||
        app.snapshot.reason === 'expired'
      )
        continue
      world.demand(!['signedOut', 'failed'].includes(app.snapshot.status), 'A mended gateway left it signed out.', app)
    }
  })
}

/** The device itself sends nothing after `stop()`, and no play that nobody waits for. */
function deviceSendsOnlyWhatIsWanted(world) {
  world.on('sent', ({ client, exchange: { route, asked } }) => {
    // What the viewer has ended still goes out, from an app that stops in the same moment.
    const isOwed =
      route === 'logout' ||
      route === 'cancel' ||
      (route === 'devices' && client.calls.some((call) => call.method === 'logout' || isCancel(call)))
    world.demand(client.isRunning || isOwed, 'The device sent a request after stop().', client)
    if (route !== 'play') return
    const isWanted = client.calls.some(({ args, state }) => args[0] === asked.resource && state === 'pending')
    world.demand(isWanted, 'The device sent a play that nobody waits for.', client)
  })
}

export const RULES = [
  ...INVARIANTS.filter(({ name }) => !(name in LEFT_OUT)),
  answersAreStored,
  noTokenAfterLogout,
  pacingByAddress,
  credentialsStay,
  askingAgainIsSafe,
  mendingHeals,
  deviceSendsOnlyWhatIsWanted,
]
