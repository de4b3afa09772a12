import { stateOf, type Chart, type ChartState } from '../chart/chart.ts'
import { chartOf } from '../trace/catalog.ts'
import { shorten } from '../trace/scrub.ts'
import { fieldOf, itemsOf, statusOf, type Trace, type TraceRequest, type TraceStep } from '../trace/trace.ts'
import { gatewayRunsOf, hasGatewayStates } from './gateway-runs.ts'
import type { RunAtMoment } from './run-at-moment.ts'

export type { RunAtMoment }

/** Whether a step led to a state, and did not only run actions. */
export const hasMoved = (chart: Chart, { transitions }: TraceStep): boolean =>
  transitions.some((index) => chart.transitions[index]?.targets.length)

/** Whether a machine found nothing to do, and ended as it started. */
export const isErrand = ({ event, status }: TraceStep): boolean => event === 'start' && status === 'done'

/** Whether a machine crashed, or came to its end with an error that is not the viewer's own doing. */
export function hasEndedBadly({ status, context }: TraceStep): boolean {
  const code = fieldOf(context, 'error', 'code')
  return status === 'error' || (status === 'done' && !!code && code !== 'aborted' && code !== 'provider_not_selected')
}

/** Replays the trace up to and including the item `id`, and lists the runs since the app last loaded, oldest first. */
export function runsAt(trace: Trace, id: number): RunAtMoment[] {
  const runs = new Map<number, RunAtMoment>()
  let answer: TraceRequest | undefined
  for (const step of [...trace.earlier, ...itemsOf(trace)]) {
    if (step.id > id) break
    if (step.kind === 'mark' && step.restart) {
      runs.clear()
      answer = undefined
    }
    if (step.kind === 'request' && hasGatewayStates(step)) answer = step
    if (step.kind !== 'step') continue
    const chart = chartOf(trace, step)
    const before = runs.get(step.run)
    const taken = step.transitions.length ? step.transitions : (before?.taken ?? [])
    const movedAt = isErrand(step) ? -1 : !before || hasMoved(chart, step) ? step.id : before.movedAt
    runs.set(step.run, { chart, step, taken, startedAt: before?.startedAt ?? step.id, movedAt })
  }
  return [...withoutAbandoned([...runs.values()]), ...(answer ? gatewayRunsOf(answer) : [])]
}

/** A client that was cut off takes no last step. It counts as gone while it has been silent since a newer one started. */
function withoutAbandoned(runs: RunAtMoment[]): RunAtMoment[] {
  const newestClients = new Map<Chart, number>()
  for (const { chart, step, startedAt } of runs) if (statusOf(step)) newestClients.set(chart, startedAt)
  const roots = new Map<number, RunAtMoment>()
  const lastHeard = new Map<RunAtMoment, number>()
  for (const run of runs) {
    const root = roots.get(run.step.parent ?? run.step.run) ?? run
    roots.set(run.step.run, root)
    lastHeard.set(root, Math.max(run.step.id, lastHeard.get(root) ?? 0))
  }
  return runs.filter((run) => {
    const root = roots.get(run.step.run) ?? run
    return (lastHeard.get(root) ?? 0) >= (newestClients.get(root.chart) ?? 0)
  })
}

export const lastMoved = (runs: RunAtMoment[]): RunAtMoment | undefined =>
  runs.reduce<RunAtMoment | undefined>(
    (last, run) => (last && (run.isOnGateway || last.movedAt > run.movedAt) ? last : run),
    undefined,
  )

/** The innermost active states by name, and why the machine ended if that was not in a final state. */
export function whereIs(chart: Chart, { states, status }: TraceStep): string {
  const parents = new Set(states.map((id) => stateOf(chart, id)?.parent))
  // A region with no states inside is always active, and so tells nothing.
  const isConstant = ({ parent = '', type }: ChartState): boolean =>
    type === 'atomic' && stateOf(chart, parent)?.type === 'parallel'
  const innermost = chart.states.filter(({ id }) => states.includes(id) && !parents.has(id))
  const telling = innermost.filter((state) => !isConstant(state))
  const names = (telling.length ? telling : innermost).map(({ name }) => name)
  const place = shorten(names.join(', '))
  if (status === 'active' || status === 'done') return place
  return `${place} (${status === 'error' ? 'crashed' : status})`.trim()
}
