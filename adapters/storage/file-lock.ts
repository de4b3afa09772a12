import { rmdir, stat } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import lockfile from 'proper-lockfile'
import { codeOf, storageError, unlessMissing } from './file-errors.ts'

/** A holder touches its lock each second. One left untouched for `STALE_MS` belongs to a process that died. */
const TOUCH_MS = 1000
const STALE_MS = 5000
/** Longer than a registration with all its retries, which is the longest work done under a lock. */
const GIVE_UP_MS = 5 * 60_000
const MAX_PAUSE_MS = 50

export interface HeldLock {
  /** Whether the lock was taken from a holder that had gone silent. */
  recovered: boolean
  release(): Promise<void>
}

/** Waits for the lock `<file>.<suffix>`, a folder beside the file. */
export async function acquireLock(file: string, suffix: string): Promise<HeldLock> {
  const path = `${file}.${suffix}`
  const deadline = performance.now() + GIVE_UP_MS
  let recovered = false
  for (let pause = 2; performance.now() < deadline; pause = Math.min(pause * 2, MAX_PAUSE_MS)) {
    const release = await tryLock(path, Infinity)
    if (release) return { recovered, release }
    if (await removeIfStale(path)) recovered = true
    else await sleep(pause * (0.5 + Math.random()))
  }
  const cause = `another process has held its lock for ${GIVE_UP_MS / 60_000} minutes`
  throw storageError(file, cause, 'End that process, then try again')
}

/**
 * proper-lockfile removes a stale lock with no guard, so of two waiters the slower may remove the lock that the faster
 * has just taken. Here only the holder of a second lock removes one, and it looks again first.
 */
async function removeIfStale(path: string): Promise<boolean> {
  if (!(await isStale(path))) return false
  const release = await tryLock(`${path}.recovery`, STALE_MS)
  if (!release) return false
  try {
    if (!(await isStale(path))) return false
    await rmdir(path).catch(unlessMissing)
    return true
  } finally {
    await release()
  }
}

async function isStale(path: string): Promise<boolean> {
  const lock = await stat(path).catch(unlessMissing)
  // A lock from the future was left before the clock was set back.
  return lock !== undefined && Math.abs(Date.now() - lock.mtimeMs) > STALE_MS
}

async function tryLock(path: string, stale: number): Promise<HeldLock['release'] | undefined> {
  try {
    const release = await lockfile.lock(path, {
      lockfilePath: path,
      realpath: false,
      stale,
      update: TOUCH_MS,
      // The default throws from a timer, which would end the process.
      onCompromised: () => {},
    })
    // The work is done by now, and a lock that cannot be removed goes stale.
    return () => release().catch(() => {})
  } catch (error) {
    if (codeOf(error) !== 'ELOCKED') throw error
  }
}
