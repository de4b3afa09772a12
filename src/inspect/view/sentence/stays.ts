import type { TraceData, TraceItem, TraceStep } from '../../trace/trace.ts'
import { textAt } from './reason.ts'

/** The time for which a public snapshot kept one status, and one resource if it has any. */
export interface Stay {
  status: string
  first: TraceStep
  latest: TraceStep
  /** As of the latest step. */
  snapshot: TraceData | undefined
}

/** Of the machines that have such a snapshot, the stays of the one that was heard of last, oldest first. */
export function staysOf(items: readonly TraceItem[], snapshotOf: (step: TraceStep) => TraceData | undefined): Stay[] {
  const steps = items.flatMap((step) => {
    const snapshot = step.kind === 'step' ? snapshotOf(step) : undefined
    const status = textAt(snapshot, 'status')
    return step.kind === 'step' && status ? [{ status, first: step, latest: step, snapshot }] : []
  })
  const run = steps.at(-1)?.latest.run
  const stays: Stay[] = []
  for (const stay of steps.filter(({ latest }) => latest.run === run)) {
    const before = stays.at(-1)
    const goesOn =
      before?.status === stay.status && textAt(before.snapshot, 'resource') === textAt(stay.snapshot, 'resource')
    if (goesOn) Object.assign(before, { latest: stay.latest, snapshot: stay.snapshot })
    else stays.push(stay)
  }
  return stays
}

export const itemsSince = <Item extends TraceItem>(items: readonly Item[], start?: TraceItem): Item[] =>
  items.filter(({ id }) => id >= (start?.id ?? 0))

/** Whether a step is a call of the app's, and not the machines' own doing. */
export const isCall = (item: TraceItem): boolean => item.kind === 'step' && item.event.startsWith('call.')
