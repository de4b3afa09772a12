import { memoryStorage } from '../../adapters/storage/memory.ts'
import { webStorage } from '../../adapters/storage/web.ts'
import type { StorageAdapter } from '../../machines/domain/platform.ts'

/** TVs from before 2019 have only `self`. */
const globalObject = (): object => (typeof globalThis === 'object' ? globalThis : typeof self === 'object' ? self : {})

/** One adapter for all the clients of a page, so that they queue their writes where there are no Web Locks. */
let pageStorage: StorageAdapter | undefined

export function chooseStorage(given?: StorageAdapter): StorageAdapter {
  // Never one memory for all: on a server, each client is another viewer.
  if (!('localStorage' in globalObject())) return given ?? memoryStorage()
  try {
    if (given && given !== localStorage) return given
  } catch {
    // Naming `localStorage` throws where it is blocked.
    if (given) return given
  }
  return (pageStorage ??= webStorage())
}
