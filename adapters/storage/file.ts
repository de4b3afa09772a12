import { createHash } from 'node:crypto'
import { unwatchFile, watchFile } from 'node:fs'
import { mkdir, readFile, stat } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { EntitlementError } from '../../machines/domain/errors.ts'
import type { StorageAdapter } from '../../machines/domain/platform.ts'
import { codeOf, explain, storageError, unlessMissing } from './file-errors.ts'
import { checkSize, formatItems, parseItems, type Items } from './file-format.ts'
import { followLinks } from './file-links.ts'
import { acquireLock } from './file-lock.ts'
import { removeDrafts, replaceFile } from './file-replace.ts'
import { retrying } from './file-retry.ts'

const WATCH_INTERVAL_MS = 200

/**
 * Keeps everything in one JSON file that only its owner can read, and that several processes may share. A crash leaves
 * the old or the new data. A file that cannot be read, or is past the limit of 64 MiB, is never overwritten: calls reject
 * with `storage_error`.
 *
 * @example
 * const storage = fileStorage(join(homedir(), '.config', 'my-app', 'sign-in.json'))
 */
export function fileStorage(path: string): Required<StorageAdapter> {
  if (typeof path !== 'string' || path.trim() === '' || path.includes('\0')) {
    throw new EntitlementError('invalid_argument', 'fileStorage needs the path of a file, such as "./sign-in.json".')
  }
  const absolutePath = resolve(path)
  const fail = (error: unknown): never => {
    throw explain(absolutePath, error)
  }
  /** The value of each key whose lock is held here, as last seen. */
  const lockedValues = new Map<string, string | undefined>()
  let hasRemovedDrafts = false
  let lastWrite: Promise<unknown> = Promise.resolve()

  async function read(): Promise<Items> {
    const stats = await retrying(() => stat(absolutePath)).catch(unlessMissing)
    if (!stats) {
      // A path where no file can ever be is an error, not an empty store.
      await followLinks(absolutePath)
      return new Map()
    }
    if (!stats.isFile()) throw storageError(absolutePath, 'it is a folder or a device', 'Give the path of a file')
    checkSize(stats.size, absolutePath)
    const bytes = await retrying(() => readFile(absolutePath)).catch(unlessMissing)
    return bytes ? parseItems(bytes, absolutePath) : new Map()
  }

  async function lock(suffix: string) {
    const file = await followLinks(absolutePath)
    await retrying(() => mkdir(dirname(file), { recursive: true, mode: 0o700 }))
    return { file, ...(await acquireLock(file, suffix)) }
  }

  async function write(key: string, value: string | undefined): Promise<void> {
    // Nothing is created for a write that changes nothing, or beside a file that cannot be read.
    if ((await read()).get(key) === value) return
    const { file, recovered, isHeld, release } = await lock('lock')
    try {
      if (recovered || !hasRemovedDrafts) await removeDrafts(file)
      hasRemovedDrafts = true
      await replaceFile(file, async () => {
        const items = await read()
        // A process that stalls loses its lock without knowing, and must not undo what the next holder wrote.
        if (!(await retrying(isHeld)) || (lockedValues.has(key) && lockedValues.get(key) !== items.get(key))) {
          throw storageError(absolutePath, 'another process took its lock over while this one stalled', 'Try again')
        }
        if (value === undefined) items.delete(key)
        else items.set(key, value)
        return formatItems(items, absolutePath)
      }).catch(async (error: unknown) => {
        // A network disk may carry out a rename and lose the answer. The next attempt then finds no draft.
        if (codeOf(error) !== 'ENOENT' || (await read()).get(key) !== value) throw error
      })
      if (lockedValues.has(key)) lockedValues.set(key, value)
    } finally {
      await release()
    }
  }

  /** Calls take effect in the order they were made, also when the caller does not wait for each. */
  function writeInTurn(key: string, value: string | undefined): Promise<void> {
    const written = lastWrite.then(() => write(key, value)).catch(fail)
    lastWrite = written.catch(() => {})
    return written
  }

  return {
    getItem: (key) => lastWrite.then(read).then((items) => items.get(key) ?? null, fail),
    setItem: (key, value) => writeInTurn(key, String(value)),
    removeItem: (key) => writeInTurn(key, undefined),

    async withLock(name, work) {
      await read().catch(fail)
      const digest = createHash('sha256').update(name).digest('hex').slice(0, 16)
      const { release } = await lock(`${digest}.lock`).catch(fail)
      try {
        lockedValues.set(name, (await lastWrite.then(read).catch(fail)).get(name))
        return await work()
      } finally {
        lockedValues.delete(name)
        await release()
      }
    },

    // Polling follows the path. `fs.watch` follows an inode, so it needs the folder to exist and stay, and it hears
    // nothing on network disks.
    watch(onChange) {
      const listener = () => onChange()
      watchFile(absolutePath, { persistent: false, interval: WATCH_INTERVAL_MS }, listener)
      return () => unwatchFile(absolutePath, listener)
    },
  }
}
