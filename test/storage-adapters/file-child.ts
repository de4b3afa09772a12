import { once } from 'node:events'
import fs from 'node:fs/promises'
import { syncBuiltinESMExports } from 'node:module'
import { fileStorage } from 'tve-enabler/node'

const [job, path, id] = process.argv.slice(2)
const storage = fileStorage(path)
const count = async () => Number(await storage.getItem('count'))

const jobs = {
  async increment() {
    for (let write = 0; write < 50; write++) {
      await storage.withLock('count', async () => storage.setItem('count', `${(await count()) + 1}`))
      if (write % 5 === 0) await storage.setItem(`${id}/${write}`, 'outside any lock')
    }
  },

  /** Prints each number once it is stored. The padding makes a write long enough to be caught in the middle. */
  async writeForever() {
    for (let next = Number.parseInt((await storage.getItem('padded'))!) + 1; ; next++) {
      await storage.setItem('padded', `${next}`.padEnd(20_000))
      console.log(next)
    }
  },

  async hold() {
    await storage.withLock('count', async () => {
      console.log('holding')
      await once(process.stdin.resume(), 'end')
    })
  },

  /** Stands still just before its write takes effect, as a suspended process would. */
  async stall() {
    const { rename } = fs
    fs.rename = async (from, to) => {
      console.log('stalled')
      process.kill(process.pid, 'SIGSTOP')
      return rename(from, to)
    }
    syncBuiltinESMExports()
    await Promise.resolve(storage.setItem('stalled', 'late')).catch((error) => console.log(error.code))
  },

  async watch() {
    storage.watch(() => {})
  },
}

jobs[job]()
