import type { StorageAdapter } from '../../machines/domain/platform.ts'
import type { Timeout } from './timeout.ts'

const queues = new WeakMap<StorageAdapter, Map<string, Promise<unknown>>>()

/** Runs `work` after all earlier work of that name on this storage, by any client in this process. */
export function enqueue<Result>(storage: StorageAdapter, name: string, work: () => Promise<Result>): Promise<Result> {
  const lastByName = queues.get(storage) ?? new Map<string, Promise<unknown>>()
  const result = (lastByName.get(name) ?? Promise.resolve()).then(work, work)
  queues.set(storage, lastByName.set(name, result))
  return result
}

/**
 * Runs `work` once, while no other client holds the lock of that name. A frozen tab never releases its locks, so after
 * `limitMs` the work runs without.
 */
export type Lock = <Result>(name: string, limitMs: number, work: () => Promise<Result>) => Promise<Result>

/** The lock shuts out the other clients of this process, and other tabs and processes where the storage can. */
export function createLock(storage: StorageAdapter, timeout: Timeout, onStuck: () => void): Lock {
  return async <Result>(name: string, limitMs: number, work: () => Promise<Result>) => {
    let outcome: Promise<Result> | undefined
    const runOnce = (): Promise<Result> => (outcome ??= work())
    let onGranted: () => void
    const granted = new Promise<void>((resolve) => (onGranted = resolve))
    const runLocked = (): Promise<Result> => {
      onGranted()
      return runOnce()
    }
    const locked = enqueue(storage, `lock ${name}`, () => storage.withLock?.(name, runLocked) ?? runLocked())
    if (await timeout(Promise.race([granted, locked]), limitMs)) return locked
    onStuck()
    return runOnce()
  }
}
