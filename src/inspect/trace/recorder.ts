import type { InspectionEvent } from 'xstate'
import type { Clock, HttpAdapter, StorageAdapter } from '../../../machines/domain/platform.ts'
import { backgroundClock } from '../timers.ts'
import { createBuffer } from './buffer.ts'
import { createCatalog } from './catalog.ts'
import { withFlatCharts } from './flat-chart.ts'
import { recordRequests } from './record-requests.ts'
import { recordSteps } from './record-steps.ts'
import { createRedactor } from './redact.ts'
import { keepInStorage } from './stored-trace.ts'
import { EMPTY_TRACE, MAX_TRACE_ENTRIES, randomId, serialize, type Trace, type TraceMark } from './trace.ts'

/** With the sign that says a text was cut, this is the longest text that a trace may hold. */
const MAX_DETAIL = 1999

/** The options of {@link createRecorder}. */
export interface RecorderOptions {
  /** How many steps and requests to keep, from 1 to 10,000. The oldest go first. Default: 1,000. */
  maxEntries?: number
  /** Stamps the entries. Give it the client's clock, if that is not the system's. */
  clock?: Pick<Clock, 'now'> & Partial<Pick<Clock, 'setTimeout'>>
  /** Where the trace is kept between loads of the app, such as `sessionStorage`. Default: nowhere. */
  storage?: StorageAdapter
}

/** The options of {@link Recorder.mark}. */
export interface MarkOptions {
  /** The inspector opens a trace at its first failed mark. */
  failed?: boolean
  /** A few sentences more. */
  detail?: string
}

/** Records what one or more clients do, without their secrets. Its methods work detached. */
export interface Recorder {
  /** For the client's `inspect` option. */
  inspect(event: InspectionEvent): void
  /** Returns an adapter for the client's `http` option that puts each request on the timeline. */
  wrapHttp(http: HttpAdapter): HttpAdapter
  /** Puts a note of your own on the timeline, such as "Pressed Play". Known secrets in it are replaced. */
  mark(text: string, options?: MarkOptions): void
  /** The time on the recorder's clock. */
  now(): number
  /** The recording so far: the same object until something is recorded. */
  getTrace(): Trace
  /** The recording as JSON text, for {@link importTrace} or the view's Import button. */
  exportTrace(): string
  /** Calls `listener` soon after something was recorded, once for a burst. Returns the function that unsubscribes. */
  subscribe(listener: () => void): () => void
  /** Empties the timeline. The running machines' states stay known. */
  clear(): void
}

/**
 * Makes a recorder. It needs no DOM, and bundles without the view and the layout engine.
 *
 * @example
 * const recorder = createRecorder()
 * const tv = createAccessEnabler({ ...options, inspect: recorder.inspect, http: recorder.wrapHttp(fetchHttp()) })
 */
export function createRecorder({
  maxEntries = 1000,
  clock = backgroundClock,
  storage,
}: RecorderOptions = {}): Recorder {
  if (!Number.isInteger(maxEntries) || maxEntries < 1 || maxEntries > MAX_TRACE_ENTRIES) {
    throw new RangeError(`maxEntries must be a whole number from 1 to ${MAX_TRACE_ENTRIES}, not ${String(maxEntries)}.`)
  }
  if (storage && (typeof storage.getItem !== 'function' || typeof storage.setItem !== 'function')) {
    throw new TypeError('storage must have getItem and setItem, as sessionStorage has.')
  }
  const now = (): number => clock.now()
  const listeners = new Set<() => void>()
  const due = new Set<() => void>()
  const catalog = createCatalog()
  const redact = createRedactor()
  let trace: Trace | undefined
  let id: string | undefined

  const buffer = createBuffer(maxEntries, now, () => {
    trace = undefined
    // Listeners run after the machines have settled, each on its own, so that one that throws disturbs nothing.
    for (const listener of listeners) {
      if (due.has(listener)) continue
      due.add(listener)
      void Promise.resolve().then(() => due.delete(listener) && listener())
    }
  })

  const getTrace = (): Trace =>
    (trace ??= { ...EMPTY_TRACE, ...(id && { id }), charts: [...catalog.charts], ...buffer.read() })

  function subscribe(listener: () => void): () => void {
    listeners.add(listener)
    return () => {
      listeners.delete(listener)
      due.delete(listener)
    }
  }

  function mark(text: string, { failed, detail }: MarkOptions = {}): void {
    buffer.add<TraceMark>({
      kind: 'mark',
      text: redact.text(String(text)),
      ...(detail && { detail: redact.text(String(detail), MAX_DETAIL) }),
      ...(failed && { failed: true }),
    })
  }

  function resume(past: Trace | undefined): void {
    id = past?.id ?? randomId()
    trace = undefined
    if (past) buffer.prepend(catalog.adopt(past))
  }

  if (storage) keepInStorage({ getTrace, subscribe, resume }, storage, delayOf(clock))

  return {
    inspect: withFlatCharts(recordSteps(buffer, redact, catalog)),
    wrapHttp: (http) => recordRequests(http, buffer, redact, now),
    mark,
    now,
    getTrace,
    exportTrace: () => serialize(getTrace()),
    subscribe,
    clear: buffer.clear,
  }
}

/** An embedded engine may have no timers but those of the clock that it was given. */
function delayOf(clock: Partial<Clock>): Clock['setTimeout'] | undefined {
  const hasTimers = clock !== backgroundClock || typeof setTimeout === 'function'
  return hasTimers ? clock.setTimeout?.bind(clock) : undefined
}
