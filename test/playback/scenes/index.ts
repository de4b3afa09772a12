import { createStage } from '../stage.ts'
import { ENDINGS } from './endings.ts'
import { LIMITS } from './limits.ts'
import { OUTAGES } from './outages.ts'
import { PLAYS } from './plays.ts'

/** Each runs with both clients, and once more for the charts' coverage. */
export const SCENES = {
  plays: PLAYS,
  'the end of a stream': ENDINGS,
  'stream limits': LIMITS,
  'faults of Concurrency Monitoring': OUTAGES,
}

export const playScene = (scene, settings) => scene((options) => createStage({ ...settings, ...options }))
