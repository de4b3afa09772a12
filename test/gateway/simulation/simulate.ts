import fc from 'fast-check'
import { appStep, merged, pick, step, weighted } from '../../simulation/arbitraries/choices.ts'
import { SECOND } from '../../simulation/history.ts'
import { historyOf } from '../../simulation/search.ts'
import { simulate } from '../../simulation/simulate.ts'
import { RULES } from './rules.ts'
import { followWaivers } from './waivers.ts'
import { putGatewayInBetween } from './world.ts'
import { MISTAKE_NAMES } from './wrong-gateway.ts'

/** These have no meaning where the device holds no token. */
const DEVICE_ONLY = /"(apple|deviceId|damageStorage|evictProviders|freezeTab|thawTab|until)"/

const mishap = weighted(
  [5, fc.constant({ does: 'losesAnswer' })],
  [3, pick({ does: 'losesRequest' }, { does: 'dropsAuthorization' }, { does: 'cutsAnswer' })],
  [2, fc.record({ does: fc.constant('showsPage'), value: pick(200, 401, 403, 404, 429, 502, 504) })],
  [2, fc.record({ does: pick('delaysRequest', 'delaysAnswer'), value: pick(SECOND, 4 * SECOND, 14 * SECOND) })],
)
const aim = fc.record(
  { route: pick('status', 'login', 'return', 'cancel', 'play', 'resume', 'logout', 'devices'), times: pick(2, 5, 40) },
  { requiredKeys: [] },
)
const whileWrong = fc.oneof(
  appStep('restart'),
  appStep('setRequestor'),
  appStep('checkAuthorization', fc.constant('news')),
)

const trouble = weighted(
  [2, step('crashInstance', pick(0, 1))],
  [2, step('storageFails', pick('read', 'write'), pick(1, 2, 12))],
  [2, step('storageStalls', pick(SECOND, 4 * SECOND))],
  [6, step('link', merged(mishap, aim))],
  [1, step('wrongGateway', pick(...MISTAKE_NAMES), whileWrong)],
)

/** The client's history of a seed, with trouble on the way or at the server after about every fifth step. */
export function gatewayHistoryOf(seed) {
  const { setup, steps } = historyOf(seed)
  const { deviceId, storage, apps, ...rest } = setup
  const chances = fc.sample(fc.noBias(fc.tuple(fc.nat(4), trouble)), { seed, numRuns: steps.length + 1 })
  return {
    setup: {
      ...rest,
      storage: { latencyMs: storage.latencyMs, locks: true, watch: storage.watch },
      apps: apps.map(({ apple, legacy, ownStatement, ...app }) => app),
    },
    steps: steps.flatMap((step, at) => [
      ...(DEVICE_ONLY.test(JSON.stringify(step)) ? [] : [step]),
      ...(chances[at][0] === 0 ? [chances[at][1]] : []),
    ]),
  }
}

/** `alter` may put a fault into an instance's options, to show that a rule notices. */
export const simulateGateway = (history, { observe, alter, ...options } = {}) =>
  simulate(history, {
    ...options,
    invariants: RULES,
    observe(world) {
      putGatewayInBetween(world, { alter })
      world.waiverFor = followWaivers(world)
      observe?.(world)
    },
  })

export const GATEWAY = {
  historyOf: gatewayHistoryOf,
  simulate: simulateGateway,
  command: 'npm run simulate -- --gateway',
}
