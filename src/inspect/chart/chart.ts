import { remembered } from '../remembered.ts'

/** A machine's structure as plain data. `JSON.stringify` gives its JSON export. */
export interface Chart {
  /** The machine's id. */
  readonly id: string
  /** In document order: the root first, and each parent before its children. */
  readonly states: readonly ChartState[]
  /** Grouped by source. Those for the same event stand in the order in which they are tried. */
  readonly transitions: readonly ChartTransition[]
}

/** One state of a chart. */
export interface ChartState {
  readonly id: string
  readonly name: string
  /** The parent's id. The root has none. */
  readonly parent?: string
  readonly type: 'atomic' | 'compound' | 'parallel' | 'final' | 'history'
  /** Whether its parent starts in this state. */
  readonly initial: boolean
  /** What the machine's author says happens here. */
  readonly description?: string
  /** The names of the actors that run while the state is active. */
  readonly invokes: readonly string[]
  /** Named actions only, here and in transitions: an inline function has no name to show. */
  readonly entry: readonly string[]
  readonly exit: readonly string[]
}

/** One transition of a chart. */
export interface ChartTransition {
  readonly source: string
  /** Empty when the transition only runs actions. */
  readonly targets: readonly string[]
  /** The event's type, or `done`, `error`, `always` or `after DELAY` for XState's own. */
  readonly event: string
  /** Such as `isOnline and not hasExpired`, or `else` for what is left after guarded branches. */
  readonly guard?: string
  readonly actions: readonly string[]
}

const indexes = new WeakMap<Chart, Map<string, ChartState>>()

export function stateOf(chart: Chart, id: string): ChartState | undefined {
  return remembered(indexes, chart, () => new Map(chart.states.map((state) => [state.id, state]))).get(id)
}

export function rootOf({ id, states: [root] }: Chart): ChartState {
  if (!root) throw new RangeError(`The chart "${id}" has no states.`)
  return root
}

export const childrenOf = (chart: Chart, id: string): ChartState[] =>
  chart.states.filter((state) => state.parent === id)

/** The ids from the root down to the state itself. */
export function pathTo(chart: Chart, id: string): string[] {
  const path: string[] = []
  for (let next: string | undefined = id; next !== undefined; next = stateOf(chart, next)?.parent) path.push(next)
  return path.reverse()
}

export const nameOf = (chart: Chart, id: string): string => stateOf(chart, id)?.name ?? id

/** The usual notation: `event [guard] / actions`. */
export function notationOf({ event, guard, actions }: ChartTransition): string {
  return event + (guard ? ` [${guard}]` : '') + (actions.length ? ` / ${actions.join(', ')}` : '')
}
