import { remembered } from '../remembered.ts'
import { chartOf } from '../trace/catalog.ts'
import { errorCodeOf } from '../trace/likeness.ts'
import { shorten } from '../trace/scrub.ts'
import type { Trace, TraceItem, TraceRequest } from '../trace/trace.ts'
import { hasEndedBadly, hasMoved, whereIs } from './moment.ts'

/** An item as the timeline puts it. */
export interface Wording {
  who: string
  what: string
  outcome: string
  tone: '' | 'failed' | 'handled' | 'ignored'
}

const wordings = new WeakMap<TraceItem, Wording>()

export function wordingOf(trace: Trace, item: TraceItem): Wording {
  return remembered(wordings, item, () => {
    const { who, what, outcome, tone } = putIntoWords(trace, item)
    return { who: shorten(who), what: shorten(what), outcome: shorten(outcome), tone }
  })
}

export function textOf(trace: Trace, item: TraceItem): string {
  const { who, what, outcome } = wordingOf(trace, item)
  return `${who} ${what} ${outcome}`.trim()
}

export const hasFailed = (request: TraceRequest): boolean =>
  request.failure !== undefined || (request.status ?? 0) >= 300 || errorCodeOf(request) !== undefined

function putIntoWords(trace: Trace, item: TraceItem): Wording {
  if (item.kind === 'mark') return { who: item.text, what: '', outcome: '', tone: item.failed ? 'failed' : '' }
  const code = errorCodeOf(item)
  const suffix = code ? ` (${code})` : ''
  if (item.kind === 'request') {
    const what = item.url.replace(/^[^/]*\/\/[^/]*/, '')
    return { who: item.method, what, outcome: outcomeOf(item) + suffix, tone: hasFailed(item) ? 'failed' : '' }
  }
  const chart = chartOf(trace, item)
  const hasStayed = item.event !== 'start' && item.status === 'active' && !hasMoved(chart, item)
  const stay = item.transitions.length ? 'handled' : 'ignored'
  const outcome = (hasStayed ? stay : `→ ${whereIs(chart, item)}`) + suffix
  const tone = code || hasEndedBadly(item) ? 'failed' : hasStayed ? stay : ''
  return { who: chart.id, what: item.event, outcome, tone }
}

function outcomeOf({ status, failure, durationMs = 0 }: TraceRequest): string {
  if (failure !== undefined) return `→ ${failure}`
  return status === undefined ? 'waiting…' : `→ ${status} in ${Math.round(durationMs)} ms`
}

/** The time of day in the reader's zone, or nothing for a time that no calendar has. */
export function timeOfDay(time: number): string {
  const text = new Date(time).toTimeString().slice(0, 8)
  return /^\d/.test(text) ? text : ''
}

export function durationOf(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000))
  const [minutes, hours] = [Math.floor(seconds / 60), Math.floor(seconds / 3600)]
  if (minutes < 1) return `${seconds} s`
  if (hours < 1) return `${minutes} min`
  return hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} days`
}
