import { nameOf, sightOf } from '../model/position.ts'
import type { Step } from '../model/vocabulary.ts'
import { routeTo, type Edge, type Graph } from './graph.ts'

/** A tour ends once it is this long, so that a title stays readable and one fault does not hide many others. */
const TOUR_LENGTH = 12

export function shortestPaths({ edges }: Graph): Step[][] {
  const bySight = new Map<string, Step[]>()
  for (const { source, step, to } of edges) {
    if (to.value !== 'closed' && !bySight.has(sightOf(to))) bySight.set(sightOf(to), [...source.path, step])
  }
  return [...bySight.values()]
}

/** Each tour goes to the nearest transition not yet taken, and on from there for as long as others are near. */
export function tours({ start, edges }: Graph, exhaustive: boolean): Step[][] {
  const goals = new Map<Edge, unknown>(edges.map((edge) => [edge, exhaustive ? edge : nameOf(edge)]))
  const left = new Set(goals.values())
  const isWanted = (edge: Edge): boolean => left.has(goals.get(edge))
  const found: Step[][] = []
  while (left.size) {
    const tour: Step[] = []
    let route = routeTo(start, isWanted, Infinity)
    const length = Math.max(TOUR_LENGTH, 2 * route!.length)
    while (route) {
      for (const edge of route) left.delete(goals.get(edge))
      tour.push(...route.map((edge) => edge.step))
      route = routeTo(route.at(-1)!.target, isWanted, length - tour.length)
    }
    found.push(tour)
  }
  return found
}

/** A linear congruential generator: its high bits are ample for choosing among a dozen steps. */
function randomFrom(seed: number): () => number {
  let state = Math.imul(seed ^ (seed >>> 15), 0x9e3779b1)
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32
}

/** Without these weights a walk spends its steps restarting and going offline, and seldom gets through a login. */
const WEIGHTS: Partial<Record<Step, number>> = { goOnline: 4, pickProvider: 4, logIn: 4, typeCode: 4, play: 2 }

export function walks({ start }: Graph, seed: number, count: number, length: number): Step[][] {
  const random = randomFrom(seed)
  return Array.from({ length: count }, () => {
    const walk: Step[] = []
    for (let at = start; walk.length < length && at.edges.length;) {
      const choices = at.edges.flatMap((edge) => Array<Edge>(WEIGHTS[edge.step] ?? 1).fill(edge))
      const { step, target } = choices[Math.floor(random() * choices.length)]!
      walk.push(step)
      at = target
    }
    return walk
  })
}
