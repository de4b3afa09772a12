import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The milliseconds that this process has spent on a processor. */
export function cpuTime() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

/**
 * The median milliseconds of each task, after as many rounds of warm-up. The tasks take turns, in alternating order, so
 * that a busy machine slows them alike. A task may return a function that cleans up after it, untimed.
 */
export async function timeInTurns(tasks, rounds, now = () => performance.now()) {
  const samples = tasks.map(() => [])
  const order = [...tasks.keys()]
  for (let round = -rounds; round < rounds; round++) {
    for (const index of order.reverse()) {
      const start = now()
      const cleanUp = await tasks[index]()
      if (round >= 0) samples[index].push(now() - start)
      if (typeof cleanUp === 'function') cleanUp()
    }
  }
  return samples.map(median)
}

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

/** The bytes of the heap that are still reachable. */
export async function liveHeap() {
  // Finalizers and weak references let go only between turns of the event loop.
  for (let pass = 0; pass < 4; pass++) {
    await new Promise(setImmediate)
    collectGarbage()
  }
  return process.memoryUsage().heapUsed
}

/** The median heap that one of `count` things holds. `make` resolves to something with a `stop` method. */
export async function heapOfEach(make, count) {
  const samples = []
  for (let round = 0; round < 5; round++) {
    const before = await liveHeap()
    const things = []
    while (things.length < count) things.push(await make())
    samples.push(((await liveHeap()) - before) / count)
    things.splice(0).forEach((thing) => thing.stop())
  }
  return median(samples)
}
