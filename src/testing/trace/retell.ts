import { effectOf, type Position } from '../model/position.ts'
import { STEPS, type Step } from '../model/vocabulary.ts'
import type { Edge, Graph, Node } from '../plan/graph.ts'
import { STATUS_ON } from '../run/expectations.ts'
import { DEEDS } from './deeds.ts'
import { demandsOf, isMetBy, type Demands } from './demands.ts'
import type { Episode } from './episodes.ts'

/** A way through the model. It shares its beginning with the others, so it is a list from its end backwards. */
interface Telling {
  readonly cost: number
  readonly node: Node
  readonly at: Position
  readonly earlier?: Telling
  readonly step?: string
  /** The step that began the latest outage. */
  readonly outage?: Step
  /** What this step, or the end of an episode here, fails to express. */
  readonly notes?: readonly string[]
  readonly time?: number
}

/** What an episode demands and a telling has met, as bits. */
const [DEED, SERVICE, OUTCOME] = [1, 2, 4]

const COSTS = { evident: 1, service: 20, outcome: 40, deed: 50, added: 60, status: 400, lastStatus: 10_000 }
/** A telling that is this far behind the best does not catch up. */
const BEAM = 70

const SERVICES: Record<NonNullable<Demands['service']>, string> = {
  well: 'a service that answered',
  slow: 'a slow answer',
  throttling: 'a request that had to be sent again',
  failing: 'an outage',
  offline: 'a lost connection',
}

const statusAt = ({ value }: Position): string | undefined => (value === 'closed' ? undefined : STATUS_ON[value])

/** The two flows differ only in where the viewer logs in. */
const isSameStatus = (one?: string, other?: string): boolean =>
  one === other || [one, other].every((status) => status === 'navigating' || status === 'awaitingSecondScreen')

/** Takes one edge, and tells what that costs and meets. */
function advance(from: Telling, met: number, edge: Edge, episode: Episode, demands: Demands): [Telling, number] {
  const step = effectOf(edge)
  const doing: readonly string[] = episode.deed && !(met & DEED) ? DEEDS[episode.deed].slice(1) : []
  const rank = step ? doing.indexOf(step) : -1
  // The app's own screens are in no trace, and must be got through.
  const isEvident = !step || demands.evident.includes(step)
  const isAdded = rank < 0 && !isEvident
  const { outcome } = edge.to.context
  const asksService = rank >= 0 || (!episode.deed && step === 'logIn')
  const nowMet =
    met |
    (rank >= 0 ? DEED : 0) |
    (asksService && isMetBy(demands.service, edge.from.context, from.outage) ? SERVICE : 0) |
    (outcome && demands.outcomes?.includes(outcome) ? OUTCOME : 0)
  const cost = from.cost + (rank >= 0 ? rank / 10 : isAdded ? COSTS.added : COSTS.evident)
  const notes = isAdded && step ? [`the cause of the added step "${STEPS[step]}"`] : undefined
  const outage = step === 'goOffline' || step === 'serviceFails' ? step : from.outage
  return [
    { cost, node: edge.target, at: edge.to, earlier: from, step: edge.step, outage, notes, time: episode.time },
    nowMet,
  ]
}

/** Ends an episode here, at the cost of all that is left unmet. */
function conclude(telling: Telling, met: number, episode: Episode, demands: Demands, isLast: boolean): Telling {
  const { deed, end, isOptional, time } = episode
  const { service, outcomes, result, oddities } = demands
  const { context } = telling.at
  const isServiceMet = !service || met & SERVICE || (!(met & DEED) && isMetBy(service, context, telling.outage))
  const isStatusMet = !end || (isSameStatus(end.status, statusAt(telling.at)) && !context.heldStep)
  const misses: [unknown, number, string][] = [
    [deed && !isOptional && !(met & DEED), COSTS.deed, deed ? DEEDS[deed][0] : ''],
    [!isServiceMet, COSTS.service, service ? SERVICES[service] : ''],
    [outcomes && !(met & OUTCOME), COSTS.outcome, `the result ${result}`],
    [!isStatusMet, isLast ? COSTS.lastStatus : COSTS.status, `the status ${end?.status}`],
  ]
  const missed = misses.filter(([isMissed]) => isMissed)
  const skipped = deed && !(met & DEED) ? COSTS.evident : 0
  const cost = missed.reduce((sum, [, price]) => sum + price, telling.cost + skipped)
  const notes = [...oddities, ...missed.map(([, , note]) => note)]
  return { cost, node: telling.node, at: telling.at, outage: telling.outage, earlier: telling, notes, time }
}

/** The best telling for each place in which this episode may end. */
function extend(tellings: readonly Telling[], episode: Episode, isLast: boolean, reach = BEAM): Telling[] {
  const demands = demandsOf(episode)
  const best = new Map<Node, Telling[]>(tellings.map((telling) => [telling.node, [telling]]))
  const queue = tellings.map((telling): [Telling, number] => [telling, 0])
  const before = cheapest(tellings).cost
  const limit = before + reach
  for (const [from, met] of queue) {
    if (best.get(from.node)?.[met] !== from) continue
    for (const edge of from.node.edges) {
      const [next, nowMet] = advance(from, met, edge, episode, demands)
      const rivals = best.get(next.node) ?? []
      if (next.cost > limit || next.cost >= (rivals[nowMet]?.cost ?? Infinity)) continue
      rivals[nowMet] = next
      best.set(next.node, rivals)
      queue.push([next, nowMet])
    }
  }
  const ends = [...best.values()].map((rivals) =>
    cheapest(rivals.flatMap((telling, met) => conclude(telling, met, episode, demands, isLast))),
  )
  const least = cheapest(ends).cost
  // No way to the episode's status lies near, so it is worth looking at them all.
  if (least >= before + COSTS.status && reach < Infinity) return extend(tellings, episode, isLast, Infinity)
  return ends.filter(({ cost }) => cost <= least + BEAM)
}

const cheapest = (tellings: readonly Telling[]): Telling =>
  tellings.reduce((one, other) => (other.cost < one.cost ? other : one))

export interface Retold {
  steps: string[]
  /** What the steps leave out, each with when it happened. */
  notes: { text: string; time: number }[]
  status: string | undefined
}

/**
 * Finds the steps that are most like these episodes. A later episode often explains an earlier one, as a refusal tells
 * which play had led to the login, so this keeps each telling that may yet prove the best (Viterbi's algorithm).
 */
export function retell({ start, edges }: Graph, episodes: readonly Episode[]): Retold {
  let tellings: Telling[] = edges[0] ? [{ cost: 0, node: start, at: edges[0].from }] : []
  for (const episode of episodes) tellings = extend(tellings, episode, episode === episodes.at(-1))
  const best = cheapest(tellings)
  const links: Telling[] = []
  for (let link: Telling | undefined = best; link; link = link.earlier) links.push(link)
  links.reverse()
  return {
    steps: links.flatMap(({ step }) => step ?? []),
    notes: links.flatMap(({ notes = [], time = 0 }) => notes.map((text) => ({ text, time }))),
    status: statusAt(best.at),
  }
}
