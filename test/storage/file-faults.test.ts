import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { dirname, join } from 'node:path'
import timers from 'node:timers/promises'
import { fileStorage } from 'tve-enabler/node'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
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
    ['rename', 'EPERM'],
    ['rename', 'EBUSY'],
    ['readFile', 'EBUSY'],
    ['stat', 'EPERM'],
    ['realpath', 'EPERM'],
    ['open', 'EMFILE'],
    ['readdir', 'ENFILE'],
    ['mkdirSync', 'EPERM'],
    ['utimesSync', 'EPERM'],
  ])('retries a %s that fails with %s for a moment, as under a virus scanner', async (name, code) => {
    const call = spyOn(name.endsWith('Sync') ? fs : fs.promises, name)
    call.mockImplementationOnce(failWith(code)).mockImplementationOnce(failWith(code))
    await fileStorage(path).setItem('key', 'new')
    expect(pauses).toHaveBeenCalledTimes(2)
    expect(await fileStorage(path).getItem('key')).toBe('new')
    expect(namesBeside()).toEqual(['store.json'])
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
