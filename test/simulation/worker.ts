import { trySeed } from './search.ts'
import { subjectOf } from './subjects.ts'

const subject = await subjectOf(process.argv.includes('--gateway'))

// A process of `run.ts`: it gets one seed at a time, and answers with its report, if there is one.
process.on('message', async (seed: number) => process.send({ report: await trySeed(seed, {}, subject) }))
process.send({ isStarting: true })
