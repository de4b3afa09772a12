import { historyOf, MINUTE } from './histories.ts'
import { RULES, watchRules } from './rules.ts'
import { perform } from './steps.ts'
import { createWorld } from './world.ts'

/** Runs a history, mends each fault, and has the viewer play once more. Resolves to the first rule that is broken. */
export async function simulate({ setup, steps }, { tally = {}, narrate } = {}) {
  const world = createWorld(setup)
  const { clock, sandbox, tabs } = world
  let when = 'at the start'
  let failure
  const rules = watchRules(world, (rule, holds, detail) => {
    tally[rule] = (tally[rule] ?? 0) + 1
    if (!holds) failure ??= { when, rule: RULES[rule] + (detail ? ` (${detail})` : '') }
  })
  async function take(step) {
    await perform(world, step)
    await world.settle()
    narrate?.(step, world)
    rules.afterStep(step)
  }

  tabs.push(...setup.apps.map(() => ({})))
  for (const tab of tabs) world.load(tab)
  await world.settle()
  if (setup.startsSignedIn) await take(['signIn', 0, 'cablevue'])
  for (const [index, step] of steps.entries()) {
    when = `in step ${index + 1}`
    if (!failure) await take(step)
  }

  when = 'at the end'
  sandbox.clearFaults()
  await take(['wait', 2.5 * MINUTE])
  rules.afterHealing()
  await take(['wait', setup.sessionMs ?? MINUTE])
  rules.afterHeartbeats()
  world.setLimit(9)
  await take(['logOut', 0])
  await take(['play', 0, 'kids'])
  await take(['signIn', 0, 'cablevue'])
  await world.settle()
  rules.afterLastPlay(tabs[0].player)

  for (const { player } of tabs) Object.assign(player, { isStopping: true }).playback.dispose()
  await world.settle()
  rules.afterDisposal()
  for (const { client } of tabs) client.stop()
  await clock.advance(0)
  return failure
}

export const PLAYBACK = { historyOf, simulate, command: 'npm run simulate:playback --' }
