import type { Trace, TraceData, TraceEntry, TraceRequest } from '../trace/trace.ts'
import { element, indexAfterKey, reveal } from './dom.ts'
import { hasMoved, whereIs } from './moment.ts'

/** Only the rows around the selected one are in the DOM, so a full buffer is as quick as an empty one. */
const ROWS_EACH_SIDE = 150

export interface Timeline {
  node: HTMLElement
  show(trace: Trace, selected: number): void
  revealActive(): void
}

/** The list of steps and requests. Positions are indexes into the trace's entries. */
export function createTimeline(onSelect: (position: number) => void): Timeline {
  const node = element('div', { class: 'timeline', role: 'listbox', 'aria-label': 'Timeline', tabindex: '0' })
  const rows = new WeakMap<TraceEntry, HTMLElement>()
  let entries: Trace['entries'] = []
  let position = -1
  let selectedId: number | undefined

  node.addEventListener('keydown', (event) => {
    const next = indexAfterKey(event.key, position, entries.length)
    if (next === undefined) return
    event.preventDefault()
    onSelect(next)
  })

  function rowFor(trace: Trace, entry: TraceEntry): HTMLElement {
    if (!rows.has(entry)) {
      rows.set(entry, drawRow(trace, entry))
      rows.get(entry)!.addEventListener('click', () => onSelect(entries.indexOf(entry)))
    }
    return rows.get(entry)!
  }

  const revealActive = (): void => reveal(node, node.querySelector('[aria-selected=true]'), 0)

  function show(trace: Trace, selected: number): void {
    entries = trace.entries
    position = selected
    const first = Math.max(0, selected - ROWS_EACH_SIDE)
    const wanted = entries.slice(first, selected + ROWS_EACH_SIDE).map((entry) => rowFor(trace, entry))
    for (const row of [...node.children]) if (!wanted.includes(row as HTMLElement)) row.remove()
    wanted.forEach((row, index) => {
      if (node.children[index] !== row) node.insertBefore(row, node.children[index] ?? null)
      row.setAttribute('aria-selected', String(first + index === selected))
      row.setAttribute('aria-posinset', String(first + index + 1))
      row.setAttribute('aria-setsize', String(entries.length))
    })
    const current = wanted[selected - first]
    if (!current) return node.removeAttribute('aria-activedescendant')
    node.setAttribute('aria-activedescendant', current.id)
    // Someone who has scrolled away from a paused timeline is not pulled back by new entries.
    if (selectedId !== entries[selected]!.id) revealActive()
    selectedId = entries[selected]!.id
  }

  return { node, show, revealActive }
}

function drawRow(trace: Trace, entry: TraceEntry): HTMLElement {
  const { who, what, outcome, tone } = summarize(trace, entry)
  const when = new Date(entry.time).toTimeString().slice(0, 8)
  return element(
    'div',
    { role: 'option', id: `entry-${entry.id}`, class: `row ${entry.kind} ${tone}` },
    element('time', {}, /^\d/.test(when) ? when : ''),
    ' ',
    element('span', {}, element('b', {}, who), ` ${what} `, element('i', {}, outcome)),
  )
}

function summarize(trace: Trace, entry: TraceEntry): Record<'who' | 'what' | 'outcome' | 'tone', string> {
  const code = errorCodeIn(entry.kind === 'step' ? entry.data : entry.received)
  const suffix = code ? ` (${code})` : ''
  if (entry.kind === 'request') {
    const hasFailed = code || entry.failure !== undefined || (entry.status ?? 0) >= 400
    const what = entry.url.replace(/^[^/]*\/\/[^/]*/, '')
    return { who: entry.method, what, outcome: outcomeOf(entry) + suffix, tone: hasFailed ? 'failed' : '' }
  }
  const chart = trace.charts[entry.chart]!
  const hasStayed = entry.event !== 'start' && entry.status === 'active' && !hasMoved(chart, entry)
  const stay = entry.transitions.length ? 'handled' : 'ignored'
  const outcome = (hasStayed ? stay : `→ ${whereIs(chart, entry)}`) + suffix
  const tone = code || entry.status === 'error' ? 'failed' : hasStayed ? stay : ''
  return { who: chart.id, what: entry.event, outcome, tone }
}

function outcomeOf({ status, failure, durationMs = 0 }: TraceRequest): string {
  if (failure !== undefined) return `→ ${failure}`
  return status === undefined ? 'waiting…' : `→ ${status} in ${Math.round(durationMs)} ms`
}

function errorCodeIn(data: TraceData | undefined): string | undefined {
  if (typeof data !== 'object' || data === null) return undefined
  const { code, message, error } = data as Record<string, TraceData>
  if (typeof error === 'string') return error
  if (typeof code === 'string' && message !== undefined) return code
  return Object.values(data).map(errorCodeIn).find(Boolean)
}
