import type { StorageAdapter } from '../../machines/domain/platform.ts'

/** How long a writer announces its revision, and so the longest that a lagging tab waits for it. */
const ANNOUNCE_MS = 2000
const RECHECK_MS = 4

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms))

/**
 * Web Storage, `localStorage` by default, shared safely between tabs through Web Locks and the `storage` event.
 *
 * Where Web Locks are missing or refused (old TVs, `http:` pages, sandboxed frames), work runs without a lock. One tab
 * is then as safe as ever; of two tabs that write at the same moment, the later one wins.
 */
export function webStorage(storage?: Storage): StorageAdapter {
  // Merely naming `localStorage` throws where the browser blocks it, so each call looks it up.
  const area = () => storage || localStorage
  let writes = 0
  return {
    getItem: (key) => area().getItem(key),
    setItem(key, value) {
      area().setItem(key, value)
      writes++
    },
    removeItem(key) {
      area().removeItem(key)
      writes++
    },

    // Each tab reads its own copy of localStorage, which hears of other tabs' writes in order but late: often after
    // their lock was passed on. So a writer ends by storing a revision number, and holds a lock named after it for a
    // while. The list of locks is never late, and tells the next holder which revision to wait for.
    async withLock(name, work) {
      const key = `tve-enabler.lock(${name})`
      const revision = () => Number(area().getItem(key)) || 0
      const isAhead = (lock: LockInfo) => Number(lock.name?.split(key)[1]) > revision()
      let outcome: ReturnType<typeof work> | undefined
      try {
        // No other tab writes to `sessionStorage`, or would ever see its revision.
        if (storage && storage === globalThis.sessionStorage) return work()
        const { locks } = navigator
        await locks.request(key, async () => {
          while ((await locks.query()).held?.some(isAhead)) await sleep(RECHECK_MS)
          const writesBefore = writes
          outcome = Promise.resolve().then(work)
          await outcome.catch(() => {})
          if (writes > writesBefore) {
            area().setItem(key, `${revision() + 1}`)
            locks.request(key + revision(), () => sleep(ANNOUNCE_MS)).catch(() => {})
          }
        })
      } catch {
        // No locks here, or no room for the revision. Neither is a failure of `work`.
      }
      return outcome || work()
    },

    watch(onChange) {
      // Outside a window there are no other tabs to hear from.
      if (typeof addEventListener !== 'function') return () => {}
      addEventListener('storage', onChange)
      return () => removeEventListener('storage', onChange)
    },
  }
}
