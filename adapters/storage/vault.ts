import { nanoid } from 'nanoid'
import { EntitlementError, invalidArgument } from '../../machines/domain/errors.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import type { Clock, StorageAdapter } from '../../machines/domain/platform.ts'
import { put } from '../../machines/domain/records.ts'
import { openDocument, type DocumentHost, type Edit, type StoredDocument } from './document.ts'
import { createPatience, type Patience } from './patience.ts'
import { isMainRecord, type DeviceRecord, type MainRecord, type Registration } from './schemas.ts'
import { exclusively } from './turns.ts'

const STORAGE_TIMEOUT_MS = 15_000
/** Longer than another client's request with all its retries. */
const TURN_TIMEOUT_MS = 90_000

/** What one client keeps for all requestors of one service: the device id, the credentials and the sign-ins. */
export interface Vault extends DocumentHost {
  key: string
  main: StoredDocument<MainRecord>
  listeners: Set<() => void>
  /** For the older stores, whose silence says nothing about this one. */
  awaitLegacy: Patience
  /** Reads storage again. Rejects only when no device id can be had. */
  load(): Promise<void>
  deviceId(records?: readonly MainRecord[]): string
  /** Storage may have been wiped since the last read, and records are worthless without their device id. */
  withDevice(edit: Edit<MainRecord>): Edit<MainRecord>
  registration(records?: readonly MainRecord[]): Registration | undefined
  /** Does nothing if another tab has stored other credentials than `replaced` meanwhile. */
  saveRegistration(fields: Omit<Registration, 'kind' | 'statement'>, replaced?: Registration): Promise<void>
  /** Runs `work`, which may wait for the network, while no other client on this storage does the same job. */
  alone<Result>(job: 'registration' | 'logout', work: () => Promise<Result>): Promise<Result>
}

export interface VaultSettings {
  storage: StorageAdapter
  clock: Clock
  lifetime: AbortSignal
  baseUrl: string
  softwareStatement?: string
  /** Resolves to nothing when the app leaves the id to the client. */
  getDeviceId(): Promise<string | undefined>
  onTrouble(error: EntitlementError): void
}

function newDeviceId(): string {
  try {
    return nanoid()
  } catch {
    throw invalidArgument('There is no crypto here to make a device id with. Pass deviceId.')
  }
}

export function openVault(settings: VaultSettings): Vault {
  const { storage, clock, lifetime, baseUrl, softwareStatement = '', getDeviceId, onTrouble } = settings
  const newPatience = (): Patience => createPatience(clock, lifetime, STORAGE_TIMEOUT_MS)
  const awaitTurn = createPatience(clock, lifetime, TURN_TIMEOUT_MS)
  const key = `tve-enabler:${baseUrl}`
  const statement = fingerprint(softwareStatement)
  const listeners = new Set<() => void>()
  const reported = new Set<string>()
  let givenId: string | undefined
  let lastId = ''

  const host: DocumentHost = {
    storage,
    patiently: newPatience(),
    onChange: () => listeners.forEach((listener) => listener()),
    onTrouble(thrown) {
      // Another adapter's message may quote what it was asked to store.
      const error =
        thrown instanceof EntitlementError
          ? thrown
          : new EntitlementError(
              'storage_error',
              `Storage failed (${(thrown as Error | undefined)?.name}), so the sign-in lasts only while the app runs. Free some space, or pass another storage.`,
            )
      if (!reported.has(error.message)) onTrouble(error)
      reported.add(error.message)
    },
  }
  const main = openDocument<MainRecord>(host, key, isMainRecord)
  const storedId = (records: readonly MainRecord[]): string | undefined =>
    records.find((record): record is DeviceRecord => record.kind === 'device')?.id

  const vault: Vault = {
    ...host,
    key,
    main,
    listeners,
    awaitLegacy: newPatience(),
    async load() {
      if (!lastId) givenId = await getDeviceId()
      await main.load()
      lastId = vault.deviceId() || newDeviceId()
      if (!givenId && !storedId(main.records)) await main.commit(vault.withDevice((records) => records))
    },
    deviceId: (records = main.records) => givenId ?? storedId(records) ?? lastId,
    withDevice: (edit) => (records) =>
      edit(givenId || storedId(records) ? records : [{ kind: 'device', id: lastId }, ...records]),
    registration: (records = main.records) =>
      records.find(
        (record): record is Registration => record.kind === 'registration' && record.statement === statement,
      ),
    saveRegistration: (fields, replaced) =>
      main.commit(
        vault.withDevice((records) => {
          const held = vault.registration(records)
          return held && held.clientId !== replaced?.clientId
            ? records
            : put(records, { kind: 'registration', statement, ...fields })
        }),
      ),
    alone<Result>(job: string, work: () => Promise<Result>) {
      let outcome: Promise<Result> | undefined
      const once = (): Promise<Result> => (outcome ??= work())
      // A lock that cannot be had is a storage fault, which must stop neither a sign-in nor a logout.
      return awaitTurn(exclusively(storage, `${key}:${job}`, once)).catch(once)
    },
  }
  return vault
}
