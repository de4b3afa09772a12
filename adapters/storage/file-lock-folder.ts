import { mkdirSync, rmdirSync, statSync, utimesSync } from 'node:fs'
import { codeOf } from './file-errors.ts'
import { retrying } from './file-retry.ts'

// A lock is an empty folder, whose time of change says that its holder lives. Earlier releases take the same locks, and
// could not clear one that held a file. The calls are synchronous so that nothing runs between a check and its act.

/** A holder touches its lock each second. One left untouched for `STALE_MS` belongs to a process that died or stalls. */
const TOUCH_MS = 1000
const STALE_MS = 5000

export interface LockFolder {
  /** False once another process has taken the lock over. */
  isHeld(): boolean
  /** Never rejects. A lock that cannot be removed goes stale. */
  release(): Promise<void>
}

/** The function that removes each lock that this process holds. */
const held = new Set<() => void>()
/** Signals are the host's business. A process that one kills leaves its locks to go stale. */
const releaseAll = (): void => held.forEach(quietly)

/** Disks differ in what they keep below a millisecond. */
function touchedAt(path: string): number | undefined {
  const stats = statSync(path, { throwIfNoEntry: false })
  return stats && Math.round(stats.mtimeMs)
}

function touch(path: string): number {
  const now = new Date()
  utimesSync(path, now, now)
  try {
    return touchedAt(path) ?? now.getTime()
  } catch {
    // The folder has been touched, and its holder must still know it for its own.
    return now.getTime()
  }
}

/** For a timer or an exit, where an error would end the process. A lock that cannot be kept or removed goes stale. */
function quietly(work: () => void): void {
  try {
    work()
  } catch {
    return
  }
}

/** Gives the new folder's time, or `undefined` when there is one already. */
function makeFolder(path: string): number | undefined {
  try {
    mkdirSync(path)
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return undefined
    throw error
  }
  try {
    return touch(path)
  } catch (error) {
    quietly(() => rmdirSync(path))
    throw error
  }
}

/** Takes the lock, or gives `undefined` when it exists. */
export function tryLock(path: string): LockFolder | undefined {
  // A successor comes `STALE_MS` after the last touch at the earliest, so its folder never has this time.
  let lastTouch = makeFolder(path)
  if (lastTouch === undefined) return undefined
  const isHeld = (): boolean => touchedAt(path) === lastTouch
  function keepFresh(): void {
    if (isHeld()) lastTouch = touch(path)
  }
  function removeIfHeld(): void {
    if (isHeld()) rmdirSync(path)
  }
  const timer = setInterval(() => quietly(keepFresh), TOUCH_MS)
  // In Electron's renderer and under jsdom, a timer is a number.
  timer.unref?.()

  if (held.size === 0) process.on('exit', releaseAll)
  held.add(removeIfHeld)
  return {
    isHeld,
    async release() {
      clearInterval(timer)
      await retrying(removeIfHeld).catch(() => {})
      held.delete(removeIfHeld)
      if (held.size === 0) process.off('exit', releaseAll)
    },
  }
}

export function isStale(path: string): boolean {
  const time = touchedAt(path)
  // A lock from the future was left before the clock was set back.
  return time !== undefined && Math.abs(Date.now() - time) > STALE_MS
}

/** Whether the lock was stale, and is now gone. */
export function removeIfStale(path: string): boolean {
  if (!isStale(path)) return false
  try {
    rmdirSync(path)
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error
  }
  return true
}
