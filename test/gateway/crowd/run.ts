// Runs random histories of many devices against a gateway: `npm run simulate:crowd`.
import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { fork } from 'node:child_process'
import { parseArgs } from 'node:util'
import { trySeed } from '../../simulation/search.ts'
import { addTally, emptyTally, formatTally } from '../../simulation/tally.ts'
import { CROWD, simulateCrowd } from './simulate.ts'

/** One fault breaks many histories, and each takes a while to shrink. */
const MAX_FAILURES_OF_A_JOB = 3

async function replay(json) {
  const failure = await simulateCrowd(JSON.parse(json), { print: console.log })
  console.log(failure ? `\nA rule is broken ${failure.when}: ${failure.rule}` : '\nNo rule is broken.')
  return !failure
}

async function doJob(seeds) {
  const tally = emptyTally()
  let failures = 0
  for (const seed of seeds) {
    const own = emptyTally()
    const report = await trySeed(seed, { tally: own }, CROWD)
    addTally(tally, own)
    if (report) console.log(`\n${report}\n`)
    if (report && ++failures === MAX_FAILURES_OF_A_JOB) break
  }
  process.send({ tally, failures }, () => process.disconnect())
}

async function search({ runs = 2000, seed = randomInt(1e6, 9e8), jobs = availableParallelism() }) {
  console.log(`Starting from seed ${seed}.`)
  const seeds = Array.from({ length: runs }, (_, index) => seed + index)
  const results = await Promise.all(
    Array.from({ length: jobs }, async (_, job) => {
      const child = fork(new URL(import.meta.url), { execArgv: [...process.execArgv, '--max-semi-space-size=64'] })
      child.send(seeds.filter((_, index) => index % jobs === job))
      const [result] = await Promise.race([once(child, 'message'), once(child, 'exit')])
      if (!result?.tally) throw new Error('A process ended before its last history.')
      return result
    }),
  )
  const tally = emptyTally()
  for (const result of results) addTally(tally, result.tally)
  const failures = results.reduce((sum, result) => sum + result.failures, 0)
  console.log(`\n${formatTally(tally)}\n\n${failures || 'None'} of ${tally.histories} histories broke a rule.`)
  return !failures
}

function toCount([name, text]) {
  if (/^[1-9]\d{0,8}$/.test(text)) return [name, Number(text)]
  console.error(`--${name} must be a whole number from 1 to 999999999.`)
  process.exit(2)
}

if (process.send) {
  process.once('message', doJob)
} else {
  const text = { type: 'string' }
  const { replay: json, ...counts } = parseArgs({
    options: { runs: text, seed: text, jobs: text, replay: text },
  }).values
  const passed = await (json ? replay(json) : search(Object.fromEntries(Object.entries(counts).map(toCount))))
  process.exitCode = passed ? 0 : 1
}
