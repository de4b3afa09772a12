import * as v from 'valibot'
import type { Chart } from '../chart/chart.ts'
import { MAX_TRACE_ENTRIES, TRACE_FORMAT, TRACE_VERSION, type Trace, type TraceData } from './trace.ts'

// Drawing a chart takes the page's thread, so one far beyond any real machine is refused.
export const MAX_CHARTS = 100
const MAX_STATES = 200
const MAX_ARROWS = 500
const MAX_DATA_DEPTH = 16

/** Says what is wrong with a value that claims to be a trace, and where, or returns nothing. */
export function findDamage(value: unknown): string | undefined {
  const result = v.safeParse(traceSchema(), value, { abortEarly: true })
  if (result.success) return findBrokenReference(result.output)
  const [issue] = result.issues
  const place = v.getDotPath(issue)
  if (issue.input === undefined) return `${place} is missing`
  return `${place} ${issue.kind === 'schema' ? `should be ${issue.expected}` : issue.message}`
}

/** Built on demand: schemas made at load time would stay in a bundle that only records. */
function traceSchema(): v.GenericSchema<unknown, Trace> {
  const list = <Item extends v.GenericSchema>(item: Item, limit: number) =>
    v.pipe(v.array(item), v.maxLength(limit, `has more than ${limit} items`))
  const text = v.pipe(v.string(), v.maxLength(2000, 'is longer than 2000 characters'))
  const names = list(text, MAX_STATES)
  const index = v.pipe(v.number(), v.integer('is not a whole number'), v.minValue(0, 'is negative'))
  const data = v.optional(
    v.pipe(
      v.custom<TraceData>(() => true),
      v.check((value) => isShallow(value, MAX_DATA_DEPTH), 'is nested too deeply'),
    ),
  )
  const stamp = { id: index, time: v.number() }
  const repeats = v.optional(v.object({ count: index, since: v.number(), length: index }))
  const step = v.object({
    kind: v.literal('step'),
    ...stamp,
    run: index,
    parent: v.optional(index),
    chart: index,
    event: text,
    data,
    transitions: list(index, MAX_ARROWS),
    states: names,
    status: v.picklist(['active', 'done', 'stopped', 'error']),
    context: data,
    repeats,
  })
  const request = v.object({
    kind: v.literal('request'),
    ...stamp,
    method: text,
    url: text,
    sent: data,
    durationMs: v.optional(v.number()),
    status: v.optional(v.number()),
    received: data,
    failure: v.optional(text),
    repeats,
  })
  const flag = v.optional(v.boolean())
  const mark = v.object({
    kind: v.literal('mark'),
    ...stamp,
    text,
    detail: v.optional(text),
    failed: flag,
    restart: flag,
  })
  const state = v.object({
    id: text,
    name: text,
    parent: v.optional(text),
    type: v.picklist(['atomic', 'compound', 'parallel', 'final', 'history']),
    initial: v.boolean(),
    description: v.optional(text),
    invokes: names,
    entry: names,
    exit: names,
  })
  const transition = v.object({ source: text, targets: names, event: text, guard: v.optional(text), actions: names })
  const chart = v.object({ id: text, states: list(state, MAX_STATES), transitions: list(transition, MAX_ARROWS) })
  return v.object({
    format: v.literal(TRACE_FORMAT),
    version: v.literal(TRACE_VERSION),
    charts: list(chart, MAX_CHARTS),
    dropped: index,
    earlier: list(step, MAX_TRACE_ENTRIES),
    entries: list(v.variant('kind', [step, request]), MAX_TRACE_ENTRIES),
    marks: v.optional(list(mark, MAX_TRACE_ENTRIES)),
    id: v.optional(text),
  })
}

function isShallow(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return true
  return depth > 0 && Object.values(value).every((field) => isShallow(field, depth - 1))
}

function findBrokenReference({ charts, earlier, entries }: Trace): string | undefined {
  for (const [index, chart] of charts.entries()) {
    const flaw = findFlaw(chart)
    if (flaw) return `charts.${index} ${flaw}`
  }
  const stateIds = charts.map(({ states }) => new Set(states.map(({ id }) => id)))
  let lastId = -1
  for (const [name, list] of Object.entries({ earlier, entries })) {
    for (const [index, entry] of list.entries()) {
      const place = `${name}.${index}`
      if (entry.id <= lastId) return `${place} is out of order`
      lastId = entry.id
      if (entry.kind !== 'step') continue
      const chart = charts[entry.chart]
      if (!chart) return `${place} names a chart that is not in the file`
      if (entry.states.some((id) => !stateIds[entry.chart]?.has(id))) return `${place} names an unknown state`
      if (entry.transitions.some((taken) => !chart.transitions[taken])) return `${place} names an unknown transition`
    }
  }
  return undefined
}

function findFlaw({ states, transitions }: Chart): string | undefined {
  if (!states.length) return 'has no states'
  const known = new Set<string>()
  for (const { id, parent } of states) {
    if (known.has(id)) return 'has two states with one id'
    if (parent === undefined ? known.size > 0 : !known.has(parent)) return 'has a state that does not follow its parent'
    known.add(id)
  }
  if (transitions.flatMap(({ targets }) => targets).length > MAX_ARROWS) return `has more than ${MAX_ARROWS} arrows`
  const isDangling = transitions.some(({ source, targets }) => [source, ...targets].some((id) => !known.has(id)))
  return isDangling ? 'has a transition from or to an unknown state' : undefined
}
