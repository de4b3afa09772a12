import type { StorageAdapter } from '../../machines/domain/platform.ts'

const lastTurns = new WeakMap<StorageAdapter, Map<string, Promise<unknown>>>()

/** Runs `work` after all earlier work of that name on this storage, by any client in this process. */
export function inTurn<Result>(storage: StorageAdapter, name: string, work: () => Promise<Result>): Promise<Result> {
  const turns = lastTurns.get(storage) ?? new Map<string, Promise<unknown>>()
  const result = (turns.get(name) ?? Promise.resolve()).then(work, work)
  lastTurns.set(storage, turns.set(name, result))
  return result
}

/** Like `inTurn`, and shuts out other tabs and processes too where the storage can. */
export const exclusively = <Result>(
  storage: StorageAdapter,
  name: string,
  work: () => Promise<Result>,
): Promise<Result> => inTurn(storage, name, () => (storage.withLock ? storage.withLock(name, work) : work()))
