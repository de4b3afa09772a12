import { createAccessEnabler } from 'tve-enabler'
import { createRecorder } from 'tve-enabler/recorder'
import { createJourney } from 'tve-enabler/testing'
import { expect, it } from 'vitest'
import { historyOf } from '../simulation/search.ts'
import { simulate } from '../simulation/simulate.ts'
import { untilIdle } from '../simulation/steps/time.ts'
import { headlessDriver } from './headless.ts'

// `HISTORIES=200 SEED=7` makes this the full run, and prints its counts.
const { HISTORIES, SEED = 1 } = process.env

/** Runs the history of a seed with its first app alone, and records it as that app would. */
async function record(seed) {
  const { setup, steps } = historyOf(seed)
  const [app] = setup.apps
  let recorder, apps
  function observe(world) {
    recorder = createRecorder({ clock: { now: world.deviceNow }, maxEntries: 10_000 })
    apps = world.apps
    world.createClient = ({ http, ...options }) => createAccessEnabler({ ...options, http: recorder.wrapHttp(http) })
  }
  const inspect = (event) => recorder.inspect(event)
  await simulate({ setup: { ...setup, apps: [app] }, steps }, { observe, inspect, invariants: [], ending: [untilIdle] })
  return { app, trace: recorder.exportTrace(), status: apps[0].snapshot.status }
}

const journeys = new Map()
let replayedStatus

function journeyFor({ flow = 'redirect', apple = false }) {
  const always = ({ app }) => void (replayedStatus = app.tv.getSnapshot().status)
  const parts = ['tempPass', apple ? 'appleSso' : 'degradation']
  const key = `${flow} ${apple}`
  if (!journeys.has(key)) journeys.set(key, createJourney({ flow, parts, driver: { ...headlessDriver(), always } }))
  return journeys.get(key)
}

it('the plan of a simulated history ends in its status, or says that it cannot', async () => {
  const counts = { sameStatus: 0, withNothingUnexpressed: 0, otherStatusAndNamed: 0 }
  for (let index = 0; index < Number(HISTORIES ?? 6); index++) {
    const seed = Number(SEED) * 1000 + index
    const { app, trace, status } = await record(seed)
    const plan = journeyFor(app).fromTrace(trace)
    await plan.run()
    const isSame = replayedStatus === status
    if (!isSame) expect(plan.unexpressed.join('\n'), `seed ${seed}`).toContain(`the status ${status}`)
    counts[isSame ? 'sameStatus' : 'otherStatusAndNamed']++
    if (!plan.unexpressed.length) counts.withNothingUnexpressed++
  }
  if (HISTORIES) console.log(counts)
  expect(counts.sameStatus).toBeGreaterThan(4 * counts.otherStatusAndNamed)
})
