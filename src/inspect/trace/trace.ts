import type { Chart } from '../chart/chart.ts'

export const TRACE_FORMAT = 'tve-enabler-trace'
export const TRACE_VERSION = 1
export const MAX_TRACE_ENTRIES = 10_000

/** What is left of a value after redaction. */
export type TraceData = null | boolean | number | string | readonly TraceData[] | { readonly [key: string]: TraceData }

/** One machine's handling of one event, with every transition that followed from it. */
export interface TraceStep {
  readonly kind: 'step'
  /** Counts up through the trace. */
  readonly id: number
  /** Epoch milliseconds. */
  readonly time: number
  /** Tells apart the runs of one machine. */
  readonly run: number
  /** An index into the trace's `charts`. */
  readonly chart: number
  readonly event: string
  readonly data?: TraceData
  /** Indexes into the chart's `transitions`, in the order taken. Empty when the event was ignored. */
  readonly transitions: readonly number[]
  /** The ids of the states active afterwards, parents included. */
  readonly states: readonly string[]
  readonly status: 'active' | 'done' | 'stopped' | 'error'
  readonly context?: TraceData
}

/** One request. It has neither `status` nor `failure` while it is under way. */
export interface TraceRequest {
  readonly kind: 'request'
  readonly id: number
  readonly time: number
  readonly method: string
  readonly url: string
  readonly sent?: TraceData
  readonly durationMs?: number
  readonly status?: number
  readonly received?: TraceData
  /** Why no answer came. */
  readonly failure?: string
}

/** One line of the timeline. */
export type TraceEntry = TraceStep | TraceRequest

/** A recording. It carries its charts, so it can be read without the client or its version of the machines. */
export interface Trace {
  readonly format: typeof TRACE_FORMAT
  readonly version: typeof TRACE_VERSION
  readonly charts: readonly Chart[]
  /** How many older entries have left the buffer. */
  readonly dropped: number
  /** The last dropped step of each machine that was still running, so that its state is known from the first entry. */
  readonly earlier: readonly TraceStep[]
  readonly entries: readonly TraceEntry[]
}

/** Writes JSON in ASCII, which no editor, console or code page can garble. */
export function serialize(part: Trace | TraceEntry): string {
  const escape = (sign: string): string => `\\u${`000${sign.charCodeAt(0).toString(16)}`.slice(-4)}`
  return JSON.stringify(part).replace(/[^ -~]/g, escape)
}
