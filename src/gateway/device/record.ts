import { createHash, randomBytes } from 'node:crypto'
import { nanoid } from 'nanoid'
import type { DeviceInfo } from '../../../adapters/pass/settings.ts'
import type { LogoutPage } from '../../../machines/domain/bookmark.ts'
import type { Registration } from '../../../machines/domain/credentials.ts'
import type { AuthorizationRecord, SignInRecord } from '../../../machines/domain/records.ts'
import type { Flow } from '../../../machines/domain/types.ts'
import { storeUnavailable } from '../refusal.ts'

const VERSION = 1
const DAY_MS = 24 * 3_600_000
/** A device that has not come this far has nothing to lose. */
const KEEP_UNREGISTERED_MS = DAY_MS
/** Counted from the device's last write, or from the end of its last sign-in if that is later. */
const KEEP_REGISTERED_MS = 90 * DAY_MS
const KEEP_AT_MOST_MS = 3650 * DAY_MS

/** What came of the latest request on each route that cannot simply be served again. `key` names that request. */
export interface Receipts {
  readonly logout?: { readonly key: string; readonly page?: LogoutPage }
  readonly cancel?: { readonly key: string; readonly requestorId: string }
  readonly return?: { readonly key: string }
  readonly resume?: { readonly key: string; readonly resource: string }
}

/** All that the gateway knows of one device. It is one value in the store, so that each write is atomic. */
export interface DeviceRecord {
  readonly version: number
  /** The id that Adobe knows the device by. */
  readonly id: string
  readonly flow?: Flow
  readonly deviceInfo?: DeviceInfo
  readonly registration?: Registration
  /** With several statements: whose statement made `registration`, and the registrations of other requestors. */
  readonly registeredFor?: string
  readonly registrations?: Readonly<Record<string, Registration>>
  readonly records: readonly SignInRecord[]
  /** The latest plays, all of one requestor. */
  readonly plays?: { readonly requestorId: string; readonly records: readonly AuthorizationRecord[] }
  readonly receipts?: Receipts
}

export const newSecret = (): string => randomBytes(32).toString('base64url')

/** A secret has 256 random bits, so its hash needs neither salt nor stretching. */
export const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('base64url')

export const newRecord = (id = nanoid(22)): DeviceRecord => ({
  version: VERSION,
  id,
  records: [],
})

/** Gives nothing for text that is no device's record. A newer gateway's record is refused, and so never overwritten. */
export function parseRecord(text: string | null): DeviceRecord | undefined {
  let record: DeviceRecord | null
  try {
    record = JSON.parse(text ?? 'null')
  } catch {
    return undefined
  }
  if (record && record.version > VERSION) {
    throw storeUnavailable(
      new Error(
        'A newer version of the gateway wrote this device, or one with encryptionKeys. Upgrade this instance, or give it the keys.',
      ),
    )
  }
  return typeof record?.id === 'string' && Array.isArray(record.records) ? record : undefined
}

export function lifetimeOf({ registration, records }: DeviceRecord, now: number): number {
  if (!registration) return KEEP_UNREGISTERED_MS
  const lastEnd = Math.max(now, ...records.map((record) => ('expiresAt' in record && record.expiresAt) || now))
  return Math.min(Math.ceil(lastEnd - now) + KEEP_REGISTERED_MS, KEEP_AT_MOST_MS)
}
