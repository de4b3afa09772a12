import { errorCodeOf, isUnderWay } from '../../trace/likeness.ts'
import { CANCELLED } from '../../trace/record-requests.ts'
import { shorten } from '../../trace/scrub.ts'
import { fieldOf, type TraceItem, type TraceRequest, type TraceStep } from '../../trace/trace.ts'
import { durationOf, hasFailed } from '../wording.ts'
import { calm, trouble, type Reason } from './reason.ts'
import { isCall } from './stays.ts'

const MONITORING = /\/v2\/(?:metadata$|(?:sessions|runningStreams)\/[^/]+\/\[redacted\])/

/** What to call a request to a service or to a gateway, by its path. The first match counts. */
const NOUNS: [path: RegExp, noun: string][] = [
  [MONITORING, 'Concurrency Monitoring request'],
  [/\/client\/register$|\/v1\/devices$/, 'registration request'],
  [/\/client\/token$/, 'access token request'],
  [/\/(?:configuration|providers)$/, 'provider list request'],
  [/\/profiles\/code\//, 'poll'],
  [/\/profiles?\b/, 'profile request'],
  [/\/sessions\b/, 'session request'],
  [/\/decisions\/authorize\/|\/(?:play|resume)$/, 'play'],
  [/\/decisions\/preauthorize\/|\/guide$/, 'guide check'],
  [/\/logout\b/, 'logout request'],
  [/\/status$/, 'status request'],
  [/\/login$/, 'login request'],
  [/\/return$/, 'return request'],
  [/\/cancel$/, 'cancel request'],
]

/** A request that has been under way for less is no reason for anything yet. */
const SLOW_MS = 2000

const nameOf = ({ url }: TraceRequest): string => NOUNS.find(([path]) => path.test(url))?.[1] ?? 'request'

/** A guide that has locked channels is working as it should, and so is a gateway that refuses a signed-out viewer. */
const isFault = (request: TraceRequest): boolean =>
  hasFailed(request) && !['preauthorization_denied_by_mvpd', 'not_authenticated'].includes(errorCodeOf(request) ?? '')

export const isMonitoring = (item: TraceItem): boolean => item.kind === 'request' && MONITORING.test(item.url)

export const isAnswered = (item: TraceItem): item is TraceRequest => item.kind === 'request' && !isUnderWay(item)

/** Whether an answer shows that the service works. A gateway gives a status without asking it. */
export const showsService = (item: TraceItem): boolean =>
  isAnswered(item) && !isFault(item) && nameOf(item) !== 'status request'

function answerOf(request: TraceRequest): string {
  if (request.failure !== undefined) return `got no answer (${shorten(request.failure.replace(/\.$/, ''))})`
  const code = errorCodeOf(request)
  if ((request.status ?? 0) < 300) return code ? `got ${shorten(code)}` : 'found no login yet'
  return `got HTTP ${request.status}${code ? ` (${shorten(code)})` : ''}`
}

/** The resource of a play's request, or of the step that asks for one. */
function resourceOf(item: TraceRequest | TraceStep): unknown {
  const data = item.kind === 'request' ? item.sent : item.event === 'start' ? item.context : item.data
  return fieldOf(data, 'resource') ?? [fieldOf(data, 'resources')].flat()[0]
}

/** How many calls the requests were sent for: one that no call or new machine has asked for is a retry. */
function countCalls(streak: readonly TraceRequest[], items: readonly TraceItem[], isPlay: boolean): number {
  const members = new Set<TraceItem>(streak)
  const sent = new Set<unknown>()
  let count = 0
  for (const item of items) {
    if (item.kind === 'mark') continue
    const subject = isPlay ? resourceOf(item) : undefined
    if (item.kind === 'step' && (isCall(item) || item.event === 'start')) sent.delete(subject)
    if (!members.has(item) || sent.has(subject)) continue
    sent.add(subject)
    count += item.repeats?.count ?? 1
  }
  return count
}

/** Such as "the last 240 polls got HTTP 502": the newest answer, and how many in a row were like it. */
function streakOf(items: readonly TraceItem[], last: TraceRequest, noun: string): string {
  const [name, answer] = [nameOf(last), answerOf(last)]
  const alike = items.filter(isAnswered).filter((request) => nameOf(request) === name && request.id <= last.id)
  const streak = alike.slice(alike.map((request) => answerOf(request) === answer).lastIndexOf(false) + 1)
  const tries = streak.reduce((sum, { repeats }) => sum + (repeats?.count ?? 1), 0)
  const count = noun === 'poll' || isMonitoring(last) ? tries : countCalls(streak, items, noun === 'play')
  const times = tries > count ? `, ${tries} times${count > 1 ? ' in all' : ''}` : ''
  return `the last ${count > 1 ? `${count} ${noun}s` : noun} ${answer}${times}`
}

/** What the requests among `items` say of a client that has had `status` all the while. */
export function requestReason(items: readonly TraceItem[], now: number, status?: string): Reason | undefined {
  const nounOf = (request: TraceRequest): string =>
    status === 'awaitingSecondScreen' && nameOf(request) === 'status request' ? 'poll' : nameOf(request)
  const givenUpAt = items.filter((item) => item.kind === 'step' && item.event === 'play.abandoned').at(-1)?.id ?? -1
  const isAbandoned = (request: TraceRequest): boolean =>
    request.id < givenUpAt && nameOf(request) === 'play' && (isUnderWay(request) || request.failure === CANCELLED)
  const requests = items.filter((item) => item.kind === 'request')
  const wanted = requests.filter((request) => !isAbandoned(request))
  const last = wanted.filter(isAnswered).at(-1)
  if (last && isFault(last)) return trouble(streakOf(items, last, nounOf(last)))

  const slow = wanted.find((request) => isUnderWay(request) && now - request.time >= SLOW_MS)
  if (slow) return trouble(`the ${nounOf(slow)} has had no answer for ${durationOf(now - slow.time)}`)
  if (requests.at(-1) !== wanted.at(-1)) return calm('the app gave up its last play')
  if (!last || nounOf(last) !== 'poll') return undefined
  const hasLogin = Object.keys(fieldOf(last.received, 'profiles') ?? {}).length > 0
  return hasLogin ? undefined : calm(streakOf(items, last, 'poll'))
}

/** A remote client is signed out at once, and owes the logout for as long as its request fails. */
export function owedLogoutIn(items: readonly TraceItem[]): Reason | undefined {
  const last = items
    .filter(isAnswered)
    .filter(({ url }) => url.endsWith('/logout'))
    .at(-1)
  return last && isFault(last) ? trouble(`the logout is not confirmed: its request ${answerOf(last)}`) : undefined
}
