import type { Description } from '../http/schemas.ts'
import { withLock } from '../lock.ts'
import { toTurnRule } from '../load/pacer.ts'
import type { VisitScope } from '../load/shared.ts'
import { deviceBusy, tryLater, unknownDevice } from '../refusal.ts'
import type { Scope } from '../scope.ts'
import { hashOf, lifetimeOf, newRecord, newSecret, parseRecord, type DeviceRecord } from './record.ts'
import { toStored } from './trim.ts'

/** Each lost round means that another request of this device has won one. */
const MAX_WRITE_ATTEMPTS = 100

/** A longer wait is more likely the work of a flood than of a crowd. */
const LONGEST_LINE_MS = 10 * 60_000

/** A pure edit. It runs again on whatever another request has stored meanwhile. */
export type Edit = (record: DeviceRecord) => DeviceRecord

/** One device's record, as one request sees it. */
export interface Device {
  /** Of its secret. */
  hash: string
  key: string
  read(): DeviceRecord
  /** Reads the store again. */
  reload(): Promise<void>
  /** `read` shows the edit at once. */
  update(edit: Edit): Promise<void>
  /** `read` shows the edit only once it is stored. */
  commit(edit: Edit): Promise<void>
  /** Takes the record out of the store. A request that is still under way cannot write it back. */
  erase(): Promise<void>
  /** Runs `work` on a fresh read, while no other request of this device does the same job. */
  withLock<Result>(
    job: 'login' | 'logout' | `logout:${string}` | 'registration',
    work: () => Promise<Result>,
  ): Promise<Result>
  /** Calls `listener` when `read` has changed. */
  subscribe(listener: () => void): () => void
}

const keyOf = (hash: string): string => `device:${hash}`

/** Each caller that is refused hears of a later turn than the one before it, so that a crowd comes back in order. */
async function takeTurnToBeNew({ store, settings: { newDevices }, shared, network }: VisitScope): Promise<void> {
  const waitMs = newDevices && (await store.bookTurn(`new:${network}`, toTurnRule(newDevices, 0)))
  if (!waitMs) return
  const ahead = await store.bookTurn(`new:${network}:line`, toTurnRule({ ...newDevices, burst: 1 }, LONGEST_LINE_MS))
  shared.report({ type: 'refused', limit: 'newDevices' })
  throw tryLater(429, 'throttled', 'This address has asked for too many new devices. Try later.', waitMs + ahead)
}

/** Stores a new device, and resolves to its secret. Adobe first hears of it when it needs something. */
export async function createDevice(scope: VisitScope, description: Description, id?: string): Promise<string> {
  const { store } = scope
  const { clock } = scope.settings
  await takeTurnToBeNew(scope)
  const secret = newSecret()
  const record = { ...newRecord(id), ...description }
  await store.swap(keyOf(hashOf(secret)), null, JSON.stringify(record), lifetimeOf(record, clock.now()))
  return secret
}

/** Opens a record that is the gateway's own, and makes it if need be. No hash has a dot, so no secret opens such a name. */
export async function openSharedDevice(scope: Scope, name: `${string}.${string}`): Promise<Device> {
  const record = newRecord()
  await scope.store.swap(keyOf(name), null, JSON.stringify(record), lifetimeOf(record, scope.settings.clock.now()))
  return openDevice(scope, name)
}

/** @param onWritten Hears of each write that this request has made. */
export async function openDevice(
  scope: Scope,
  hash: string,
  onWritten?: (before: DeviceRecord, after: DeviceRecord) => void,
): Promise<Device> {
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
      const { record: next, text } = toStored(edit(stored), settings.limits.deviceBytes)
      const outcome = await store.swap(key, storedText, text, lifetimeOf(next, settings.clock.now()))
      if (outcome.swapped) {
        onWritten?.(stored, next)
        return void ([stored, storedText] = [next, text])
      }
      accept(outcome.current)
    }
    throw deviceBusy()
  }

  /** A store has no way to delete, but each value expires. */
  async function erase(expected: string | null): Promise<void> {
    const outcome = await store.swap(key, expected, 'null', 1)
    if (!outcome.swapped) return erase(outcome.current)
  }

  /** One step at a time, so that edits land in the order in which they were made. */
  const inOrder = (step: () => Promise<unknown>, track = scope.trackWrite): Promise<void> =>
    (lastStep = track(lastStep.then(step).then(show).catch(scope.fail)))

  const reload = (): Promise<void> => inOrder(async () => accept(await store.get(key)), scope.track)

  return {
    hash,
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
    erase: () => inOrder(() => erase(storedText)),
    withLock: (job, work) => withLock(scope, `${key}:${job}`, () => reload().then(work)),
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}
