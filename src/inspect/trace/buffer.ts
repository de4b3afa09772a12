import { isUnderWay } from './likeness.ts'
import { closeRound, findSpareRound, type Round, type Slot } from './rounds.ts'
import { byId, itemsOf, serialize, splitItems, type Trace, type TraceItem, type TraceStep } from './trace.ts'

/** A TV has little memory, and an exported trace has to stay well within what `importTrace` takes. */
const MAX_CHARACTERS = 3_000_000
const MAX_EARLIER_STEPS = 50

type Draft<Item> = Omit<Item, 'id' | 'time'>

export interface TraceBuffer {
  /** Returns a function that amends the item, for as long as it is kept. */
  add<Item extends TraceItem>(draft: Draft<Item>): (changes: Partial<Item>) => void
  /** Puts what an earlier load of the app recorded before all that is here. */
  prepend(past: Trace): void
  read(): Pick<Trace, 'dropped' | 'earlier' | 'entries' | 'marks'>
  clear(): void
}

/** Notes what a dropped item says about the machines that still run. */
export function keepState(earlier: Map<number, TraceStep>, item: TraceItem): void {
  if (item.kind === 'mark' && item.restart) earlier.clear()
  if (item.kind !== 'step') return
  earlier.delete(item.run)
  // When a burst overflows this, the long-lived machines that got here first are the ones worth keeping.
  if (item.status === 'active' && earlier.size < MAX_EARLIER_STEPS) earlier.set(item.run, item)
}

/** The mark between two loads of an app. */
export const restartMark = (id: number, time: number): TraceItem => ({
  kind: 'mark',
  id,
  time,
  text: 'The app loaded again',
  restart: true,
})

/** Keeps the newest items, bounded in number and in size. Of a timer's rounds that are alike it keeps one, with a count. */
export function createBuffer(maxEntries: number, now: () => number, onChange: () => void): TraceBuffer {
  const earlier = new Map<number, TraceStep>()
  const createdAt = now()
  let slots: Slot[] = []
  let nextId = 0
  let dropped = 0
  let characters = 0

  function fill(slot: Slot, item: TraceItem): Slot {
    const size = serialize(item).length
    characters += size - slot.size
    return Object.assign(slot, { item, size })
  }

  const slotFor = (item: TraceItem): Slot => fill({ item, size: 0 }, item)

  function remove(gone: readonly Slot[]): void {
    for (const { size } of gone) characters -= size
    slots = slots.filter((slot) => !gone.includes(slot))
  }

  function dropOldest(): void {
    const oldest = slots.shift()
    if (!oldest) return
    characters -= oldest.size
    dropped++
    keepState(earlier, oldest.item)
  }

  function settle(): void {
    while (slots.length > maxEntries || characters > MAX_CHARACTERS) {
      const spare = findSpareRound(slots)?.slots.filter((slot) => slots.includes(slot))
      if (spare) {
        remove(spare)
        dropped += spare.length
      } else {
        dropOldest()
      }
    }
    onChange()
  }

  function foldIntoLatest(latest: Round): void {
    const { length } = latest.slots
    const previous = slots[slots.length - length - 1]?.round
    if (previous?.likeness !== latest.likeness || slots.length < 2 * length) return
    latest.slots.forEach((slot, index) => {
      const before = previous.slots[index]?.item
      if (!before || before.kind === 'mark' || slot.item.kind === 'mark') return
      const { count = 1, since = before.time } = before.repeats ?? {}
      fill(slot, { ...slot.item, repeats: { count: count + 1, since, length } })
    })
    remove(previous.slots)
  }

  return {
    add<Item extends TraceItem>(draft: Draft<Item>) {
      // TypeScript cannot see that the two halves make the whole.
      const item = { id: nextId++, time: now(), ...draft } as Item
      const round = closeRound(slots, item)
      if (round) foldIntoLatest(round)
      const slot = slotFor(item)
      slots.push(slot)
      settle()
      return (changes: Partial<Item>) => {
        if (slots.lastIndexOf(slot) < 0) return
        fill(slot, { ...slot.item, ...changes })
        settle()
      }
    },

    prepend(past) {
      const items = itemsOf(past).map((item) =>
        isUnderWay(item) ? { ...item, failure: 'The app left before the answer' } : item,
      )
      const restartId = Math.max(-1, ...[...past.earlier, ...items].map(({ id }) => id)) + 1
      const shifted = <Item extends TraceItem>(item: Item): Item => ({ ...item, id: item.id + restartId + 1 })
      nextId += restartId + 1
      for (const slot of slots) fill(slot, shifted(slot.item))
      if (dropped) {
        // This load has already dropped entries of its own, and the past is older still.
        for (const step of [...earlier.values()]) earlier.set(step.run, shifted(step))
        dropped += items.length
      } else {
        for (const step of past.earlier) earlier.set(step.run, step)
        slots = [...[...items, restartMark(restartId, createdAt)].map(slotFor), ...slots]
      }
      dropped += past.dropped
      settle()
    },

    read: () => ({
      dropped,
      earlier: [...earlier.values()].sort(byId),
      ...splitItems(slots.map(({ item }) => item)),
    }),

    clear() {
      while (slots.length) dropOldest()
      onChange()
    },
  }
}
