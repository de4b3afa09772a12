import fc from 'fast-check'
import { DAY, HOUR } from '../history.ts'
import { merged, mostly, pick, step, weighted } from './choices.ts'
import { disagreement } from './disagreements.ts'
import { episode } from './episodes.ts'
import { provider } from './steps.ts'

const appSetup = merged(
  pick({}, { flow: 'second-screen' }),
  mostly({}, { requestor: 'SISTER' }),
  mostly({}, { identity: 'platformToken' }, { identity: 'serviceToken' }),
  weighted([5, fc.constant({})], [4, pick({ apple: true }, { legacy: true }, { ownStatement: true })]),
)
const setup = merged(
  fc.array(appSetup, { minLength: 1, maxLength: 3 }).map((apps) => ({ apps })),
  merged(pick({}, { latencyMs: 10 }), pick({}, { locks: true }), pick({}, { watch: true })).map((storage) => ({
    storage,
  })),
  pick({}, { latencyMs: 25 }, { latencyMs: 400 }),
  mostly({}, { skewMs: 12 * HOUR }, { skewMs: -12 * HOUR }, { skewMs: -365 * DAY }),
  mostly({}, { throttle: true }),
  mostly({}, {}, { deviceId: 'this device' }),
  mostly({}, { profileLifetimeMs: HOUR }, { profileLifetimeMs: 365 * DAY }),
  pick({}, { ending: 'relaunch' }, { ending: 'foreground' }, { ending: 'play' }),
)

const opening = fc.oneof(fc.constant([]), fc.tuple(step('signIn', fc.constant(0), provider)))
const steps = fc
  .tuple(opening, fc.array(weighted([5, episode], [1, disagreement]), { minLength: 1, maxLength: 14, size: 'max' }))
  .map(([first, episodes]) => [...first, ...episodes.flat()])

/** Random histories of one to three apps on one device. */
export const histories = fc.record({ setup, steps })
