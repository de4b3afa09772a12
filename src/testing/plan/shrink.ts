import { isSameFault, stepsOf, type Fault } from '../failure.ts'
import { nameOf, sightOf } from '../model/position.ts'
import { edgesOf, routeTo, type Edge, type Graph, type Node } from './graph.ts'

export interface Shrunk {
  readonly fault: Fault
  /** Every shorter journey that ends with the same step and sight was run, and did not fail in this way. */
  readonly isShortest: boolean
}

/** Runs these steps, if there is time. */
export type Replay = (steps: readonly string[]) => Promise<Fault | 'passed' | 'outOfTime'>

/** The steps with one stretch of `size` replaced by a shorter way between its ends. The last step stays. */
function* shortcuts(graph: Graph, steps: readonly string[], size: number): Generator<string[]> {
  const nodes = edgesOf(graph, steps).map((edge) => edge.source)
  for (let at = 0; at < steps.length - 1; at += Math.ceil(size / 2)) {
    const end = Math.min(at + size, steps.length - 1)
    const [from, to] = [nodes[at], nodes[end]]
    const route = from === to ? [] : from && routeTo(from, (edge) => edge.target === to, end - at - 1)
    if (route) yield [...steps.slice(0, at), ...route.map((edge) => edge.step), ...steps.slice(end)]
  }
}

/** The steps with one stretch cut out, the longest stretch first. The last step stays. */
function* cuts(steps: readonly string[]): Generator<string[]> {
  for (let size = steps.length - 1; size > 0; size--) {
    for (let at = 0; at + size < steps.length; at++) yield [...steps.slice(0, at), ...steps.slice(at + size)]
  }
}

/** The shortest way to the same transition, and then to the same facts for each longer tail of the journey. */
function likelyJourneys(graph: Graph, fault: Fault): string[][] {
  const steps = stepsOf(fault)
  const name = nameOf(fault.move)
  const alike = graph.edges.find((edge) => edge.step === fault.move.step && nameOf(edge) === name)
  const withTails = edgesOf(graph, steps).map(({ source }, at) => [...source.path, ...steps.slice(at)])
  return [...(alike ? [[...alike.source.path, alike.step]] : []), ...withTails.reverse()].filter(
    ({ length }) => length < steps.length,
  )
}

/** Each journey of fewer than `length` steps that ends with a wanted edge, the shortest first. */
function* journeysUnder(length: number, graph: Graph, isWanted: (edge: Edge) => boolean): Generator<string[]> {
  /** `choices` holds, for each step still to take, the edges from which a wanted one can be reached just in time. */
  function* extend(at: Node, steps: string[], [now, ...later]: Set<Edge>[]): Generator<string[]> {
    if (!now) return yield steps
    for (const edge of at.edges) if (now.has(edge)) yield* extend(edge.target, [...steps, edge.step], later)
  }
  const choices: Set<Edge>[] = []
  let first = graph.edges.filter(isWanted)
  while (choices.length < length - 1) {
    choices.unshift(new Set(first))
    yield* extend(graph.start, [], choices)
    const sources = new Set(first.map((edge) => edge.source))
    first = graph.edges.filter((edge) => sources.has(edge.target))
  }
}

/** Looks for the fewest steps that end in the same fault, in `maxReplays` runs at most. */
export async function shrink(graph: Graph, original: Fault, replay: Replay, maxReplays: number): Promise<Shrunk> {
  const tried = new Set<string>()
  let fault = original
  const endsAlike = (edge?: Edge): boolean =>
    edge?.step === fault.move.step && sightOf(edge.to) === sightOf(fault.move.to)
  let isSpent = false

  async function improveWith(candidates: Iterable<string[]>): Promise<boolean> {
    if (isSpent) return false
    for (const steps of candidates) {
      if (tried.has(steps.join()) || !endsAlike(edgesOf(graph, steps).at(-1))) continue
      const result = tried.size < maxReplays ? await replay(steps) : 'outOfTime'
      tried.add(steps.join())
      if (result === 'outOfTime') {
        isSpent = true
        return false
      }
      if (result !== 'passed' && isSameFault(result, original)) {
        fault = result
        return true
      }
    }
    return false
  }

  async function keepImproving(candidatesFor: (steps: string[]) => Iterable<string[]>): Promise<void> {
    let hasImproved = true
    while (hasImproved) hasImproved = await improveWith(candidatesFor(stepsOf(fault)))
  }

  // Most faults need no history, so the most direct journey is the best first guess.
  const [direct] = journeysUnder(original.moves.length, graph, endsAlike)
  if (!direct || (await improveWith([direct]))) return { fault, isShortest: true }
  await improveWith(likelyJourneys(graph, fault))
  for (let size = Math.floor(fault.moves.length / 2); size; size = Math.floor(size / 2)) {
    await keepImproving((steps) => shortcuts(graph, steps, size))
  }
  await keepImproving(cuts)
  await improveWith(journeysUnder(fault.moves.length, graph, endsAlike))
  return { fault, isShortest: !isSpent }
}
