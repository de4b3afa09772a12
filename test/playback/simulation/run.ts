import { randomInt } from 'node:crypto'
import { Command, InvalidArgumentError } from 'commander'
import { trySeed } from '../../simulation/search.ts'
import { RULES } from './rules.ts'
import { PLAYBACK, simulate } from './simulate.ts'

const MAX_FAILURES = 5

function count(text) {
  if (Number.isSafeInteger(Number(text)) && Number(text) > 0) return Number(text)
  throw new InvalidArgumentError('Give a whole number of 1 or more.')
}

function narrate(step, { tabs, sandbox }) {
  console.log(JSON.stringify(step))
  for (const { client, player } of tabs) {
    const { status, reason, error } = client.getSnapshot()
    console.log(
      `    ${player.name}: ${status} ${reason ?? error?.code ?? ''}`,
      JSON.stringify(player.playback.getSnapshot()),
    )
  }
  console.log(
    '    sessions:',
    sandbox.streams().map(({ metadata }) => `${metadata.deviceName} on ${metadata.channel}`),
  )
}

async function replay(history) {
  const failure = await simulate(JSON.parse(history), { narrate })
  console.log(failure ? `A rule is broken ${failure.when}: ${failure.rule}` : 'No rule is broken.')
  return !failure
}

async function search({ seed: first = randomInt(1e6, 9e8), runs }) {
  console.log(`Starting from seed ${first}.`)
  const tally = {}
  let [done, failures] = [0, 0]
  while (done < runs && failures < MAX_FAILURES) {
    const report = await trySeed(first + done++, { tally }, PLAYBACK)
    if (report) console.log(`\n${++failures}. ${report}\n`)
  }
  for (const [name, rule] of Object.entries(RULES)) console.log(String(tally[name] ?? 0).padStart(9), 'checks:', rule)
  console.log(`${failures || 'None'} of ${done} histories broke a rule (seeds ${first} to ${first + done - 1}).`)
  return !failures
}

const options = new Command(PLAYBACK.command)
  .description('Runs random histories of plays, logins, other devices and faults against playback, with both clients.')
  .option('--runs <count>', 'how many histories', count, 5000)
  .option('--seed <seed>', 'the first seed; a random one by default', count)
  .option('--replay <history>', 'the JSON that a failure printed')
  .parse()
  .opts()

process.exitCode = (await (options.replay ? replay(options.replay) : search(options))) ? 0 : 1
