import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { fileStorage } from 'tve-enabler/node'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { savings } from '../tokens/build-token.ts'
import { scratchFolder } from './scratch.ts'

const scratchFile = () => join(scratchFolder(), 'store.json')
const fileOf = (items, version = 1) => JSON.stringify({ format: 'tve-enabler', version, items }, null, 2)

describe('fileStorage', () => {
  it('creates nothing until the first write, and then only for its owner', async () => {
    const path = join(scratchFolder(), 'app', 'store.json')
    const storage = fileStorage(path)
    expect(await storage.getItem('key')).toBeNull()
    await storage.removeItem('key')
    expect(fs.existsSync(dirname(path))).toBe(false)

    await storage.withLock('name', async () => storage.setItem('key', 'value'))
    expect(fs.statSync(path).mode & 0o777).toBe(0o600)
    expect(fs.statSync(dirname(path)).mode & 0o777).toBe(0o700)
    expect(fs.readdirSync(dirname(path))).toEqual(['store.json'])
    expect(fs.readFileSync(path, 'utf8').trim()).toBe(fileOf({ key: 'value' }))
  })

  it.each(['__proto__', 'constructor', '', 'https://example.tv/../a?b=📺\0\ud800', 'long'.repeat(500)])(
    'keeps any text as a key, a value and the name of a lock (%#)',
    async (text) => {
      const path = scratchFile()
      const storage = fileStorage(path)
      expect(await storage.getItem(text)).toBeNull()
      await storage.withLock(`outer ${text}`, () => storage.withLock(text, async () => storage.setItem(text, text)))
      expect(await fileStorage(path).getItem(text)).toBe(text)
      await storage.removeItem(text)
      expect(await fileStorage(path).getItem(text)).toBeNull()
    },
  )

  it('applies calls in the order made', async () => {
    const storage = fileStorage(scratchFile())
    for (let value = 0; value < 10; value++) storage.setItem('key', `${value}`)
    expect(await storage.getItem('key')).toBe('9')
  })

  it("passes on the work's own failure, and frees the lock", async () => {
    const storage = fileStorage(scratchFile())
    const failure = new Error('offline')
    await expect(storage.withLock('name', () => Promise.reject(failure))).rejects.toBe(failure)
    expect(await storage.withLock('name', async () => 'free')).toBe('free')
  })

  it('writes through a symbolic link, even a dangling one, and shares locks with its target', async () => {
    const [link, target] = [scratchFile(), join(scratchFolder(), 'later', 'real.json')]
    fs.symlinkSync(target, link)
    const increments = [link, target, link, target]
      .map(fileStorage)
      .map((storage) =>
        storage.withLock('count', async () =>
          storage.setItem('count', `${Number(await storage.getItem('count')) + 1}`),
        ),
      )
    await Promise.all(increments)
    expect(fs.lstatSync(link).isSymbolicLink()).toBe(true)
    expect(await fileStorage(target).getItem('count')).toBe('4')
  })

  it.each(Object.entries(savings))('opens a file saved again as %s', async (_name, save) => {
    const path = scratchFile()
    fs.writeFileSync(path, save(fileOf({ name: 'Télé 📺' })))
    await fileStorage(path).setItem('other', 'value')
    expect(await fileStorage(path).getItem('name')).toBe('Télé 📺')
  })

  it.each(['', '\uFEFF\r\n', '{}\n'])('takes %j for an empty store', async (text) => {
    const path = scratchFile()
    fs.writeFileSync(path, text)
    await fileStorage(path).setItem('key', 'value')
    expect(await fileStorage(path).getItem('key')).toBe('value')
  })

  it.each([
    ['is cut off', fileOf({ key: 'SECRET' }).slice(0, -3), /not valid JSON.*delete it/],
    ['is prose', 'SECRET', /not valid JSON/],
    ['is in a legacy code page', Buffer.from(fileOf({ key: 'SECRET é' }), 'latin1'), /not UTF-8/],
    ["is another program's", '{"version":1,"items":{"key":"SECRET"}}', /not written by tve-enabler/],
    ['has a newer format', fileOf({ key: 'SECRET' }, 2), /version 2.*Upgrade/],
    ['holds other values than text', fileOf({ key: ['SECRET'] }), /damaged/],
  ])('rejects each call and changes nothing when the file %s', async (_name, content, cause) => {
    const path = scratchFile()
    fs.writeFileSync(path, content)
    const { getItem, setItem, removeItem, withLock } = fileStorage(path)
    for (const call of [
      () => getItem('key'),
      () => setItem('a', 'b'),
      () => removeItem('key'),
      () => withLock('a', vi.fn()),
    ]) {
      const error = await Promise.resolve(call()).catch((thrown) => thrown)
      expect(error).toMatchObject({ code: 'storage_error', message: expect.stringMatching(cause) })
      expect(error.message).toContain(path)
      expect(error.message).not.toContain('SECRET')
    }
    expect(fs.readFileSync(path)).toEqual(Buffer.from(content))
    expect(fs.readdirSync(dirname(path))).toEqual(['store.json'])
  })

  it('names what is wrong with a path', async () => {
    const [file, loop] = [scratchFile(), scratchFile()]
    fs.writeFileSync(file, '')
    fs.symlinkSync(loop, loop)
    await expect(fileStorage(dirname(file)).setItem('a', 'b')).rejects.toThrow(/is a folder/)
    await expect(fileStorage(join(file, 'below')).setItem('a', 'b')).rejects.toThrow(/is a file, not a folder/)
    await expect(fileStorage(loop).setItem('a', 'b')).rejects.toThrow(/form a loop/)
    expect(() => fileStorage('')).toThrow(/needs the path of a file/)
  })

  it.each(['store.json', 'other.json'])('refuses a link that leads through missing/.. to %s', async (name) => {
    const path = scratchFile()
    const other = join(dirname(path), 'other.json')
    fs.writeFileSync(other, 'not ours')
    fs.symlinkSync(`missing/../${name}`, path)
    const { getItem, setItem, withLock } = fileStorage(path)
    for (const call of [() => getItem('a'), () => setItem('a', 'b'), () => withLock('a', vi.fn())]) {
      await expect(call()).rejects.toThrow(/link leads through a folder that does not exist/)
    }
    expect(fs.readFileSync(other, 'utf8')).toBe('not ours')
    expect(fs.readdirSync(dirname(path))).toEqual(['other.json', 'store.json'])
  })

  it('follows a dangling link through a linked folder and ".." as the system does', async () => {
    const [path, elsewhere] = [scratchFile(), scratchFolder()]
    fs.mkdirSync(join(elsewhere, 'inner'))
    fs.symlinkSync(join(elsewhere, 'inner'), join(dirname(path), 'linked'))
    fs.symlinkSync('linked/../real.json', path)
    await fileStorage(path).setItem('key', 'value')
    expect(await fileStorage(path).getItem('key')).toBe('value')
    expect(fs.readdirSync(elsewhere)).toEqual(['inner', 'real.json'])
  })

  it('refuses a write that would make a file too large to open again', async () => {
    const storage = fileStorage(scratchFile())
    await storage.setItem('key', 'kept')
    await expect(storage.setItem('key', 'é'.repeat(32 * 1024 * 1024))).rejects.toThrow(/past the limit of 64 MiB/)
    expect(await storage.getItem('key')).toBe('kept')
  })

  it('tells a watcher of each change, also in a folder that comes and goes, until it stops', async () => {
    const path = join(scratchFolder(), 'later', 'store.json')
    const [watcher, writer] = [fileStorage(path), fileStorage(path)]
    let seen
    const stopped = vi.fn()
    watcher.watch(stopped)()
    onTestFinished(watcher.watch(async () => (seen = await watcher.getItem('key'))))
    // Node reports a missing file once, when it has begun to watch.
    await expect.poll(() => seen, { timeout: 50_000 }).toBeNull()
    for (const value of ['first', 'other', null, 'again']) {
      if (value) await writer.setItem('key', value)
      else fs.rmSync(dirname(path), { recursive: true })
      await expect.poll(() => seen, { timeout: 50_000 }).toBe(value)
    }
    expect(stopped).not.toHaveBeenCalled()
  })
})
