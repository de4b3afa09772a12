import type { Chart } from '../chart/chart.ts'

export const TRACE_FORMAT = 'tve-enabler-trace'
export const TRACE_VERSION = 1
export const MAX_TRACE_ENTRIES = 10_000

/** What is left of a value after redaction. */
export type TraceData = null | boolean | number | string | readonly TraceData[] | { readonly [key: string]: TraceData }

/** Says that an entry is the latest of several alike, of which the others were folded into it. */
export interface TraceRepeats {
  readonly count: number
  /** When the first of them happened. */
  readonly since: number
  /** How many entries in a row repeat together, such as a timer, its request and the answer. */
  readonly length: number
}

/** One machine's handling of one event, with every transition that followed from it. */
export interface TraceStep {
  readonly kind: 'step'
  /** Counts up through the trace. */
  readonly id: number
  /** Epoch milliseconds. */
  readonly time: number
  /** Tells apart the runs of one machine. */
  readonly run: number
  /** The run that started this one. */
  readonly parent?: number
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
  readonly repeats?: TraceRepeats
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
  readonly repeats?: TraceRepeats
}

/** A note on the timeline, from the app or a test. Its id gives its place among the entries. */
export interface TraceMark {
  readonly kind: 'mark'
  readonly id: number
  readonly time: number
  readonly text: string
  readonly detail?: string
  readonly failed?: boolean
  /** The app was loaded again here, which ended each machine that ran before. */
  readonly restart?: boolean
}

/** One line of the timeline. */
export type TraceEntry = TraceStep | TraceRequest

/** Anything that has a place in time. */
export type TraceItem = TraceEntry | TraceMark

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
  /** Apart from the entries, so that programs which know only steps and requests can read any trace. */
  readonly marks?: readonly TraceMark[]
  /** Names a recording that goes on across loads. It is random, and tells nothing about the device. */
  readonly id?: string
}

export const EMPTY_TRACE: Trace = {
  format: TRACE_FORMAT,
  version: TRACE_VERSION,
  charts: [],
  dropped: 0,
  earlier: [],
  entries: [],
}

export const byId = (a: TraceItem, b: TraceItem): number => a.id - b.id

/** The entries and the marks, in the order in which they happened. */
export const itemsOf = ({ entries, marks = [] }: Trace): readonly TraceItem[] =>
  marks.length ? [...entries, ...marks].sort(byId) : entries

/** The reverse of {@link itemsOf}. */
export function splitItems(items: readonly TraceItem[]): Pick<Trace, 'entries' | 'marks'> {
  const marks = items.filter((item) => item.kind === 'mark')
  return { entries: items.filter((item) => item.kind !== 'mark'), ...(marks.length > 0 && { marks }) }
}

/** The value at a path of field names, if there is one. */
export function fieldOf(data: TraceData | undefined, ...path: string[]): TraceData | undefined {
  return path.reduce((value, name) => (isFields(value) ? value[name] : undefined), data)
}

const isFields = (data: TraceData | undefined): data is { readonly [key: string]: TraceData } =>
  typeof data === 'object' && data !== null && !Array.isArray(data)

/** The status of a client's public snapshot. Only a step of its root machine has one. */
export function statusOf(item: TraceItem): string | undefined {
  const status = item.kind === 'step' ? fieldOf(item.context, 'snapshot', 'status') : undefined
  return typeof status === 'string' ? status : undefined
}

/** Tells recordings apart. It guards nothing, so it needs no better source of chance than every engine has. */
export const randomId = (): string => Math.random().toString(36).slice(2) + Math.random().toString(36).slice(2)

/** Writes JSON in ASCII, which no editor, console or code page can garble. */
export function serialize(part: object): string {
  const escape = (sign: string): string => `\\u${`000${sign.charCodeAt(0).toString(16)}`.slice(-4)}`
  return JSON.stringify(part).replace(/[^ -~]/g, escape)
}
