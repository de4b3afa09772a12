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

  /** Is killed at the given step of one write, wherever the scheduler would have let it get to. */
  async dieAt() {
    const [step, value] = id.split(':')
    const reach = (name) => name === step && process.kill(process.pid, 'SIGKILL')
    const { open, rename } = fs
    fs.open = async (file, flags, mode) => {
      reach(flags === 'wx' ? 'locked' : 'renamed')
      const handle = await open(file, flags, mode)
      handle.writeFile = async (text) => {
        reach('drafted')
        await handle.write(String(text).slice(0, 10_000))
        reach('halfWritten')
        await handle.write(String(text).slice(10_000))
        reach('written')
      }
      return handle
    }
    fs.rename = (from, to) => (reach('synced'), rename(from, to))
    syncBuiltinESMExports()
    await storage.setItem('padded', value.padEnd(20_000))
    reach('done')
  },

  /** Shuts down in its own time, as a server does. Its handler comes first, as one set before the import does. */
  async shutDown() {
    const timer = setInterval(() => {}, 1000)
    const signalled = new Promise((resolve) => process.prependOnceListener('SIGTERM', resolve))
    await storage.withLock('count', async () => {
      console.log('holding')
      await signalled
      await storage.setItem('count', 'saved')
    })
    clearInterval(timer)
  },

  async listListeners() {
    const signals = () => process.eventNames().filter((name) => String(name).startsWith('SIG'))
    const found = await storage.withLock('count', async () => signals())
    console.log(JSON.stringify(found))
  },

  async exitUnderLock() {
    await storage.withLock('count', async () => process.exit(7))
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
