export const never = () => new Promise(() => {})

/** What a crash ends: after it, no timer, answer or storage call of the process ever comes back. */
export function createProcess(world) {
  let onKilled
  const process = {
    alive: true,
    hasFailedRead: false,
    /** Storage has failed it, so its memory may differ from what is stored. */
    isVolatile: false,
    killed: new Promise((resolve) => (onKilled = resolve)),
    kill() {
      process.alive = false
      onKilled()
    },
    storage: undefined,
  }
  process.storage = world.storage.adapterFor(process)
  return process
}

/** One client's view of a clock, which knows the timers that the client holds. */
export function clockFor(world, process, now) {
  /** When each is due. */
  const timers = new Map()
  return {
    timers,
    now,
    setTimeout(run, ms) {
      const id = world.time.setTimeout(() => {
        timers.delete(id)
        if (process.alive) run()
      }, ms)
      timers.set(id, world.awakeMs() + ms)
      return id
    },
    clearTimeout(id) {
      timers.delete(id)
      world.time.clearTimeout(id)
    },
  }
}
