import { changeLogins, loginsIn } from '../../../machines/domain/logins.ts'
import { select, type SignInRecord } from '../../../machines/domain/records.ts'
import type { DeviceRecord } from './record.ts'

/** Gives a smaller record, or nothing when it has no more to take away. */
type Cut = (record: DeviceRecord) => DeviceRecord | undefined

const withoutResumeReceipt: Cut = (record) =>
  record.receipts?.resume && { ...record, receipts: { ...record.receipts, resume: undefined } }

/** The login or the sign-in stays. It only no longer remembers which play led to it. */
const withoutOldestResource: Cut = (record) => {
  let isCut = false
  function cut<Item extends SignInRecord>(item: Item): Item {
    const earlier = item.kind === 'login' && item.earlier ? { earlier: item.earlier.map(cut) } : {}
    if (isCut || !('resource' in item && item.resource)) return { ...item, ...earlier }
    isCut = true
    return { ...item, resource: undefined }
  }
  const records = record.records.map(cut)
  return isCut ? { ...record, records } : undefined
}

const withoutOldestLogin: Cut = (record) => {
  const logins = select(record.records, 'login').flatMap(({ requestorId }) => loginsIn(record.records, requestorId))
  const [oldest] = logins
  if (!oldest || logins.length === 1) return undefined
  return { ...record, records: changeLogins(oldest.requestorId, (open) => open.slice(1))(record.records, '') }
}

/** What a device can make large, the least missed first. No sign-in and no owed logout is among it. */
const CUTS = [withoutResumeReceipt, withoutOldestResource, withoutOldestLogin]

/** The record and its text, cut down to the cap if it is over. */
export function toStored(whole: DeviceRecord, maxBytes: number): { record: DeviceRecord; text: string } {
  let record = whole
  let text = JSON.stringify(record)
  for (const cut of CUTS) {
    while (Buffer.byteLength(text) > maxBytes) {
      const smaller = cut(record)
      if (!smaller) break
      ;[record, text] = [smaller, JSON.stringify(smaller)]
    }
  }
  return { record, text }
}
