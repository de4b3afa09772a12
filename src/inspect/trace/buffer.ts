import { serialize, type Trace, type TraceEntry, type TraceStep } from './trace.ts'

/** A TV has little memory, and an exported trace has to stay well within what `importTrace` takes. */
const MAX_CHARACTERS = 3_000_000
const MAX_EARLIER_STEPS = 50

type Draft<Entry> = Omit<Entry, 'id' | 'time'>

export interface TraceBuffer {
  /** Returns a function that amends the entry, for as long as it is kept. */
  add<Entry extends TraceEntry>(draft: Draft<Entry>): (changes: Partial<Entry>) => void
  read(): Pick<Trace, 'dropped' | 'earlier' | 'entries'>
  clear(): void
}

/** Keeps the newest entries, bounded in number and in size. */
export function createBuffer(maxEntries: number, now: () => number, onChange: () => void): TraceBuffer {
  const kept = new Map<number, { entry: TraceEntry; size: number }>()
  const earlier = new Map<number, TraceStep>()
  let nextId = 0
  let characters = 0

  function dropOldest(): void {
    const { entry, size } = kept.values().next().value!
    kept.delete(entry.id)
    characters -= size
    if (entry.kind !== 'step') return
    earlier.delete(entry.run)
    // When a burst overflows this, the long-lived machines that got here first are the ones worth keeping.
    if (entry.status === 'active' && earlier.size < MAX_EARLIER_STEPS) earlier.set(entry.run, entry)
  }

  function put(entry: TraceEntry): void {
    const size = serialize(entry).length
    characters += size - (kept.get(entry.id)?.size ?? 0)
    kept.set(entry.id, { entry, size })
    while (kept.size > maxEntries || characters > MAX_CHARACTERS) dropOldest()
    onChange()
  }

  return {
    add(draft) {
      const id = nextId++
      put({ id, time: now(), ...draft } as unknown as TraceEntry)
      return (changes) => {
        const entry = kept.get(id)?.entry
        if (entry) put({ ...entry, ...changes })
      }
    },
    read: () => ({
      dropped: nextId - kept.size,
      earlier: [...earlier.values()].sort((a, b) => a.id - b.id),
      entries: [...kept.values()].map(({ entry }) => entry),
    }),
    clear() {
      while (kept.size) dropOldest()
      onChange()
    },
  }
}
