import { trySeed } from './search.ts'
import { subjectOf } from './subjects.ts'
import { emptyTally } from './tally.ts'

const subject = await subjectOf(process.argv[2])

// A process of `run.ts`: it gets one seed at a time, and answers with its checks and any report.
process.on('message', async (seed: number) => {
  const tally = emptyTally()
  process.send({ report: await trySeed(seed, { tally }, subject), tally })
})
process.send({ isStarting: true })
