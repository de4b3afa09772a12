import { EntitlementError } from '../../machines/domain/errors.ts'
import type { StorageAdapter } from '../../machines/domain/platform.ts'
import { parse, serialise } from './format.ts'
import { enqueue, type Lock } from './locks.ts'
import type { Timeout } from './timeout.ts'
import { STORAGE_TIMEOUT_MS, WRITE_LOCK_TIMEOUT_MS } from './limits.ts'

export type Edit<Item> = (records: readonly Item[]) => readonly Item[]

/** The records under one storage key. No method rejects: when storage fails, edits live on in memory. */
export interface RecordList<Item> {
  /** What was last read, with the unsaved edits applied. The same array until something changes. */
  records: readonly Item[]
  isDamaged: boolean
  /** Never writes, so that a write seen by `watch` cannot cause another. */
  read(): Promise<void>
  /** Reads, and tries again to save what is unsaved. */
  load(): Promise<void>
  /** `records` shows the edit at once. */
  update(edit: Edit<Item>): Promise<void>
  /** `records` shows the edit only after it has met what other tabs have stored. */
  commit(edit: Edit<Item>): Promise<void>
  /** Removes the copy that was kept of damaged text. */
  dropBackup(): Promise<void>
}

/** A storage, with what all of a client's lists on it share. */
export interface Backend {
  storage: StorageAdapter
  timeout: Timeout
  lock: Lock
  onError(error: unknown): void
}

export interface ListOptions<Item> {
  key: string
  isRecord(value: unknown): value is Item
  /** How many edits are worth keeping while storage fails. */
  maxUnsaved?: number
  onChange?(): void
}

/** Settles as `work` does, or rejects when the storage takes too long over it. */
export async function inTime<Result>(timeout: Timeout, work: Promise<Result>): Promise<Result> {
  if (await timeout(work, STORAGE_TIMEOUT_MS)) return work
  throw new EntitlementError('storage_error', 'Storage gives no answer, so the client goes on in memory.')
}

export function openList<Item>(backend: Backend, options: ListOptions<Item>): RecordList<Item> {
  const { storage, timeout, lock, onError } = backend
  const { key, isRecord, maxUnsaved = Infinity, onChange } = options
  const backupKey = `${key}:damaged`
  let storedText: string | null | undefined
  let unsaved: Edit<Item>[] = []

  const run = (work: () => Promise<void>): Promise<void> => inTime(timeout, enqueue(storage, key, work))
  const complaint = (problem: string): EntitlementError => new EntitlementError('storage_error', `${key} ${problem}`)

  function show(records: readonly Item[]): void {
    list.records = records
    onChange?.()
  }
  const rebaseOn = (stored: readonly Item[]): void => show(unsaved.reduce((records, edit) => edit(records), stored))

  function keepUnsaved(edit: Edit<Item>): void {
    unsaved = [...unsaved, edit].slice(-maxUnsaved)
    show(edit(list.records))
  }

  async function read(): Promise<void> {
    const text = await storage.getItem(key)
    if (text === storedText) return
    const parsed = text ? parse(text, isRecord) : { records: [], isDamaged: false, isNewer: false }
    if (parsed.isNewer) throw complaint('is in a newer format, and stays untouched. Upgrade tve-enabler.')
    if (parsed.isDamaged) onError(complaint('is damaged. Its readable records stay, and a copy is kept.'))
    storedText = text
    list.isDamaged = parsed.isDamaged
    rebaseOn(parsed.records)
  }

  /** Writes the unsaved edits, and `pending` after them. */
  function save(pending?: Edit<Item>): Promise<void> {
    async function write(): Promise<void> {
      // A read that fails ends the write, since what is stored may be all that the viewer has.
      await read()
      if (list.isDamaged && storedText) await storage.setItem(backupKey, storedText)
      const saving = unsaved
      const records = pending ? pending(list.records) : list.records
      const text = records.length ? serialise(records) : null
      if (text !== storedText) await (text ? storage.setItem(key, text) : storage.removeItem(key))
      storedText = text
      pending = undefined
      list.isDamaged = false
      unsaved = unsaved.filter((edit) => !saving.includes(edit))
      rebaseOn(records)
    }
    return lock(key, WRITE_LOCK_TIMEOUT_MS, () => run(write)).catch((error) => {
      if (pending) keepUnsaved(pending)
      // A write that timed out may yet run, and must not apply the edit a second time.
      pending = undefined
      onError(error)
    })
  }

  async function dropBackup(): Promise<void> {
    if (await storage.getItem(backupKey)) await storage.removeItem(backupKey)
  }

  const list: RecordList<Item> = {
    records: [],
    isDamaged: false,
    read: () => run(read).catch(onError),
    load: () => list.read().then(() => (unsaved.length ? save() : undefined)),
    update(edit) {
      keepUnsaved(edit)
      return save()
    },
    commit: save,
    dropBackup: () => run(dropBackup).catch(onError),
  }
  return list
}
