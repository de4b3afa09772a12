import type { Clock, StorageAdapter } from '../../../machines/domain/platform.ts'
import { remembered } from '../remembered.ts'
import { onPageHide } from '../timers.ts'
import { keepState } from './buffer.ts'
import { chartOf } from './catalog.ts'
import { byId, itemsOf, splitItems, statusOf, TRACE_FORMAT, TRACE_VERSION, type Trace } from './trace.ts'

export const STORAGE_KEY = 'tve-enabler.trace'

/** Of entries. The trace may share a quota of a few megabytes with the viewer's sign-in, which matters more. */
const MAX_STORED_CHARACTERS = 200_000
const SAVE_INTERVAL_MS = 2000

export interface Recording {
  getTrace(): Trace
  subscribe(listener: () => void): unknown
  /** Called once, with what the storage held, if it could be read. */
  resume(past: Trace | undefined): void
}

/** Reads the trace of earlier loads, then keeps the storage up to date. No failure of the storage reaches the app. */
export function keepInStorage(recording: Recording, storage: StorageAdapter, delay?: Clock['setTimeout']): void {
  let saved: Trace | undefined
  let isWriting = false
  let isWaiting = false

  async function save(): Promise<void> {
    const trace = recording.getTrace()
    if (isWriting || trace === saved) return
    saved = trace
    try {
      const writing = storage.setItem(STORAGE_KEY, JSON.stringify(newestOf(trace)))
      isWriting = !!writing
      await writing
    } catch {
      // It is full or blocked. The recording goes on in memory, and the next change tries again.
    }
    isWriting = false
    onChange()
  }

  function onChange(): void {
    const trace = recording.getTrace()
    if (trace === saved) return
    // The page may leave right after a new status, and an app that is killed gets no warning.
    if (!delay || !saved || milestoneOf(trace) !== milestoneOf(saved)) return void save()
    if (isWaiting) return
    isWaiting = true
    delay(() => {
      isWaiting = false
      void save()
    }, SAVE_INTERVAL_MS)
  }

  function begin(text: string | null): void {
    const stored = parse(text)
    // What a later release wrote is left for that release.
    if (Number(stored?.version) > TRACE_VERSION) return
    recording.resume(stored && isWhole(stored) ? stored : undefined)
    recording.subscribe(onChange)
    onPageHide(() => void save())
    // A storage that answers late has missed what was recorded meanwhile.
    if (recording.getTrace().entries.length) onChange()
  }

  // A storage that cannot be read may hold a trace, so nothing is written over it.
  try {
    const read = storage.getItem(STORAGE_KEY)
    if (typeof read === 'string' || !read) begin(read)
    else read.then(begin).catch(() => {})
  } catch {
    // As above.
  }
}

function milestoneOf({ entries, marks = [] }: Trace): string {
  return `${entries.map(statusOf).filter(Boolean).pop()} ${marks[marks.length - 1]?.id}`
}

const sizes = new WeakMap<object, number>()

function newestOf(trace: Trace): Trace {
  const items = itemsOf(trace)
  const lengths = items.map((item) => remembered(sizes, item, () => JSON.stringify(item).length))
  let excess = lengths.reduce((sum, length) => sum + length, 0) - MAX_STORED_CHARACTERS
  let cut = 0
  while (excess > 0) excess -= lengths[cut++] ?? excess
  if (!cut) return trace
  const earlier = new Map(trace.earlier.map((step) => [step.run, step]))
  for (const item of items.slice(0, cut)) keepState(earlier, item)
  const { marks, ...rest } = trace
  return {
    ...rest,
    dropped: trace.dropped + cut,
    earlier: [...earlier.values()].sort(byId),
    ...splitItems(items.slice(cut)),
  }
}

function parse(text: string | null): Trace | undefined {
  try {
    return JSON.parse(text ?? '') ?? undefined
  } catch {
    return undefined
  }
}

/** Checks what going on with the trace relies on. The full check needs a schema library, which a TV should not load. */
function isWhole(trace: Trace): boolean {
  try {
    const items = [...trace.earlier, ...itemsOf(trace)]
    const isInOrder = items.every(({ id }, index) => Number.isInteger(id) && id > (items[index - 1]?.id ?? -1))
    const hasCharts = items.every((item) => item.kind !== 'step' || chartOf(trace, item).states.length > 0)
    return trace.format === TRACE_FORMAT && Number.isInteger(trace.dropped) && isInOrder && hasCharts
  } catch {
    return false
  }
}
