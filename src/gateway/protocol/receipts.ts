import type { LogoutSteps } from '../../../machines/domain/ports.ts'
import { keyOf, select } from '../../../machines/domain/records.ts'
import type { Edit } from '../device/device.ts'
import type { Receipts } from '../device/record.ts'
import { flowOf, redirectUrlOf } from '../service.ts'
import type { Visit } from '../visit.ts'
import type { Outcome } from './outcome.ts'

// Some routes would answer otherwise when they are asked again, after an answer that was lost. Each keeps a receipt.

export function findReceipt<Route extends keyof Receipts>(visit: Visit, route: Route, key?: string): Receipts[Route] {
  const receipt = visit.device.read().receipts?.[route]
  return receipt?.key === key ? receipt : undefined
}

export async function withReceipt({ device }: Visit, receipts: Receipts, outcome: Outcome): Promise<Outcome> {
  // A logout leaves nothing of the viewer behind.
  await device.commit((record) => ({ ...record, receipts: { ...(!receipts.logout && record.receipts), ...receipts } }))
  return { ...outcome, hasReceipt: true }
}

/** The same visit, with each of its edits wrapped. */
function withEdits<Wrapped extends Visit>(visit: Wrapped, wrap: (edit: Edit) => Edit): Wrapped {
  const { device } = visit
  return {
    ...visit,
    device: { ...device, update: (edit) => device.update(wrap(edit)), commit: (edit) => device.commit(wrap(edit)) },
  }
}

/** The same visit, except that it stores no login and no sign-in once a cancel has overtaken it. */
export function untilCancel<Fenced extends Visit>(visit: Fenced): Fenced {
  const before = visit.device.read().receipts?.cancel?.key
  return withEdits(visit, (edit) => (record) => {
    const cancel = record.receipts?.cancel
    const isOvertaken = cancel?.requestorId === visit.requestorId && cancel.key !== before
    return isOvertaken ? { ...edit(record), records: record.records } : edit(record)
  })
}

/** The write that claims a waiting play also holds its receipt, since the request may be cut off before its permit. */
export const withResumeReceipt = (visit: Visit, key: string): Visit =>
  withEdits(visit, (edit) => (record) => {
    const edited = edit(record)
    const withoutPlay = select(edited.records, 'token').flatMap((token) => (token.resource ? [] : keyOf(token)))
    const resource = select(record.records, 'token').find(
      (token) => token.resource && withoutPlay.includes(keyOf(token)),
    )?.resource
    return resource ? { ...edited, receipts: { ...edited.receipts, resume: { key, resource } } } : edited
  })

export const logoutPageOf = (visit: Visit): LogoutSteps =>
  // A TV opens nothing, whichever app on the device sent its logout first.
  (flowOf(visit) === 'redirect' && visit.device.read().receipts?.logout?.page) || {
    redirectUrl: redirectUrlOf(visit),
    inPartnerSettings: false,
  }
