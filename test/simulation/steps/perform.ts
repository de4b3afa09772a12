import type { Step } from '../history.ts'
import { CALLS } from './calls.ts'
import { FAULTS, OUTAGES } from './faults.ts'
import { TIME } from './time.ts'
import { VIEWER } from './viewer.ts'

const APP_STEPS = { ...CALLS, ...VIEWER }
const WORLD_STEPS = { ...TIME, ...FAULTS }

/** Any step can follow any other, so a shrunk history is still a history. An app's step names it by a number first. */
export function perform(world, [name, ...args]: Step) {
  if (OUTAGES.includes(name)) world.calmSince = Infinity
  if (world.ownSteps?.[name]) return world.ownSteps[name](...args)
  if (name === 'race') return race(world, ...args)
  if (name in WORLD_STEPS) return WORLD_STEPS[name].apply(world, args)
  if (!(name in APP_STEPS)) throw new Error(`There is no step called ${JSON.stringify(name)}.`)
  const [index, ...rest] = args
  return APP_STEPS[name].call(world, world.apps[index % world.apps.length], ...rest)
}

/** The second step comes this many promise jobs after the first, before the work of the first is over. */
async function race(world, first, jobs, second) {
  await perform(world, first)
  for (let job = 0; job < jobs; job++) await undefined
  await perform(world, second)
}
