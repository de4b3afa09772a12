import { nameOf, type Chart } from '../chart/chart.ts'
import type { Trace, TraceStep } from '../trace/trace.ts'

/** One run of a machine, as it stood at some entry of the timeline. */
export interface RunAtMoment {
  chart: Chart
  /** Its latest step. */
  step: TraceStep
  /** The transitions of its latest step that took any. */
  taken: readonly number[]
  /** The id of its latest step that changed its state, or -1. */
  movedAt: number
}

/** Whether a step led to a state, and did not only run actions. */
export const hasMoved = (chart: Chart, { transitions }: TraceStep): boolean =>
  transitions.some((index) => chart.transitions[index]!.targets.length > 0)

/** Replays the trace up to and including the entry `id`. Of each machine's finished runs, only the latest is listed. */
export function runsAt({ charts, earlier, entries }: Trace, id: number): RunAtMoment[] {
  const runs = new Map<number, RunAtMoment>()
  const lastFinished = new Map<number, number>()
  for (const step of [...earlier, ...entries]) {
    if (step.id > id) break
    if (step.kind !== 'step') continue
    const chart = charts[step.chart]!
    const before = runs.get(step.run)
    const taken = step.transitions.length ? step.transitions : (before?.taken ?? [])
    runs.set(step.run, { chart, step, taken, movedAt: !before || hasMoved(chart, step) ? step.id : before.movedAt })
    if (step.status !== 'active') lastFinished.set(step.chart, step.run)
  }
  return [...runs.values()]
    .filter(({ step }) => step.status === 'active' || lastFinished.get(step.chart) === step.run)
    .sort((a, b) => a.step.chart - b.step.chart || a.step.run - b.step.run)
}

export const lastMoved = (runs: RunAtMoment[]): RunAtMoment | undefined =>
  runs.reduce<RunAtMoment | undefined>((last, run) => (last && last.movedAt > run.movedAt ? last : run), undefined)

/** The innermost active states by name, and why the machine ended if that was not in a final state. */
export function whereIs(chart: Chart, { states, status }: TraceStep): string {
  const leaves = states.filter((id) => !chart.states.some((state) => state.parent === id))
  const names = leaves.map((id) => nameOf(chart, id)).join(', ')
  if (status === 'active' || status === 'done') return names
  return `${names} (${status === 'error' ? 'crashed' : status})`.trim()
}
