import type { AnyMachineSnapshot, AnyStateMachine } from 'xstate'
import { getAdjacencyMap, getShortestPaths } from 'xstate/graph'
import { stepsFrom, type Move, type Position } from '../model/position.ts'
import type { Step } from '../model/vocabulary.ts'

export interface Node {
  readonly edges: Edge[]
  /** The fewest steps that lead here. */
  readonly path: Step[]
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

/** Nothing that follows depends on an outcome, but a play that follows a play is a transition of its own. */
const keyOf = ({ value, context }: AnyMachineSnapshot): string =>
  `${value} ${Object.values({ ...context, outcome: context.outcome === 'playing' }).join()}`

export function explore(model: AnyStateMachine): Graph {
  const adjacency = getAdjacencyMap(model, {
    serializeState: keyOf,
    events: (at) => stepsFrom(at).map((type) => ({ type })),
  })
  const transitionsOf = (at: AnyMachineSnapshot) => adjacency[keyOf(at) as keyof typeof adjacency]!.transitions

  // The search reads the map, since running the machine a second time would double the cost.
  const mapped = {
    getInitialSnapshot: () => Object.values(adjacency)[0]!.state,
    transition: (at: AnyMachineSnapshot, event: object) => transitionsOf(at)[JSON.stringify(event) as never]!.state,
  }
  const paths = getShortestPaths(mapped as unknown as AnyStateMachine, {
    serializeState: keyOf,
    events: (at) => Object.values(transitionsOf(at)).map(({ event }) => event),
  })

  const nodes = new Map<string, Node>()
  for (const { state, steps } of paths) {
    nodes.set(keyOf(state), { edges: [], path: steps.slice(1).map(({ event }) => event.type as Step) })
  }
  for (const { state: from } of paths) {
    const source = nodes.get(keyOf(from))!
    for (const { event, state: to } of Object.values(transitionsOf(from))) {
      source.edges.push({ from, step: event.type as Step, to: to as Position, source, target: nodes.get(keyOf(to))! })
    }
  }
  const all = [...nodes.values()]
  return { start: all[0]!, nodes: all, edges: all.flatMap((node) => node.edges) }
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
