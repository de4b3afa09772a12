import { SECOND } from '../../simulation/history.ts'
import { INVARIANTS } from '../../simulation/invariants/index.ts'
import { HOME } from './world.ts'

const BURST = 10

/** The client's rules that have no meaning here, each with the reason. */
const LEFT_OUT = {
  storedFormat: 'The first release had no gateway.',
}

const hasRefusedLogout = ({ clients }) =>
  clients.some(({ calls }) => calls.some(({ method, error }) => method === 'logout' && error?.action === 'retry'))

/** A rule's demands that the gateway need not meet, for as long as the condition holds. */
const WAIVERS = [
  // The gateway's clock decides.
  [/^It is signed in past the expiry/, (world) => world.skewMs !== (world.setup.skewMs ?? 0)],
  // An instance finishes a request whose caller has gone.
  [/^It sent a request after stop/, () => true],
  // An app that sends its request again is cause enough.
  [/with no cause|too often/, (world) => world.hasFailedRequest],
  // The store may have lost the access token or the pause that came with an answer.
  [/access token that it did not need|just after a 429/, (world) => world.hasFailedRequest],
  // Any request fetches a list that has expired from the store.
  [/configuration with no cause/, (_, client) => client.lacksSharedList],
  // A poll that left while the code showed is served, whatever the app has done since.
  [
    /profileForCode with no cause/,
    (_, client) => client.pollsUnderWay > 0 && client.snapshot.status !== 'awaitingSecondScreen',
  ],
  // An app that cannot reach the store cannot hear of another tab's logout.
  [/^It is signed in after a logout/, (_, client) => client.isCutOff],
  // A logout that the store refused has failed, and the service is owed nothing.
  [/before the service had heard of a logout/, hasRefusedLogout],
  // Credentials that the store never took have signed nobody in.
  [/^It registered again/, (world) => !world.storage.records.some(({ clientId }) => clientId)],
]

export const waiverFor = (world) => (_, text, client) =>
  WAIVERS.find(([demand, holds]) => demand.test(text) && holds(world, client))?.[0].source

/** What an answer says is so in the store by the time it leaves. */
function answersAreStored(world) {
  const storedCodes = new Set()
  let lastLogoutAt = 0
  let logouts = 0

  world.on('stored', ({ records }) => {
    for (const { code } of records) storedCodes.add(code)
    const count = records.find(({ kind }) => kind === 'logout')?.count ?? 0
    if (count > logouts) [logouts, lastLogoutAt] = [count, world.seq]
  })
  world.on('answered', ({ client, route, sentAt, status, body }) => {
    const { snapshot } = JSON.parse(body)
    world.demand(status !== 500, 'The gateway failed.', client)
    world.demand(!snapshot?.code || storedCodes.has(snapshot.code), 'It showed a code that was never stored.', client)
    if (route === 'logout' && status === 200)
      world.demand(lastLogoutAt > sentAt, 'It acknowledged a logout that was not stored.', client)
  })
}

/** A token that the service was asked for before a logout answered does not leave after it. */
function noTokenAfterLogout(world) {
  const askedAt = new Map()
  let logoutAnsweredAt = 0

  world.on('answer', ({ request, json }) => askedAt.set(json?.decisions?.[0]?.token?.serializedToken, request.seq))
  world.on('answered', ({ client, route, status, body }) => {
    if (route === 'logout' && status === 200) logoutAnsweredAt = world.seq
    const token = JSON.parse(body).result?.mediaToken
    world.demand(!token || askedAt.get(token) > logoutAnsweredAt, 'A token left after a logout had answered.', client)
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

export const RULES = [
  ...INVARIANTS.filter(({ name }) => !(name in LEFT_OUT)),
  answersAreStored,
  noTokenAfterLogout,
  pacingByAddress,
  credentialsStay,
]
