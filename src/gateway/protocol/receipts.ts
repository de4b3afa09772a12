import type { LogoutSteps } from '../../../machines/domain/ports.ts'
import type { Receipts } from '../device/record.ts'
import { redirectUrlOf } from '../service.ts'
import type { Visit } from '../visit.ts'
import type { Outcome } from './outcome.ts'

// Three routes would answer otherwise when they are asked again, after an answer that was lost. Each keeps a receipt.

export function findReceipt<Route extends keyof Receipts>(visit: Visit, route: Route, key?: string): Receipts[Route] {
  const receipt = visit.device.read().receipts?.[route]
  return receipt?.key === key ? receipt : undefined
}

export async function withReceipt({ device }: Visit, receipts: Receipts, outcome: Outcome): Promise<Outcome> {
  // A logout leaves nothing of the viewer behind.
  await device.commit((record) => ({ ...record, receipts: { ...(!receipts.logout && record.receipts), ...receipts } }))
  return { ...outcome, hasReceipt: true }
}

export const logoutPageOf = (visit: Visit): LogoutSteps =>
  visit.device.read().receipts?.logout?.page ?? { redirectUrl: redirectUrlOf(visit), inPartnerSettings: false }
