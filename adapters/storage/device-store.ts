import { customAlphabet } from 'nanoid'
import { EntitlementError, invalidArgument } from '../../machines/domain/errors.ts'
import { isMainRecord, type MainRecord, type RegistrationRecord } from './schemas.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import { createTimeout } from './timeout.ts'
import { put } from '../../machines/domain/records.ts'
import { createLock } from './locks.ts'
import { openList, type Backend, type Edit, type RecordList } from './record-list.ts'
import { JOB_LOCK_TIMEOUT_MS } from './limits.ts'
import type { CredentialStore } from '../../machines/domain/credentials.ts'
import type { Clock, StorageAdapter } from '../../machines/domain/platform.ts'

/** What one client keeps for all requestors of one service, under one key: the device id, credentials and sign-ins. */
export interface DeviceStore {
  key: string
  backend: Backend
  main: RecordList<MainRecord>
  credentials: CredentialStore
  /** Called when a list that the machines read has changed. */
  listeners: Set<() => void>
  /** Reads storage again. Rejects only when no device id can be had. */
  load(): Promise<void>
  deviceIdIn(records: readonly MainRecord[]): string
  /** Storage may have been wiped since the last read, and records are worthless without their device id. */
  withDeviceId(edit: Edit<MainRecord>): Edit<MainRecord>
  /** Runs `work`, which may wait for the network, while no other client on this storage does the same job. */
  lockJob<Result>(job: 'registration' | 'login' | 'logout', work: () => Promise<Result>): Promise<Result>
}

export interface DeviceStoreSettings {
  storage: StorageAdapter
  clock: Clock
  lifetime: AbortSignal
  baseUrl: string
  softwareStatement?: string
  /** Resolves to nothing when the app leaves the id to the client. */
  getDeviceId(): Promise<string | undefined>
  /** Hears of each kind of storage fault once. */
  onError(error: EntitlementError): void
}

function newDeviceId(): string {
  if (typeof crypto === 'undefined' || !crypto?.getRandomValues) {
    throw invalidArgument('There is no crypto here to make a device id with. Pass deviceId.')
  }
  return customAlphabet('0123456789abcdef', 32)()
}

/** Another adapter's message may quote what it was asked to store, so only its name is passed on. */
function toStorageError(thrown: unknown): EntitlementError {
  if (thrown instanceof EntitlementError) return thrown
  return new EntitlementError(
    'storage_error',
    `Storage failed (${Object(thrown).name}), so the sign-in lasts only while the app runs. Free some space, or use keychainStorage or another storage.`,
  )
}

function createBackend({ storage, clock, lifetime, onError }: DeviceStoreSettings): Backend {
  const reported = new Set<string>()
  function reportOnce(thrown: unknown): void {
    const error = toStorageError(thrown)
    if (!reported.has(error.message)) onError(error)
    reported.add(error.message)
  }
  const onStuck = (): void =>
    reportOnce(new EntitlementError('storage_error', 'A lock was not released, so the client goes on without it.'))
  return {
    storage,
    timeout: createTimeout(clock, lifetime),
    // A timeout of its own, since a stuck lock says nothing about the storage.
    lock: createLock(storage, createTimeout(clock, lifetime), onStuck),
    onError: reportOnce,
  }
}

const storedId = (records: readonly MainRecord[]): string | undefined =>
  records.find((record) => record.kind === 'device')?.id

export function openDeviceStore(settings: DeviceStoreSettings): DeviceStore {
  const key = `tve-enabler:${settings.baseUrl}`
  const statement = fingerprint(settings.softwareStatement ?? '')
  const backend = createBackend(settings)
  const listeners = new Set<() => void>()
  const main = openList(backend, { key, isRecord: isMainRecord, onChange: () => listeners.forEach((tell) => tell()) })
  let givenId: string | undefined
  let lastId = ''

  const deviceIdIn = (records: readonly MainRecord[]): string => givenId ?? storedId(records) ?? lastId
  const withDeviceId: DeviceStore['withDeviceId'] = (edit) => (records) =>
    edit(givenId || storedId(records) ? records : [{ kind: 'device', id: lastId }, ...records])
  const registrationIn = (records: readonly MainRecord[]): RegistrationRecord | undefined =>
    records.find(
      (record): record is RegistrationRecord => record.kind === 'registration' && record.statement === statement,
    )

  async function load(): Promise<void> {
    if (!lastId) givenId = await settings.getDeviceId()
    await main.load()
    lastId = deviceIdIn(main.records) || newDeviceId()
    if (!givenId && !storedId(main.records)) await main.commit(withDeviceId((records) => records))
  }

  function lockJob<Result>(job: string, work: () => Promise<Result>): Promise<Result> {
    let outcome: Promise<Result> | undefined
    const runOnce = (): Promise<Result> => (outcome ??= work())
    // A lock that fails is a storage fault, which must stop neither a sign-in nor a logout.
    return backend.lock(`${key}:${job}`, JOB_LOCK_TIMEOUT_MS, runOnce).catch(runOnce)
  }

  const credentials: CredentialStore = {
    deviceId: () => deviceIdIn(main.records),
    registration: () => registrationIn(main.records),
    reload: main.read,
    saveRegistration: (registration, replaced) =>
      main.commit(
        withDeviceId((records) => {
          const held = registrationIn(records)
          if (held && held.clientId !== replaced?.clientId) return records
          return put(records, { kind: 'registration', statement, ...registration })
        }),
      ),
    withLock: (work) => lockJob('registration', work),
  }
  return { key, backend, main, credentials, listeners, load, deviceIdIn, withDeviceId, lockJob }
}
