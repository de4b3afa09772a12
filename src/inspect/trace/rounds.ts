import { isUnderWay, likenessOf, MAX_ROUND } from './likeness.ts'
import type { TraceItem } from './trace.ts'

/** A place in the buffer. Its item is replaced when it is amended. */
export interface Slot {
  item: TraceItem
  size: number
  round?: Round
}

/** All that happened from one firing of a timer up to the next: one poll, for instance. */
export interface Round {
  slots: Slot[]
  likeness: string
}

/** Finds the round that ends because its timer fires again with `next`, and notes it in its slots. */
export function closeRound(slots: readonly Slot[], next: TraceItem): Round | undefined {
  if (next.kind !== 'step' || !next.event.startsWith('after ')) return undefined
  const recent = slots.slice(-MAX_ROUND)
  const start = recent.map(({ item }) => likenessOf(item)).lastIndexOf(likenessOf(next))
  const members = start < 0 ? [] : recent.slice(start)
  if (!members.length || members.some(({ item, round }) => round || isUnderWay(item))) return undefined
  const round = { slots: members, likeness: members.map(({ item }) => likenessOf(item)).join() }
  for (const slot of members) slot.round = round
  return round
}

/** The oldest round that a later one is like. Losing it loses only a count, where the oldest entries may be the login. */
export function findSpareRound(slots: readonly Slot[]): Round | undefined {
  const newest = new Map<string, Round>()
  for (const { round } of slots) if (round) newest.set(round.likeness, round)
  return slots.find(({ round }) => round && newest.get(round.likeness) !== round)?.round
}
