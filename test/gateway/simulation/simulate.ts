import fc from 'fast-check'
import { SECOND } from '../../simulation/history.ts'
import { historyOf } from '../../simulation/search.ts'
import { simulate } from '../../simulation/simulate.ts'
import { RULES, waiverFor } from './rules.ts'
import { putGatewayInBetween } from './world.ts'

/** These have no meaning where the device holds nothing but a secret. */
const DEVICE_ONLY = /"(apple|deviceId|damageStorage|evictProviders|freezeTab|thawTab|until)"/

const serverTrouble = fc.oneof(
  fc.constantFrom(['crashInstance', 0], ['crashInstance', 1]),
  fc.tuple(fc.constant('storageFails'), fc.constantFrom('read', 'write'), fc.constantFrom(1, 2, 12)),
  fc.tuple(fc.constant('storageStalls'), fc.constantFrom(SECOND, 4 * SECOND)),
)

/** The client's history of a seed, with a crash or an outage of the store after about every fifth step. */
export function gatewayHistoryOf(seed) {
  const { setup, steps } = historyOf(seed)
  const { deviceId, storage, apps, ...rest } = setup
  const chances = fc.sample(fc.noBias(fc.tuple(fc.nat(4), serverTrouble)), { seed, numRuns: steps.length + 1 })
  return {
    setup: {
      ...rest,
      storage: { latencyMs: storage.latencyMs, locks: true },
      apps: apps.map(({ apple, legacy, ownStatement, ...app }) => app),
    },
    steps: steps.flatMap((step, at) => [
      ...(DEVICE_ONLY.test(JSON.stringify(step)) ? [] : [step]),
      ...(chances[at][0] === 0 ? [chances[at][1]] : []),
    ]),
  }
}

/** `alter` may put a fault into an instance's options, to show that a rule notices. */
export const simulateGateway = (history, { observe, alter, tally } = {}) =>
  simulate(history, {
    tally,
    invariants: RULES,
    observe(world) {
      putGatewayInBetween(world, alter)
      world.waiverFor = waiverFor(world)
      observe?.(world)
    },
  })

export const GATEWAY = {
  historyOf: gatewayHistoryOf,
  simulate: simulateGateway,
  command: 'npm run simulate -- --gateway',
}
