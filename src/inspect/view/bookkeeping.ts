import { chartOf } from '../trace/catalog.ts'
import type { Trace, TraceItem } from '../trace/trace.ts'
import { hasMoved, isErrand } from './moment.ts'

/**
 * Events by which the machines keep each other up to date, named as on the timeline. Names of earlier releases stay,
 * since their traces still open.
 */
const BOOKKEEPING_EVENTS = [
  /^snapshot\b/,
  /^done\b/,
  /^queue\./,
  /^signIn\./,
  /^login\.awaited$/,
  /^(?:pass\.played|play\.withdrawn|wish\.changed|tab\.changed)$/,
]

/** The app's calls, as they are handed down. The timeline has each already, on the line of the root machine. */
const HANDED_DOWN = ['authentication.requested', 'provider.selected', 'selection.cancelled', 'url.received']

/** Whether a line would tell the reader nothing: a bookkeeping event that changed no state, or a machine with no work. */
export function isBookkeeping(trace: Trace, item: TraceItem): boolean {
  if (item.kind !== 'step' || item.status === 'error') return false
  if (isErrand(item)) return true
  const isHandedDown = item.parent !== undefined && item.transitions.length > 0 && HANDED_DOWN.includes(item.event)
  return (
    (isHandedDown || BOOKKEEPING_EVENTS.some((name) => name.test(item.event))) && !hasMoved(chartOf(trace, item), item)
  )
}
