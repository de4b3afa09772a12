import { putGatewayInBetween } from '../../gateway/simulation/world.ts'
import { SECOND, type History } from '../history.ts'
import { repeatably, stagesOf } from '../simulate.ts'
import { runUntil, PATIENCE_MS } from '../steps/time.ts'
import { addTally, asSeenBy } from '../tally.ts'
import { createWorld } from '../world/world.ts'
import { excuseFor } from './differences.ts'
import { comparableHistoryOf } from './histories.ts'
import { createObserver, firstDifference } from './observations.ts'

const GRACE_MS = 8 * SECOND

const isSettled = (app) =>
  !app.isRunning || (app.snapshot.status === 'signingOut' ? app.snapshot.url : app.hasServedCalls())

function createPair(setup) {
  const [device, remote] = ['device', 'remote'].map((label) =>
    Object.assign(createWorld({ ...setup, storage: { locks: true, watch: true } }), { label }),
  )
  // A second one's copy of the provider list may be ten seconds behind.
  putGatewayInBetween(remote, { instanceCount: 1, alter: (options) => ({ ...options, pacing: false }) })
  // A device with no network does not reach its gateway either.
  remote.ownSteps.offline = (isOffline = true) => void (remote.isCutOff = isOffline)
  remote.on('recovered', () => (remote.isCutOff = false))
  return [device, remote]
}

/** Lets each world finish what it is doing, and brings both to the same time. */
async function settle(worlds, ms = 0) {
  for (const world of worlds) {
    await world.time.advance(ms)
    await runUntil(world, () => world.storage.isIdle() && world.apps.every(isSettled), PATIENCE_MS)
  }
  const latest = Math.max(...worlds.map((world) => world.awakeMs()))
  for (const world of worlds) await world.time.advance(latest - world.awakeMs())
}

/** Gives one history to both clients, and resolves to the first settled snapshot or outcome in which they differ. */
export function compare({ setup, steps }: History, { observe, tally } = {}) {
  const worlds = createPair(setup)
  const [device] = worlds
  const observers = worlds.map(createObserver)
  const { demand } = asSeenBy('clientsAgree', device)
  const differ = () => firstDifference(...observers.map((observe) => observe()))
  worlds.forEach((world) => observe?.(world))

  return repeatably(device, async () => {
    try {
      for (const [when, run, step] of stagesOf({ setup, steps })) {
        for (const world of worlds) {
          world.emit('stepBegan', { when, step })
          await run(world)
        }
        await settle(worlds)
        // Their polls and retries need not fall in the same instant.
        if (differ()) await settle(worlds, GRACE_MS)
        const difference = differ()
        const { path = [], one, other } = difference ?? {}
        const excuse = difference && excuseFor(difference, worlds, step)
        const told = `${path.join('.')} is ${JSON.stringify(one)} on the device, and ${JSON.stringify(other)} with a gateway.`
        demand(!difference, told, undefined, excuse)
        const rule = worlds.find(({ violation }) => violation)?.violation
        if (rule) return { rule, when }
        // From here on the two have different pasts.
        if (excuse) return undefined
      }
    } finally {
      if (tally) addTally(tally, device.tally)
    }
  })
}

export const COMPARISON = {
  historyOf: comparableHistoryOf,
  simulate: compare,
  command: 'npm run simulate -- --compare',
}
