import { remembered } from '../remembered.ts'
import { pathTo, stateOf, type Chart, type ChartTransition } from './chart.ts'

const BUSY_CHART = 10
const LARGE_CHART = 20
/** Fewer arrows than this, into one state or out of it, are in nobody's way. */
const CROWD = 3

/** Which transitions are written in their source's box, because their arrows would bury the main path. */
export interface RowRules {
  isRow(transition: ChartTransition, target: string): boolean
  /** Whether it is a final state that most of its sources lead to by a row. */
  isHub(id: string): boolean
}

export const ONLY_ROWS: RowRules = { isRow: () => true, isHub: () => false }

export function rowRulesOf(chart: Chart): RowRules {
  const { states, transitions } = chart
  const paths = new Map(states.map(({ id }) => [id, new Set(pathTo(chart, id))]))
  const isWithin = (id: string, ancestor: string): boolean => !!paths.get(id)?.has(ancestor)
  const isFinal = (id: string): boolean => stateOf(chart, id)?.type === 'final'
  const ways = transitions.flatMap((transition) => transition.targets.map((target) => ({ transition, target })))
  const sources = new Map<string, Set<string>>()
  for (const { transition, target } of ways) remembered(sources, target, () => new Set()).add(transition.source)
  const sourcesOf = (id: string): string[] => [...(sources.get(id) ?? [])]

  /** A much-used end, such as "failed", keeps the arrow from its last source only. */
  const isHub = (id: string): boolean => states.length >= LARGE_CHART && isFinal(id) && sourcesOf(id).length >= CROWD

  const isMidPath = (id: string, apartFrom: string): boolean =>
    !isFinal(id) && sourcesOf(id).some((source) => source !== apartFrom && !isWithin(id, source))

  /** Such as a recovery, which only "any state" leads to. */
  const isSideDoor = (id: string): boolean =>
    states.length >= BUSY_CHART &&
    !stateOf(chart, id)?.initial &&
    sources.has(id) &&
    sourcesOf(id).every((source) => isWithin(id, source))

  /** The branches by which an initial state skips ahead, as when earlier work is resumed. */
  function skipsFrom(start: string): ChartTransition[] {
    const branches = transitions.filter(({ source, event }) => source === start && event === 'always').slice(0, -1)
    const skips = branches.filter(({ targets }) => targets.every((id) => isMidPath(id, start)))
    return skips.length >= CROWD ? skips : []
  }

  const skips = new Set(states.flatMap(({ id, initial }) => (initial ? skipsFrom(id) : [])))

  function isRowByItself(transition: ChartTransition, target: string): boolean {
    const { source } = transition
    return (
      isWithin(source, target) ||
      skips.has(transition) ||
      (isHub(target) && sourcesOf(target).at(-1) !== source) ||
      (isSideDoor(source) && isMidPath(target, source))
    )
  }

  const keyOf = ({ event, guard }: ChartTransition, target: string): string => JSON.stringify([event, guard, target])
  const arrowSources = new Map<string, string[]>()
  for (const { transition, target } of ways) {
    if (isWithin(target, transition.source) || isRowByItself(transition, target)) continue
    remembered(arrowSources, keyOf(transition, target), () => []).push(transition.source)
  }

  /** Where one state has an arrow for it, the same way from any other state is the exception. */
  const isFallback = (transition: ChartTransition, target: string): boolean =>
    isWithin(target, transition.source) &&
    !!arrowSources.get(keyOf(transition, target))?.some((usual) => isWithin(usual, transition.source))

  return { isRow: (transition, target) => isRowByItself(transition, target) || isFallback(transition, target), isHub }
}
