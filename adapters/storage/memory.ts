import type { StorageAdapter } from '../../machines/domain/platform.ts'

/** A storage that lasts as long as the process. Clients given the same one share sign-ins and follow each other. */
export function memoryStorage(): StorageAdapter {
  const items = new Map<string, string | null>()
  const watchers = new Set<() => void>()
  const put = (key: string, value: string | null) => {
    items.set(key, value)
    watchers.forEach((onChange) => onChange())
  }
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: put,
    removeItem: (key) => put(key, null),
    watch(onChange) {
      watchers.add(onChange)
      return () => watchers.delete(onChange)
    },
  }
}
