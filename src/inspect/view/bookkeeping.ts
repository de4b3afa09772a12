import { chartOf } from '../trace/catalog.ts'
import type { Trace, TraceItem } from '../trace/trace.ts'
import { hasMoved, isErrand } from './moment.ts'

/**
 * Events by which the machines keep each other up to date, named as on the timeline. Names of earlier releases stay,
 * since their traces still open.
 */
const BOOKKEEPING_EVENTS = [/^snapshot\b/, /^done\b/, /^queue\./, /^signIn\./, /^login\.awaited$/, /^pass\.played$/]

/** Whether a line would tell the reader nothing: a bookkeeping event that changed no state, or a machine with no work. */
export function isBookkeeping(trace: Trace, item: TraceItem): boolean {
  if (item.kind !== 'step' || item.status === 'error') return false
  if (isErrand(item)) return true
  return BOOKKEEPING_EVENTS.some((name) => name.test(item.event)) && !hasMoved(chartOf(trace, item), item)
}
