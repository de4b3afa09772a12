import { fork } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { Command, InvalidArgumentError, Option } from 'commander'
import type { History } from './history.ts'
import { narrate } from './narrate.ts'
import { nameOfSubject, subjectOf } from './subjects.ts'
import { addTally, emptyTally, formatTally } from './tally.ts'

/** One fault breaks many histories, and each takes a while to shrink. */
const MAX_FAILURES = 10

function wholeNumber(text: string) {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 999999999.')
  return Number(text)
}

function parseHistory(text: string): History {
  try {
    const history = JSON.parse(text)
    if (history.setup.apps.length && history.steps.every(Array.isArray)) return history
  } catch {
    // The message below says what is wanted.
  }
  throw new InvalidArgumentError('Give the JSON that a failure printed: {"setup":{"apps":[...]},"steps":[...]}.')
}

async function replay({ replay: history, ...flags }) {
  const { simulate } = await subjectOf(nameOfSubject(flags))
  const failure = await simulate(history, { observe: narrate })
  console.log(failure ? `\nA rule is broken ${failure.when}: ${failure.rule}` : '\nNo rule is broken.')
  return !failure
}

function createProgress(total: number) {
  const startedAt = Date.now()
  const { isTTY } = process.stdout
  const every = isTTY ? 20 : 1000
  return (done: number) => {
    if (done % every && done < total) return
    const line = `${done} of ${total} histories, ${Math.round((Date.now() - startedAt) / 1000)} s`
    process.stdout.write(isTTY ? `\r${line}` : `${line}\n`)
  }
}

/** Hands the seeds to one process for each core, and prints each failure as it is found. */
async function search({ seed: first = randomInt(1e6, 9e8), runs, jobs, ...flags }) {
  console.log(`Starting from seed ${first}.`)
  const tally = emptyTally()
  const showProgress = createProgress(runs)
  let [started, done, failures] = [0, 0, 0]

  function fail(report: string) {
    failures++
    console.log(`\n${report}\n`)
  }

  const work = () =>
    new Promise((resolve) => {
      // A history is all short-lived objects, and collecting them less often is a good deal faster.
      const execArgv = [...process.execArgv, '--max-semi-space-size=64']
      const worker = fork(new URL('worker.ts', import.meta.url), [nameOfSubject(flags)], { execArgv })
      let seed
      worker.on('message', (answer) => {
        if (answer.report) fail(answer.report)
        if (!answer.isStarting) {
          addTally(tally, answer.tally)
          showProgress(++done)
        }
        if (failures >= MAX_FAILURES || started === runs) worker.disconnect()
        else worker.send((seed = first + started++))
      })
      worker.on('exit', (code) => resolve(code === 0 || fail(`Seed ${seed} ended its process.`)))
    })
  await Promise.all(Array.from({ length: Math.min(jobs, runs) }, work))
  console.log(`\n${formatTally(tally)}`)
  console.log(`\n${failures || 'None'} of ${done} histories broke a rule (seeds ${first} to ${first + started - 1}).`)
  return !failures
}

const options = new Command('npm run simulate --')
  .description('Runs random histories against the client, and checks its rules after each step.')
  .option('--runs <count>', 'how many histories', wholeNumber, 20_000)
  .option('--seed <number>', 'the seed of the first; each later one has the next (default: a random one)', wholeNumber)
  .option('--jobs <count>', 'how many processes', wholeNumber, availableParallelism())
  .option('--replay <json>', 'run this one history, and print all that happens in it', parseHistory)
  .option('--gateway', 'use the remote client and two instances, with faults on the way, in the store and in them')
  .addOption(
    new Option('--compare', 'give each history to both clients, and compare what they do').conflicts('gateway'),
  )
  .parse()
  .opts()

process.exitCode = (await (options.replay ? replay(options) : search(options))) ? 0 : 1
