import fc from 'fast-check'
import { histories } from './arbitraries/histories.ts'
import { formatHistory, type History } from './history.ts'
import { shrink } from './shrink.ts'
import { simulate } from './simulate.ts'

/** The history of a seed. */
export const historyOf = (seed: number): History => fc.sample(fc.noBias(histories), { seed, numRuns: 1 })[0]

/** What is simulated: its histories, how to run one, and the command that does. */
export const CLIENT = { historyOf, simulate, command: 'npm run simulate --' }

export const replayCommand = (history: History, { command } = CLIENT) =>
  `${command} --replay '${JSON.stringify(history)}'`

/** How a broken rule begins, which stays the same while its history shrinks. */
const kindOf = (failure) => failure?.rule.replace(/\d+/g, '').slice(0, 20)

/** Runs the history of one seed. If it breaks a rule, resolves to a report with the fewest steps that still do. */
export async function trySeed(seed: number, options?, subject = CLIENT) {
  const { historyOf, simulate } = subject
  const history = historyOf(seed)
  const failure = await simulate(history, options)
  if (!failure) return undefined
  const shortest = await shrink(history, async (candidate) => kindOf(await simulate(candidate)) === kindOf(failure))
  const { rule, when } = await simulate(shortest)
  return [
    `Seed ${seed} breaks a rule ${when}: ${rule}`,
    formatHistory(shortest),
    `Replay it with:\n${replayCommand(shortest, subject)}`,
  ].join('\n\n')
}
