import type { AnyStateMachine, EventObject } from 'xstate'
import { getAdjacencyMap } from 'xstate/graph'
import { lastingOutcomeOf, startOf, stepsFrom, type Move, type Position } from '../model/position.ts'

export interface Node {
  readonly edges: Edge[]
  /** The fewest steps that lead here. */
  readonly path: string[]
}

export interface Edge extends Move {
  readonly source: Node
  readonly target: Node
}

/** Every position that the model can reach. Nodes and edges are in order of distance from the start. */
export interface Graph {
  readonly start: Node
  readonly nodes: Node[]
  readonly edges: Edge[]
}

type Adjacency = Record<
  string,
  { state: Position; transitions: Record<string, { event: EventObject; state: Position }> }
>

const MAX_POSITIONS = 50_000
/** Tells a fact that grows without end from a large model long before the model is that large. */
const MAX_CUSTOM_COMBINATIONS = 100

const keyOf = (at: Position): string =>
  JSON.stringify([at.value, Object.values({ ...at.context, resumedStep: null, outcome: lastingOutcomeOf(at) })])

function stepsWithinLimits(): (at: Position) => { type: string }[] {
  const combinations = new Set<string>()
  let positions = 0
  return (at) => {
    const facts = JSON.stringify(at.context.customFacts)
    if (combinations.add(facts).size > MAX_CUSTOM_COMBINATIONS) {
      throw new RangeError(
        `custom.facts can have at most ${MAX_CUSTOM_COMBINATIONS} combinations of values, and ${facts} is one more. ` +
          'If a step counts something, give it a when that ends the count.',
      )
    }
    if (++positions > MAX_POSITIONS) {
      throw new RangeError(`The model has more than ${MAX_POSITIONS} states. Share its parts among several journeys.`)
    }
    return stepsFrom(at).map((type) => ({ type }))
  }
}

export function explore(model: AnyStateMachine): Graph {
  const adjacency = getAdjacencyMap(model, {
    serializeState: keyOf,
    events: stepsWithinLimits(),
  }) as unknown as Adjacency
  const start: Node = { edges: [], path: [] }
  const nodesByKey = new Map([[keyOf(startOf(model)), start]])

  function nodeAt(at: Position, path: string[]): Node {
    const key = keyOf(at)
    const node = nodesByKey.get(key) ?? { edges: [], path }
    nodesByKey.set(key, node)
    return node
  }

  // The map was filled breadth first, so the first path that reaches a position is a shortest one.
  for (const { state: from, transitions } of Object.values(adjacency)) {
    const source = nodeAt(from, [])
    for (const { event, state: to } of Object.values(transitions)) {
      source.edges.push({ from, step: event.type, to, source, target: nodeAt(to, [...source.path, event.type]) })
    }
  }
  const nodes = [...nodesByKey.values()]
  return { start, nodes, edges: nodes.flatMap((node) => node.edges) }
}

/** The edges of these steps, or none if the model does not allow them all. */
export function edgesOf({ start }: Graph, steps: readonly string[]): Edge[] {
  const edges: Edge[] = []
  for (const step of steps) {
    const edge = (edges.at(-1)?.target ?? start).edges.find((next) => next.step === step)
    if (!edge) return []
    edges.push(edge)
  }
  return edges
}

/** The fewest edges from `from` that end with a wanted one, if `most` are enough. */
export function routeTo(from: Node, isWanted: (edge: Edge) => boolean, most: number): Edge[] | undefined {
  const routes = new Map<Node, Edge[]>([[from, []]])
  for (const [node, route] of routes) {
    if (route.length >= most) break
    for (const edge of node.edges) {
      if (isWanted(edge)) return [...route, edge]
      if (!routes.has(edge.target)) routes.set(edge.target, [...route, edge])
    }
  }
  return undefined
}
