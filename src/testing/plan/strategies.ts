import { effectOf, lastingOutcomeOf, nameOf, sightOf } from '../model/position.ts'
import { routeTo, type Edge, type Graph } from './graph.ts'

/** A tour ends once it is this long, so that a title stays readable and one fault does not hide many others. */
const TOUR_LENGTH = 12

/** The shortest way to each screen and outcome, by what the viewer sees there. */
export function shortestPaths({ edges }: Graph): Map<string, string[]> {
  const bySight = new Map<string, string[]>()
  for (const { source, step, to } of edges) {
    if (to.value !== 'closed' && !bySight.has(sightOf(to))) bySight.set(sightOf(to), [...source.path, step])
  }
  return bySight
}

/**
 * The shortest way to a cancel on each screen, and to a play after a refusal. No error may show then, unless something
 * else has failed before, and in a tour it mostly has.
 */
export function untroubledPaths({ edges }: Graph): string[][] {
  const byScreen = new Map<string, string[]>()
  for (const edge of edges) {
    const step = effectOf(edge)
    const isWanted = step === 'cancel' || (step === 'play' && lastingOutcomeOf(edge.from) === 'denied')
    if (isWanted && !byScreen.has(edge.from.value)) byScreen.set(edge.from.value, [...edge.source.path, edge.step])
  }
  return [...byScreen.values()]
}

/** Each tour goes to the nearest transition not yet taken, and on from there for as long as others are near. */
export function tours({ start, edges }: Graph, exhaustive: boolean): string[][] {
  const goals = new Map<Edge, Edge | string>(edges.map((edge) => [edge, exhaustive ? edge : nameOf(edge)]))
  const left = new Set<Edge | string | undefined>(goals.values())
  const isWanted = (edge: Edge): boolean => left.has(goals.get(edge))

  function tourFrom(opening: Edge[]): string[] {
    const length = Math.max(TOUR_LENGTH, 2 * opening.length)
    const tour: string[] = []
    let at = start
    for (let route: Edge[] | undefined = opening; route; route = routeTo(at, isWanted, length - tour.length)) {
      for (const edge of route) {
        left.delete(goals.get(edge))
        tour.push(edge.step)
        at = edge.target
      }
    }
    return tour
  }

  const found: string[][] = []
  for (;;) {
    const opening = routeTo(start, isWanted, Infinity)
    if (!opening) return found
    found.push(tourFrom(opening))
  }
}

/** A linear congruential generator: its high bits are ample for choosing among a dozen steps. */
function randomFrom(seed: number): () => number {
  let state = Math.imul(seed ^ (seed >>> 15), 0x9e3779b1)
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}

/** Without these weights a walk spends its steps restarting and going offline, and seldom gets through a login. */
const WEIGHTS = new Map(
  Object.entries({ goOnline: 4, pickProvider: 4, pickOtherProvider: 2, takeOver: 2, logIn: 4, typeCode: 4, play: 2 }),
)

export function walks({ start }: Graph, seed: number, count: number, length: number): string[][] {
  const random = randomFrom(seed)
  return Array.from({ length: count }, () => {
    const walk: string[] = []
    let at = start
    while (walk.length < length) {
      const choices = at.edges.flatMap((edge) => Array<Edge>(WEIGHTS.get(edge.step) ?? 1).fill(edge))
      const chosen = choices[Math.floor(random() * choices.length)]
      if (!chosen) break
      walk.push(chosen.step)
      at = chosen.target
    }
    return walk
  })
}
