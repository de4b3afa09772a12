import type { LogoutSteps } from '../../../machines/domain/ports.ts'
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

/** The same visit, except that it stores no login and no sign-in once a cancel has overtaken it. */
export function untilCancel<Fenced extends Visit>(visit: Fenced): Fenced {
  const { device, requestorId } = visit
  const before = device.read().receipts?.cancel?.key
  const fence =
    (edit: Edit): Edit =>
    (record) => {
      const cancel = record.receipts?.cancel
      const isOvertaken = cancel?.requestorId === requestorId && cancel.key !== before
      return isOvertaken ? { ...edit(record), records: record.records } : edit(record)
    }
  return {
    ...visit,
    device: { ...device, update: (edit) => device.update(fence(edit)), commit: (edit) => device.commit(fence(edit)) },
  }
}

export const logoutPageOf = (visit: Visit): LogoutSteps =>
  // A TV opens nothing, whichever app on the device sent its logout first.
  (flowOf(visit) === 'redirect' && visit.device.read().receipts?.logout?.page) || {
    redirectUrl: redirectUrlOf(visit),
    inPartnerSettings: false,
  }
