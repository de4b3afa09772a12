import { nameOf, notationOf } from '../chart/chart.ts'
import { chartOf } from '../trace/catalog.ts'
import { shorten } from '../trace/scrub.ts'
import type { Trace, TraceData, TraceItem } from '../trace/trace.ts'
import { element } from './dom.ts'
import type { Line } from './lines.ts'
import { textOf, timeOfDay } from './wording.ts'

/** Far more than a recorder writes, and far less than would stall the page. */
const MAX_VALUE = 50_000

type Facts = Record<string, TraceData | undefined>

export interface Details {
  node: HTMLElement
  show(trace: Trace, line: Line | undefined): void
}

/** Everything that was recorded about one line, as a description list. */
export function createDetails(): Details {
  const node = element('dl', { class: 'details', 'aria-label': 'Selected entry', tabindex: '0' })
  let shown = ''

  function show(trace: Trace, line: Line | undefined): void {
    const facts = Object.entries(line ? { ...repeatsOf(trace, line), ...factsOf(trace, line.item) } : {})
      .filter(([, value]) => value !== undefined && value !== null && value !== '')
      .map(([term, value]) => ({ term, text: typeof value === 'string' ? value : JSON.stringify(value, null, 2) }))
    // Drawing the same again would take away the text that the reader is selecting.
    if (shown === JSON.stringify(facts)) return
    shown = JSON.stringify(facts)
    node.replaceChildren(
      ...facts.flatMap(({ term, text }) => [element('dt', {}, term), element('dd', {}, shorten(text, MAX_VALUE))]),
    )
  }

  return { node, show }
}

function repeatsOf(trace: Trace, { count, since, round }: Line): Facts {
  if (count === 1) return {}
  return { [`${count} times since ${timeOfDay(since)}`]: round.map((item) => textOf(trace, item)).join('\n') }
}

function factsOf(trace: Trace, item: TraceItem): Facts {
  const time = new Date(item.time).toJSON()
  if (item.kind === 'mark') return { Mark: item.text, Detail: item.detail, Time: time }
  if (item.kind === 'request') {
    const { method, url, status, failure, sent, received } = item
    return { Request: `${method} ${url}`, Status: status, Failure: failure, Sent: sent, Received: received, Time: time }
  }
  const chart = chartOf(trace, item)
  const transitions = item.transitions
    .flatMap((index) => chart.transitions[index] ?? [])
    .map((transition) => {
      const targets = transition.targets.map((target) => ` → ${nameOf(chart, target)}`).join('')
      return shorten(`${nameOf(chart, transition.source)}: ${notationOf(transition)}${targets}`)
    })
  const { event, data, context } = item
  return { Event: event, Transitions: transitions.join('\n'), Data: data, Context: context, Time: time }
}
