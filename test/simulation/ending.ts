import { MINUTE } from './history.ts'
import { GRACE_MS } from './invariants/finished-login.ts'
import { thereIsAWayOn } from './invariants/way-on.ts'
import { perform } from './steps/perform.ts'
import { PATIENCE_MS, runUntil, untilIdle } from './steps/time.ts'
import { seeThrough, waitsForViewer } from './steps/viewer.ts'
import { createApp, launchApp } from './world/app.ts'
import { CODE_LIFETIME_MS } from './world/world.ts'

const MAX_CANCELS = 50
const AT_REST = ['idle', 'failed', 'signedOut', 'signedIn']

const pendingCalls = (client) => client.calls.filter(({ state }) => state === 'pending')
const names = (calls) => calls.map(({ method }) => method).join(', ')

async function demandSuccess(world, app, call) {
  await runUntil(world, () => call.state !== 'pending', PATIENCE_MS)
  const outcome = call.error ? `failed with ${call.error.code}` : 'never settled'
  world.demand(call.state === 'resolved', `After the faults stopped, ${call.method} ${outcome}.`, app)
}

/** The viewer backs out of each screen that waits for an answer, and nothing else is needed. */
async function everyCallSettles(world) {
  const cancelled = new Set()
  const asks = ({ isRunning, snapshot }) => isRunning && waitsForViewer(snapshot) && !cancelled.has(snapshot)
  const isQuiet = (app) => !app.isRunning || (!pendingCalls(app).length && AT_REST.includes(app.snapshot.status))
  const isOver = () =>
    world.apps.every(isQuiet) && world.storage.isIdle() && world.phone?.snapshot.status !== 'checking'
  do {
    for (const app of world.apps.filter(asks)) {
      cancelled.add(app.snapshot)
      app.call('setSelectedProvider', null)
    }
    await runUntil(world, () => isOver() || world.apps.some(asks), PATIENCE_MS)
  } while (world.apps.some(asks) && cancelled.size < MAX_CANCELS)
  for (const app of world.apps) {
    const calls = names(pendingCalls(app))
    world.demand(
      isQuiet(app),
      `After the faults stopped, it stayed ${app.snapshot.status}, with [${calls}] pending.`,
      app,
    )
  }
  world.demand(isOver(), 'After the faults stopped, the phone or the storage stayed busy.')
}

/** A fresh launch shows the invariants what the history has left in storage. */
async function aFreshLaunchWorks(world) {
  for (const app of new Map(world.apps.map((app) => [app.home, app])).values()) {
    const witness = createApp(world, app.index)
    await demandSuccess(world, witness, witness.call('setRequestor', witness.home))
    world.emit('stepEnded')
    witness.stop()
    world.apps[app.index] = app
  }
}

/** A forced login, since a viewer who is still signed in needed none to play. */
async function aLoginSucceeds(world, app) {
  // Otherwise a sign-in that another app has stored unseen would answer the call, and no login would run.
  await demandSuccess(world, app, app.call('setRequestor', app.home))
  const login = app.call('getAuthentication', { force: true })
  app.call('setSelectedProvider', 'orbit')
  await seeThrough(world, app, login)
  await demandSuccess(world, app, login)
}

/** What the viewer does first, by the history's `ending`. */
const FIRST_MOVES = {
  async backOut(world) {
    await everyCallSettles(world)
    await aFreshLaunchWorks(world)
    // A provider list is trusted for five minutes, even an empty one.
    if (world.hasDelisted) await perform(world, ['sleep', 6 * MINUTE])
  },
  async relaunch(world) {
    for (const app of world.apps) app.stop()
    await comeBack(world, ({ index }) => launchApp(world, index))
  },
  foreground: (world) => comeBack(world, (app) => app.isRunning && app.call('setRequestor', app.requestor ?? app.home)),
  play() {},
}

/** Brings each app back, and waits as long as a finished login may take to show. */
async function comeBack(world, bringBack) {
  world.apps.forEach(bringBack)
  await untilIdle(world)
  await world.time.advance(GRACE_MS)
}

/** Once each open login has had its last question, coming back costs nothing and a play one request. */
async function nothingIsLeftToAsk(world) {
  const [app] = world.apps
  await perform(world, ['sleep', CODE_LIFETIME_MS])
  await demandSuccess(world, app, app.call('setRequestor', app.home))
  await untilIdle(world)
  const before = app.requests.length
  await demandSuccess(world, app, app.call('setRequestor', app.home))
  await demandSuccess(world, app, app.call('checkAuthorization', 'news'))
  await untilIdle(world)
  const sent = app.requests
    .slice(before)
    .filter(({ endpoint, answer }) => endpoint !== 'token' && answer?.status !== 429)
  const endpoints = sent.map(({ endpoint }) => endpoint).join(', ')
  world.demand(endpoints === 'authorize', `With nothing in doubt, a foreground and a play cost [${endpoints}].`, app)
}

/** How each history ends. The invariants are checked after each of these, too. */
export const ENDING = [
  (world) => perform(world, ['recover']),
  untilIdle,
  (world) => FIRST_MOVES[world.setup.ending ?? 'backOut'](world),
  thereIsAWayOn,
  everyCallSettles,
  (world) => aLoginSucceeds(world, world.apps[0]),
  nothingIsLeftToAsk,
  (world) => world.clients.forEach((client) => client.stop()),
  async (world) => {
    await runUntil(world, () => false, PATIENCE_MS)
    world.demand(!world.time.pendingTimers(), 'A timer outlived stop().')
    world.demand(!world.storage.isWatched(), 'A watcher of the storage outlived stop().')
  },
]
