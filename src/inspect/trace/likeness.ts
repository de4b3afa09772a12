import { remembered } from '../remembered.ts'
import { fieldOf, type TraceData, type TraceEntry, type TraceItem } from './trace.ts'

/** The most entries that repeat as one round. A poll has three, and more when it renews its token or is retried. */
export const MAX_ROUND = 12

const looks = new WeakMap<TraceItem, string>()

/** Equal for two entries of which one only repeats the other. Counters and times in their data may differ. */
export const likenessOf = (item: TraceItem): string => `${item.kind === 'step' ? item.run : ''} ${lookOf(item)}`

/** The same, but also equal across the runs of a child that its parent starts again and again. */
export function lookOf(item: TraceItem): string {
  return remembered(looks, item, () => {
    if (item.kind === 'mark') return `mark ${item.id}`
    const code = errorCodeOf(item)
    if (item.kind === 'request')
      return JSON.stringify([item.method, item.url, item.sent, item.status, item.failure, code])
    const subject = [fieldOf(item.data, 'resource'), fieldOf(item.data, 'providerId')]
    const who = item.parent === undefined ? item.run : [item.parent, item.chart]
    return JSON.stringify([who, item.event, item.transitions, item.states, item.status, subject, code])
  })
}

export const isUnderWay = (item: TraceItem): boolean =>
  item.kind === 'request' && item.status === undefined && item.failure === undefined

/** The error that an event or an answer carried. */
export const errorOf = (entry: TraceEntry): TraceError | undefined =>
  errorIn(entry.kind === 'step' ? entry.data : entry.received)

export const errorCodeOf = (entry: TraceEntry): string | undefined => errorOf(entry)?.code

export interface TraceError {
  code: string
  action?: TraceData
}

function errorIn(data: TraceData | undefined): TraceError | undefined {
  if (typeof data !== 'object' || data === null) return undefined
  const [error, code] = [fieldOf(data, 'error'), fieldOf(data, 'code')]
  if (typeof error === 'string') return { code: error }
  if (typeof code === 'string' && fieldOf(data, 'message') !== undefined) {
    return { code, action: fieldOf(data, 'action') }
  }
  // A gateway's snapshot and notices repeat how a login ended. Only a poll's error and a refused logout are news.
  const isEcho = /^(?:signIn\.known|wait\.ended|advisory)$/.test(String(fieldOf(data, 'type')))
  const isNews = (name: string): boolean =>
    name === 'snapshot' ? fieldOf(data, name, 'status') === 'awaitingSecondScreen' : !isEcho
  return Object.entries(data)
    .map(([name, field]) => (isNews(name) ? errorIn(field) : undefined))
    .find(Boolean)
}
