import type { Mismatch } from '../failure.ts'
import type { Step } from '../model/vocabulary.ts'
import { routeTo, type Edge, type Graph, type Node } from './graph.ts'

/** How one run went wrong. */
export interface Fault {
  /** Up to and including the step that failed. */
  readonly steps: readonly Step[]
  readonly mismatch: Mismatch
}

export interface Shrunk {
  readonly fault: Fault
  /** Every shorter journey that ends with the same step and sight was run, and did not fail in this way. */
  readonly isShortest: boolean
}

type Replay = (steps: readonly Step[]) => Promise<Fault | undefined>

/** The edges of these steps, or none if the model does not allow them all. */
function edgesOf({ start }: Graph, steps: readonly Step[]): Edge[] {
  const edges: Edge[] = []
  for (const step of steps) {
    const edge = (edges.at(-1)?.target ?? start).edges.find((next) => next.step === step)
    if (!edge) return []
    edges.push(edge)
  }
  return edges
}

/** The steps with one stretch of `size` replaced by a shorter way between its ends. The last step stays. */
function* shortcuts(graph: Graph, steps: readonly Step[], size: number): Generator<Step[]> {
  const edges = edgesOf(graph, steps)
  for (let at = 0; at < steps.length - 1; at += Math.ceil(size / 2)) {
    const end = Math.min(at + size, steps.length - 1)
    const [from, to] = [edges[at]!.source, edges[end]!.source]
    const route = from === to ? [] : routeTo(from, (edge) => edge.target === to, end - at - 1)
    if (route) yield [...steps.slice(0, at), ...route.map((edge) => edge.step), ...steps.slice(end)]
  }
}

/** The steps with one stretch cut out, the longest stretch first. The last step stays. */
function* cuts(steps: readonly Step[]): Generator<Step[]> {
  for (let size = steps.length - 1; size > 0; size--) {
    for (let at = 0; at + size < steps.length; at++) yield [...steps.slice(0, at), ...steps.slice(at + size)]
  }
}

/** Each journey of fewer than `length` steps that ends with a wanted edge, the shortest first. */
function* journeysUnder(length: number, graph: Graph, isWanted: (edge: Edge) => boolean): Generator<Step[]> {
  /** At index n, the edges that can be followed by n more of which the last is wanted. */
  const useful = [new Set(graph.edges.filter(isWanted))]
  function* extend(at: Node, steps: Step[], more: number): Generator<Step[]> {
    for (const edge of at.edges) {
      if (!useful[more]!.has(edge)) continue
      if (more) yield* extend(edge.target, [...steps, edge.step], more - 1)
      else yield [...steps, edge.step]
    }
  }
  for (let more = 0; more < length - 1; more++) {
    yield* extend(graph.start, [], more)
    const sources = new Set(Array.from(useful[more]!, (edge) => edge.source))
    useful.push(new Set(graph.edges.filter((edge) => sources.has(edge.target))))
  }
}

/** Looks for the fewest steps that end in the same fault, in `maxReplays` runs at most. */
export async function shrink(graph: Graph, original: Fault, replay: Replay, maxReplays: number): Promise<Shrunk> {
  const failed = edgesOf(graph, original.steps).at(-1)!
  const endsAlike = (edge?: Edge): boolean =>
    edge?.step === failed.step &&
    edge.to.value === failed.to.value &&
    edge.to.context.outcome === failed.to.context.outcome
  const tried = new Set<string>()
  let fault = original

  async function improveWith(candidates: Iterable<Step[]>): Promise<'better' | 'none' | 'spent'> {
    for (const steps of candidates) {
      if (tried.has(steps.join()) || !endsAlike(edgesOf(graph, steps).at(-1))) continue
      if (tried.size >= maxReplays) return 'spent'
      tried.add(steps.join())
      const found = await replay(steps)
      if (found?.mismatch.culprit !== original.mismatch.culprit || found.steps.at(-1) !== failed.step) continue
      fault = found
      return 'better'
    }
    return 'none'
  }

  // Most faults need no history, so the most direct journey is the best first guess.
  const [direct] = journeysUnder(fault.steps.length, graph, endsAlike)
  if (!direct || (await improveWith([direct])) === 'better') return { fault, isShortest: true }
  for (let size = fault.steps.length >> 1; size; size >>= 1) {
    while ((await improveWith(shortcuts(graph, fault.steps, size))) === 'better');
  }
  while ((await improveWith(cuts(fault.steps))) === 'better');
  const search = await improveWith(journeysUnder(fault.steps.length, graph, endsAlike))
  return { fault, isShortest: search !== 'spent' }
}
