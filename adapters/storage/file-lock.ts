import { setTimeout as sleep } from 'node:timers/promises'
import { storageError } from './file-errors.ts'
import { isStale, removeIfStale, tryLock, type LockFolder } from './file-lock-folder.ts'
import { retrying } from './file-retry.ts'

// proper-lockfile does this job, but installs signal handlers when it is imported, and releases a lock without
// checking whose it is.

/** Longer than a registration with all its retries, which is the longest work done under a lock. */
const GIVE_UP_MS = 5 * 60_000
const MAX_PAUSE_MS = 50

export interface HeldLock extends LockFolder {
  /** Whether the lock was taken from a holder that had gone silent. */
  recovered: boolean
}

/** Waits for the lock `<file>.<suffix>`, a folder beside the file. */
export async function acquireLock(file: string, suffix: string): Promise<HeldLock> {
  const path = `${file}.${suffix}`
  const deadline = performance.now() + GIVE_UP_MS
  let recovered = false
  for (let pause = 2; performance.now() < deadline; pause = Math.min(pause * 2, MAX_PAUSE_MS)) {
    const lock = await retrying(() => tryLock(path))
    if (lock) return { ...lock, recovered }
    if (await retrying(() => recover(path))) recovered = true
    else await sleep(pause * (0.5 + Math.random()))
  }
  const cause = `another process has held its lock for ${GIVE_UP_MS / 60_000} minutes`
  throw storageError(file, cause, 'End that process, then try again')
}

/**
 * Of two waiters that both find a lock stale, the slower could remove the lock that the faster has just taken. So only
 * the holder of a second lock removes one, and it looks again first.
 */
async function recover(path: string): Promise<boolean> {
  if (!isStale(path)) return false
  const recoveryPath = `${path}.recovery`
  removeIfStale(recoveryPath)
  const recovery = tryLock(recoveryPath)
  if (!recovery) return false
  try {
    return removeIfStale(path)
  } finally {
    await recovery.release()
  }
}
