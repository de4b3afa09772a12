import { networkOf } from '../http/address.ts'
import type { Description } from '../http/schemas.ts'
import { withLock } from '../lock.ts'
import { toTurnRule } from '../pacer.ts'
import { deviceBusy, tryLater, unknownDevice } from '../refusal.ts'
import type { Scope } from '../scope.ts'
import { hashOf, lifetimeOf, newRecord, newSecret, parseRecord, type DeviceRecord } from './record.ts'

/** Each lost round means that another request of this device has won one. */
const MAX_WRITE_ATTEMPTS = 100

/** A pure edit. It runs again on whatever another request has stored meanwhile. */
export type Edit = (record: DeviceRecord) => DeviceRecord

/** One device's record, as one request sees it. */
export interface Device {
  key: string
  read(): DeviceRecord
  /** Reads the store again. */
  reload(): Promise<void>
  /** `read` shows the edit at once. */
  update(edit: Edit): Promise<void>
  /** `read` shows the edit only once it is stored. */
  commit(edit: Edit): Promise<void>
  /** Runs `work` on a fresh read, while no other request of this device does the same job. */
  withLock<Result>(
    job: 'login' | 'logout' | `logout:${string}` | 'registration',
    work: () => Promise<Result>,
  ): Promise<Result>
  /** Calls `listener` when `read` has changed. */
  subscribe(listener: () => void): () => void
}

const keyOf = (hash: string): string => `device:${hash}`

/** Stores a new device, and resolves to its secret. Adobe first hears of it when it needs something. */
export async function createDevice({ store, settings }: Scope, ip: string, description: Description): Promise<string> {
  const { newDevices, clock } = settings
  const waitMs = newDevices && (await store.bookTurn(`new:${networkOf(ip)}`, toTurnRule(newDevices, 0)))
  if (waitMs) throw tryLater(429, 'throttled', 'This address has asked for too many new devices. Try later.', waitMs)
  const secret = newSecret()
  const record = { ...newRecord(), ...description }
  await store.swap(keyOf(hashOf(secret)), null, JSON.stringify(record), lifetimeOf(record, clock.now()))
  return secret
}

export async function openDevice(scope: Scope, hash: string): Promise<Device> {
  const { store, settings } = scope
  const key = keyOf(hash)
  const listeners = new Set<() => void>()
  /** The updates that `read` shows and the store has yet to take. */
  const unwritten: Edit[] = []
  let storedText = await store.get(key)
  let stored = toRecord(storedText)
  let shown = stored
  let lastStep: Promise<unknown> = Promise.resolve()

  function toRecord(text: string | null): DeviceRecord {
    const record = parseRecord(text)
    if (!record) throw unknownDevice()
    return record
  }

  function show(): void {
    const before = shown
    shown = unwritten.reduce((record, edit) => edit(record), stored)
    if (shown.records !== before.records) for (const listener of [...listeners]) listener()
  }

  function accept(text: string | null): void {
    if (text !== storedText) [stored, storedText] = [toRecord(text), text]
  }

  /** Writes even when the edit changes nothing here, since the store may hold something newer that it does change. */
  async function write(edit: Edit): Promise<void> {
    for (let attempt = 0; attempt < MAX_WRITE_ATTEMPTS; attempt++) {
      const next = edit(stored)
      const text = JSON.stringify(next)
      const outcome = await store.swap(key, storedText, text, lifetimeOf(next, settings.clock.now()))
      if (outcome.swapped) return void ([stored, storedText] = [next, text])
      accept(outcome.current)
    }
    throw deviceBusy()
  }

  /** One step at a time, so that edits land in the order in which they were made. */
  const inOrder = (step: () => Promise<unknown>): Promise<void> =>
    (lastStep = scope.track(lastStep.then(step).then(show).catch(scope.fail)))

  const reload = (): Promise<void> => inOrder(async () => accept(await store.get(key)))

  return {
    key,
    read: () => shown,
    reload,
    update(edit) {
      unwritten.push(edit)
      const written = inOrder(() => write(edit).then(() => unwritten.shift()))
      show()
      return written
    },
    commit: (edit) => inOrder(() => write(edit)),
    withLock: (job, work) => withLock(scope, `${key}:${job}`, () => reload().then(work)),
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}
