import type { InspectionEvent } from 'xstate'
import type { Clock, HttpAdapter } from '../../../machines/domain/platform.ts'
import type { Chart } from '../chart/chart.ts'
import { createBuffer } from './buffer.ts'
import { recordRequests } from './record-requests.ts'
import { recordSteps } from './record-steps.ts'
import { createRedactor } from './redact.ts'
import { MAX_TRACE_ENTRIES, serialize, TRACE_FORMAT, TRACE_VERSION, type Trace } from './trace.ts'

/** The options of {@link createRecorder}. */
export interface RecorderOptions {
  /** How many steps and requests to keep, from 1 to 10,000. The oldest go first. Default: 1,000. */
  maxEntries?: number
  /** Stamps the entries. Give it the client's clock, if that is not the system's. */
  clock?: Pick<Clock, 'now'>
}

/** Records what one or more clients do, without their secrets. Its methods work detached. */
export interface Recorder {
  /** For the client's `inspect` option. */
  inspect(event: InspectionEvent): void
  /** Returns an adapter for the client's `http` option that puts each request on the timeline. */
  wrapHttp(http: HttpAdapter): HttpAdapter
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
export function createRecorder({ maxEntries = 1000, clock = Date }: RecorderOptions = {}): Recorder {
  if (!Number.isInteger(maxEntries) || maxEntries < 1 || maxEntries > MAX_TRACE_ENTRIES) {
    throw new RangeError(`maxEntries must be a whole number from 1 to ${MAX_TRACE_ENTRIES}, not ${String(maxEntries)}.`)
  }
  const now = (): number => clock.now()
  const listeners = new Set<() => void>()
  const due = new Set<() => void>()
  const charts: Chart[] = []
  const redact = createRedactor()
  let trace: Trace | undefined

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
    (trace ??= { format: TRACE_FORMAT, version: TRACE_VERSION, charts: [...charts], ...buffer.read() })

  return {
    inspect: recordSteps(buffer, redact, charts),
    wrapHttp: (http) => recordRequests(http, buffer, redact, now),
    getTrace,
    exportTrace: () => serialize(getTrace()),
    subscribe(listener) {
      listeners.add(listener)
      return () => {
        listeners.delete(listener)
        due.delete(listener)
      }
    },
    clear: buffer.clear,
  }
}
