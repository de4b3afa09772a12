import { STORAGE_TIMEOUT_MS } from '../../adapters/storage/limits.ts'
import { EntitlementError } from '../../machines/domain/errors.ts'
import type { StorageAdapter } from '../../machines/domain/platform.ts'
import type { Timers } from './timers.ts'

/** One item of the storage. Where that fails, the text lasts in memory, and is written at a later `load`. */
export interface StoredText {
  text: string | null
  /** Resolves to the stored text that an unsaved one has just replaced, if that had never been read. */
  load(): Promise<string | null | undefined>
  save(text: string): Promise<void>
}

export function createStoredTexts(
  storage: StorageAdapter,
  timers: Timers,
  onError: (error: EntitlementError) => void,
): (key: string) => StoredText {
  let overdue = 0
  let hasComplained = false

  /** Resolves to nothing when the storage fails. While some work is overdue, nothing waits at all. */
  const attempt = <Value>(work: () => Value | Promise<Value>): Promise<{ value: Value } | undefined> =>
    new Promise((resolve) => {
      let isOverdue = false
      function fail(): void {
        const message = 'Storage fails or gives no answer, so the client goes on in memory.'
        if (!hasComplained) onError(new EntitlementError('storage_error', message))
        hasComplained = true
        resolve(undefined)
      }
      const cancel = timers.after(overdue ? 0 : STORAGE_TIMEOUT_MS, () => {
        isOverdue = true
        overdue++
        fail()
      })
      void new Promise<Value>((run) => run(work()))
        .then((value) => resolve({ value }), fail)
        .then(() => (isOverdue ? overdue-- : cancel()))
    })

  return (key) => {
    let wasRead = false
    /** Each `save` has a number. */
    const saves = { made: 0, begun: 0, stored: 0 }

    async function write(): Promise<void> {
      const save = (saves.begun = saves.made)
      if (await attempt(() => storage.setItem(key, item.text ?? ''))) saves.stored = Math.max(save, saves.stored)
      else saves.begun = saves.stored
    }

    const item: StoredText = {
      text: null,
      async load() {
        const [{ stored }, wasBlind] = [saves, !wasRead]
        const found = await attempt(() => storage.getItem(key))
        if (!found) return undefined
        wasRead = true
        if (saves.made === stored) item.text = found.value ?? null
        else if (saves.begun < saves.made) return write().then(() => (wasBlind ? found.value : undefined))
      },
      async save(text) {
        item.text = text
        saves.made++
        // A failed read is not an empty storage, so nothing is written over what may be there.
        if (wasRead) await write()
      },
    }
    return item
  }
}
