import { EntitlementError } from '../../machines/domain/errors.ts'
import type { StorageAdapter } from '../../machines/domain/platform.ts'
import { parse, serialise } from './format.ts'
import type { Patience } from './patience.ts'
import { exclusively, inTurn } from './turns.ts'

export type Edit<Item> = (records: readonly Item[]) => readonly Item[]

/** The records under one storage key. No method rejects: when storage fails, edits live on in memory. */
export interface StoredDocument<Item> {
  /** What was last read, with the unsaved edits applied. The same array until something changes. */
  records: readonly Item[]
  isDamaged?: boolean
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

export interface DocumentHost {
  storage: StorageAdapter
  patiently: Patience
  onChange(): void
  onTrouble(error: unknown): void
}

/** @param maxUnsaved How many edits are worth keeping while storage fails. */
export function openDocument<Item>(
  { storage, patiently, onChange, onTrouble }: DocumentHost,
  key: string,
  isRecord: (value: unknown) => boolean,
  maxUnsaved = Infinity,
): StoredDocument<Item> {
  const backupKey = `${key}:damaged`
  let text: string | null | undefined
  let unsaved: Edit<Item>[] = []

  function show(records: readonly Item[]): void {
    document.records = records
    onChange()
  }
  const rebaseOn = (stored: readonly Item[]): void => show(unsaved.reduce((records, edit) => edit(records), stored))

  function keepUnsaved(edit: Edit<Item>): void {
    unsaved = [...unsaved, edit].slice(-maxUnsaved)
    show(edit(document.records))
  }

  async function read(): Promise<void> {
    const fresh = await storage.getItem(key)
    if (fresh === text) return
    const parsed = fresh ? parse<Item>(fresh, isRecord) : undefined
    const complain = (problem: string): EntitlementError => new EntitlementError('storage_error', `${key} ${problem}`)
    if (parsed?.isNewer) throw complain('is in a newer format, and stays untouched. Upgrade tve-enabler.')
    if (parsed?.isDamaged) onTrouble(complain('is damaged. Its readable records stay, and a copy is kept.'))
    text = fresh
    document.isDamaged = parsed?.isDamaged
    rebaseOn(parsed?.records ?? [])
  }

  function save(edit?: Edit<Item>): Promise<void> {
    async function write(): Promise<void> {
      // A read that fails ends the write, since what is stored may be all that the viewer has.
      await read()
      if (document.isDamaged) await storage.setItem(backupKey, text!)
      const saving = unsaved
      const records = edit ? edit(document.records) : document.records
      const fresh = records.length ? serialise(records) : null
      if (fresh !== text) await (fresh ? storage.setItem(key, fresh) : storage.removeItem(key))
      text = fresh
      edit = undefined
      document.isDamaged = false
      unsaved = unsaved.filter((later) => !saving.includes(later))
      rebaseOn(records)
    }
    return patiently(exclusively(storage, key, write)).catch((error) => {
      if (edit) keepUnsaved(edit)
      edit = undefined
      onTrouble(error)
    })
  }

  async function dropBackup(): Promise<void> {
    if (await storage.getItem(backupKey)) await storage.removeItem(backupKey)
  }

  const document: StoredDocument<Item> = {
    records: [],
    read: () => patiently(inTurn(storage, key, read)).catch(onTrouble),
    load: () => document.read().then(() => (unsaved.length ? save() : undefined)),
    update(edit) {
      keepUnsaved(edit)
      return save()
    },
    commit: save,
    dropBackup: () => patiently(inTurn(storage, key, dropBackup)).catch(onTrouble),
  }
  return document
}
