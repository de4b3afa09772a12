import { nameOf, notationOf } from '../chart/chart.ts'
import type { Trace, TraceData, TraceEntry } from '../trace/trace.ts'
import { element } from './dom.ts'

/** Everything that was recorded about one entry, as the terms and values of a description list. */
export function detailsOf(trace: Trace, entry: TraceEntry): HTMLElement[] {
  return Object.entries(factsOf(trace, entry))
    .filter(([, value]) => value !== undefined && value !== null && value !== '')
    .flatMap(([term, value]) => [
      element('dt', {}, term),
      element('dd', {}, typeof value === 'string' ? value : JSON.stringify(value, null, 2)),
    ])
}

function factsOf({ charts }: Trace, entry: TraceEntry): Record<string, TraceData | undefined> {
  const time = new Date(entry.time).toJSON()
  if (entry.kind === 'request') {
    const { method, url, status, failure, sent, received } = entry
    return { Request: `${method} ${url}`, Status: status, Failure: failure, Sent: sent, Received: received, Time: time }
  }
  const chart = charts[entry.chart]!
  const transitions = entry.transitions.map((index) => {
    const transition = chart.transitions[index]!
    const targets = transition.targets.map((target) => ` → ${nameOf(chart, target)}`).join('')
    return `${nameOf(chart, transition.source)}: ${notationOf(transition)}${targets}`
  })
  const { event, data, context } = entry
  return { Event: event, Transitions: transitions.join('\n'), Data: data, Context: context, Time: time }
}
