import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { dirname, join } from 'node:path'
import timers from 'node:timers/promises'
import { fileStorage } from 'tve-enabler/node'
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { scratchFolder } from './scratch.ts'

function spyOn(module, name) {
  const spy = vi.spyOn(module, name)
  syncBuiltinESMExports()
  return spy
}

const failWith = (code) => () => {
  throw Object.assign(new Error(code), { code })
}

let path, pauses
const namesBeside = () => fs.readdirSync(dirname(path))

beforeEach(async () => {
  path = join(scratchFolder(), 'store.json')
  await fileStorage(path).setItem('key', 'old')
  pauses = spyOn(timers, 'setTimeout').mockResolvedValue(undefined)
})

afterEach(() => {
  vi.restoreAllMocks()
  vi.useRealTimers()
  syncBuiltinESMExports()
})

describe('fileStorage when the system refuses', () => {
  it.each([
    ...[
      'EPERM',
      'EBUSY',
      'ETXTBSY',
      'ENOTEMPTY',
      'EDEADLK',
      'ENOLCK',
      'UNKNOWN',
      'EAGAIN',
      'EINTR',
      'EMFILE',
      'ENFILE',
    ],
    ...['ENOMEM', 'ENOBUFS', 'ESTALE', 'Unknown system error -116', 'EIO', 'EREMOTEIO', 'ETIMEDOUT', 'ECONNRESET'],
    ...['ECONNABORTED', 'ENOTCONN', 'EHOSTDOWN', 'EHOSTUNREACH', 'ENETDOWN', 'ENETUNREACH', 'ENETRESET'],
  ])('waits out %s', async (code) => {
    spyOn(fs.promises, 'rename').mockImplementationOnce(failWith(code)).mockImplementationOnce(failWith(code))
    await fileStorage(path).setItem('key', 'new')
    expect(pauses).toHaveBeenCalledTimes(2)
    expect(await fileStorage(path).getItem('key')).toBe('new')
  })

  it('gives up on a fault that lasts after one round of pauses, also in the middle of a write', async () => {
    const { readFile } = fs.promises
    spyOn(fs.promises, 'readFile').mockImplementation(failWith('EMFILE')).mockImplementationOnce(readFile)
    await expect(fileStorage(path).setItem('key', 'new')).rejects.toThrow(/too many files are open/)
    expect([pauses.mock.calls.length, namesBeside()]).toEqual([8, ['store.json']])
  })

  it('counts a rename that a network disk carried out without saying so', async () => {
    spyOn(fs.promises, 'rename').mockImplementationOnce(
      (from, to) => (fs.renameSync(from, to), failWith('ETIMEDOUT')()),
    )
    await fileStorage(path).setItem('key', 'new')
    expect(await fileStorage(path).getItem('key')).toBe('new')
  })

  it('takes EACCES for a passing fault on Windows alone', async () => {
    const rename = spyOn(fs.promises, 'rename').mockImplementationOnce(failWith('EACCES'))
    const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('linux')
    await expect(fileStorage(path).setItem('key', 'new')).rejects.toThrow(/permission is denied/)
    rename.mockImplementationOnce(failWith('EACCES'))
    platform.mockReturnValue('win32')
    await fileStorage(path).setItem('key', 'new')
    expect(await fileStorage(path).getItem('key')).toBe('new')
  })

  it.each([
    ['a store that is mounted as a single file', 'EBUSY', /mounted as a single file.*Mount its folder/],
    ['a mounted file on another kind of disk', 'EXDEV', /mounted as a single file.*Mount its folder/],
    ['a program that never lets go', 'EPERM', /another program keeps it open/],
  ])('names %s within three seconds, and keeps the old data', async (_name, code, cause) => {
    spyOn(fs.promises, 'rename').mockImplementation(failWith(code))
    await expect(fileStorage(path).setItem('key', 'new')).rejects.toThrow(cause)
    expect(pauses.mock.calls.reduce((sum, [ms]) => sum + ms, 0)).toBeLessThan(3000)
    expect(await fileStorage(path).getItem('key')).toBe('old')
    expect(namesBeside()).toEqual(['store.json'])
  })

  it('refuses a file of 300 MB without reading it', async () => {
    fs.truncateSync(path, 300_000_000)
    const readFile = spyOn(fs.promises, 'readFile')
    const { getItem, setItem, removeItem, withLock } = fileStorage(path)
    for (const call of [
      () => getItem('a'),
      () => setItem('a', 'b'),
      () => removeItem('a'),
      () => withLock('a', vi.fn()),
    ]) {
      await expect(call()).rejects.toThrow(/larger than the limit of 64 MiB/)
    }
    expect(readFile).not.toHaveBeenCalled()
    expect(fs.statSync(path).size).toBe(300_000_000)
  })
})

describe('a passing fault', () => {
  /** The names of the calls so far, and the number of the one that fails. */
  let run

  const counted =
    (name, call) =>
    (...args) => {
      if (!run || run.names.push(name) !== run.failing) return call(...args)
      return name.endsWith('Sync') ? failWith('EIO')() : Promise.resolve().then(failWith('EIO'))
    }

  /** Takes in every call of `fs` and of an open file, so also one that the store comes to make later. */
  beforeEach(() => {
    const { open } = fs.promises
    async function openCounted(...args) {
      const file = await open(...args)
      const { close, writeFile } = file
      onTestFinished(() => close.call(file))
      return Object.assign(file, {
        writeFile: counted('file.writeFile', writeFile.bind(file)),
        sync: counted('file.sync', async () => {}),
        close: counted('file.close', close.bind(file)),
      })
    }
    for (const module of [fs, fs.promises]) {
      for (const [name, call] of Object.entries(module)) {
        if (typeof call !== 'function' || (module === fs && !name.endsWith('Sync'))) continue
        vi.spyOn(module, name).mockImplementation(counted(name, name === 'open' ? openCounted : call))
      }
    }
    syncBuiltinESMExports()
  })

  /** Takes each path: a link to a missing file, a dead writer's lock and draft, and a lock that is kept for a while. */
  async function useStore(failing) {
    const folder = scratchFolder()
    const link = join(folder, 'link.json')
    fs.symlinkSync('store.json', link)
    fs.writeFileSync(join(folder, 'store.json.0123456789abcdef.tmp'), '')
    fs.mkdirSync(join(folder, 'store.json.lock'))
    fs.utimesSync(join(folder, 'store.json.lock'), 0, 0)
    const storage = fileStorage(link)
    async function work() {
      await storage.withLock('a', async () => {
        vi.advanceTimersByTime(1000)
        await storage.setItem('a', '1')
      })
      await storage.setItem('b', '2')
      return [await storage.getItem('a'), await storage.getItem('b')]
    }
    const { names } = (run = { names: [], failing })
    const result = await work().catch((error) => error.message)
    run = undefined
    return { names, outcome: [result, fs.readdirSync(folder).sort(), fs.lstatSync(link).isSymbolicLink()] }
  }

  it('changes nothing and leaves nothing behind, whichever system call it strikes', async () => {
    vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] })
    const { names } = await useStore()
    expect(names).toEqual(expect.arrayContaining(['readlink', 'file.sync', 'rm', 'rmdirSync', 'utimesSync']))
    for (const [index, name] of names.entries()) {
      // The clock stands still, so a lock that is left by mistake would be waited for without end.
      pauses.mockClear().mockImplementation(async () => expect(pauses.mock.calls.length).toBeLessThan(5))
      const { outcome } = await useStore(index + 1)
      expect(outcome, `call ${index + 1}, ${name}`).toEqual([['1', '2'], ['link.json', 'store.json'], true])
    }
  })
})

describe('a writer that stalls before it has begun its draft', () => {
  it("neither writes beside its successor, nor touches or removes the successor's lock", async () => {
    vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] })
    const lock = `${path}.lock`
    let takenAt
    const { open } = fs.promises
    spyOn(fs.promises, 'open').mockImplementationOnce((...args) => {
      fs.rmdirSync(lock)
      fs.mkdirSync(lock)
      vi.setSystemTime(Date.now() + 60_000)
      fs.utimesSync(lock, new Date(), new Date())
      takenAt = fs.statSync(lock).mtimeMs
      vi.advanceTimersByTime(3000)
      return open(...args)
    })
    await expect(fileStorage(path).setItem('key', 'late')).rejects.toThrow(/took its lock over/)
    expect(fs.statSync(lock).mtimeMs).toBe(takenAt)
    expect(await fileStorage(path).getItem('key')).toBe('old')
    expect(vi.getTimerCount()).toBe(0)
  })
})
