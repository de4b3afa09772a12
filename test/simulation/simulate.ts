import { ENDING } from './ending.ts'
import type { History } from './history.ts'
import { INVARIANTS } from './invariants/index.ts'
import { perform } from './steps/perform.ts'
import { addTally, asSeenBy } from './tally.ts'
import { launchApp } from './world/app.ts'
import { createWorld } from './world/world.ts'

/** The client's backoff has jitter, which a replay must repeat. An error that the client logs breaks a rule. */
export async function repeatably(world, run) {
  const original = { random: Math.random, error: console.error }
  let state = 1
  Math.random = () => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff
  console.error = (thrown) => world.demand(false, `The client logged an error: ${thrown?.stack ?? thrown}`)
  try {
    return await run()
  } finally {
    Math.random = original.random
    console.error = original.error
  }
}

/** Each stage says when it is, and has the function that takes a world through it. */
export const stagesOf = ({ setup, steps }: History, ending = []) => [
  ['at launch', (world) => setup.apps.forEach((_, index) => launchApp(world, index))],
  ...steps.map((step, at) => [`in step ${at + 1}`, (world) => perform(world, step), step]),
  ...ending.map((stage) => ['after the last step', stage]),
]

/**
 * Runs one history, and resolves to the first rule that it broke, if any.
 *
 * @param options.inspect Receives the inspection events of each client.
 * @param options.tally Has this history's checks added to it.
 * @param options.observe Gets the world before the first step, to listen to it, or to give it a `createClient`
 *   and `ownSteps` for another kind of client.
 */
export async function simulate(
  { setup, steps }: History,
  { inspect, observe, tally, invariants = INVARIANTS, ending = ENDING } = {},
) {
  const world = createWorld(setup, inspect)
  for (const enforce of invariants) enforce(asSeenBy(enforce.name, world))
  observe?.(world)

  const failure = await repeatably(world, async () => {
    for (const [when, run, step] of stagesOf({ setup, steps }, ending)) {
      world.emit('stepBegan', { when, step })
      await run(world)
      await world.time.advance(0)
      world.emit('stepEnded')
      if (world.violation) return { rule: world.violation, when }
    }
  })
  if (tally) addTally(tally, world.tally)
  return failure
}
