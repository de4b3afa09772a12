import { trySeed } from './search.ts'

// A process of `run.ts`: it gets one seed at a time, and answers with its report, if there is one.
process.on('message', async (seed: number) => process.send({ report: await trySeed(seed) }))
process.send({ isStarting: true })
