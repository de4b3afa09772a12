import { MINUTE } from './history.ts'
import { perform } from './steps/perform.ts'
import { runUntil } from './steps/time.ts'
import { seeThrough, waitsForViewer } from './steps/viewer.ts'
import { createApp, launchApp } from './world/app.ts'

/** Longer than a call takes whose every try times out. */
const PATIENCE_MS = 10 * MINUTE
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

/** The viewer presses play, and does what the app asks. */
async function aPlaySucceeds(world, app) {
  await demandSuccess(world, app, app.call('setRequestor', app.home))
  // This takes back a choice of provider that no login has used.
  app.call('setSelectedProvider', null)
  const play = app.call('getAuthorization', 'news')
  await seeThrough(world, app, play, 'fiberline')
  await demandSuccess(world, app, play)
}

/** A forced login, since a viewer who is still signed in needed none to play. */
async function aLoginSucceeds(world, app) {
  const login = app.call('getAuthentication', { force: true })
  app.call('setSelectedProvider', 'orbit')
  await seeThrough(world, app, login)
  await demandSuccess(world, app, login)
}

/** How each history ends. The invariants are checked after each of these, too. */
export const ENDING = [
  (world) => perform(world, ['recover']),
  everyCallSettles,
  aFreshLaunchWorks,
  async (world) => {
    // A provider list is trusted for five minutes, even one that lacks the viewer's provider.
    if (world.hasDelisted) await perform(world, ['sleep', 6 * MINUTE])
    for (const { index, isRunning } of world.apps) {
      if (!isRunning) launchApp(world, index)
      await aPlaySucceeds(world, world.apps[index])
    }
    await aLoginSucceeds(world, world.apps[0])
  },
  (world) => world.clients.forEach((client) => client.stop()),
  async (world) => {
    await runUntil(world, () => false, PATIENCE_MS)
    world.demand(!world.time.pendingTimers(), 'A timer outlived stop().')
    world.demand(!world.storage.isWatched(), 'A watcher of the storage outlived stop().')
  },
]
