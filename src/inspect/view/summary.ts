import { errorCodeOf, isUnderWay } from '../trace/likeness.ts'
import { shorten } from '../trace/scrub.ts'
import { fieldOf, itemsOf, statusOf, type Trace, type TraceData } from '../trace/trace.ts'
import type { TraceItem, TraceRequest, TraceStep } from '../trace/trace.ts'
import { causeOf } from './causes.ts'
import { durationOf, hasFailed } from './wording.ts'

/** The sentence at the top of the view, in two parts. */
export interface Summary {
  /** Where the viewer is, and for how long. */
  where: string
  /** Why, with the punctuation that joins it on. */
  why: string
  isTrouble: boolean
}

/** By the status of the public snapshot, which outlives any change to the machines' states. */
const PLACES = new Map<string, (provider?: string) => string>([
  ['idle', () => 'Waiting for setRequestor'],
  ['initializing', () => 'Starting up'],
  ['failed', () => 'Unable to start'],
  ['signedOut', () => 'Signed out'],
  ['choosingProvider', () => 'Choosing a provider'],
  ['signingIn', () => 'Signing in'],
  ['navigating', (provider = 'the provider') => `At the login page of ${provider}`],
  ['awaitingSecondScreen', () => 'Waiting for a code'],
  ['signedIn', (provider) => (provider ? `Signed in with ${provider}` : 'Signed in')],
  ['signingOut', () => 'Signing out'],
  ['enteringCode', () => 'Entering a code'],
  ['checking', () => 'Checking a code'],
  ['activated', () => 'Activated'],
])

/** What to call a request, by its path. The first match counts. */
const REQUESTS: [path: RegExp, noun: string][] = [
  [/\/client\/register$/, 'registration request'],
  [/\/client\/token$/, 'access token request'],
  [/\/configuration$/, 'provider list request'],
  [/\/profiles\/code\//, 'poll'],
  [/\/profiles\b/, 'profile request'],
  [/\/sessions\b/, 'session request'],
  [/\/decisions\/authorize\//, 'play'],
  [/\/decisions\/preauthorize\//, 'guide check'],
  [/\/logout\//, 'logout request'],
]

/** A request that has been under way for less is no reason for anything yet. */
const SLOW_MS = 2000

/** Says how things stood after the item `id`, at the time `now`. */
export function summaryOf(trace: Trace, id: number, now: number): Summary {
  const items = [...trace.earlier, ...itemsOf(trace)].filter((item) => item.id <= id)
  const last = items.at(-1)
  if (last?.kind === 'mark' && last.failed) {
    return { where: last.text, why: last.detail ? `: ${last.detail}` : '', isTrouble: true }
  }
  const stay = currentStay(items)
  const requests = items.filter(
    (item): item is TraceRequest => item.kind === 'request' && item.id > (stay?.first.id ?? -1),
  )
  const trouble = [crashIn(stay?.latest), requestTrouble(requests, now)].find(Boolean)
  if (!stay) {
    const where = requests.length
      ? 'Only requests were recorded'
      : last
        ? 'No client has started'
        : 'Nothing is recorded yet'
    return { where, why: trouble ? `; ${trouble}.` : '.', isTrouble: !!trouble }
  }
  const snapshot = fieldOf(stay.latest.context, 'snapshot')
  const place = PLACES.get(stay.status)?.(textAt(snapshot, 'provider', 'displayName')) ?? shorten(stay.status)
  const bound = trace.earlier.includes(stay.first) ? 'at least ' : ''
  const cause = causeOf(stay.status, stepsSince(items, stay.first))
  const problem = trouble ?? (cause?.isTrouble ? cause.text : errorIn(snapshot))
  const reason = problem ?? cause?.text ?? quietPolls(requests)
  return {
    where: `${place} for ${bound}${durationOf(now - stay.first.time)}`,
    why: reason ? `; ${reason}.` : '.',
    isTrouble: !!problem,
  }
}

/** The first and the latest step in which the client that was heard of last has had its present status. */
function currentStay(items: readonly TraceItem[]): { status: string; first: TraceStep; latest: TraceStep } | undefined {
  const steps = items.filter((item): item is TraceStep => !!statusOf(item))
  const latest = steps.at(-1)
  const status = latest && statusOf(latest)
  if (!latest || !status) return undefined
  let first = latest
  for (const step of steps.filter(({ run }) => run === latest.run).reverse()) {
    if (statusOf(step) !== status) break
    first = step
  }
  return { status, first, latest }
}

/** The steps from the start of the stay before this one, since a cause may come on either side of a new status. */
function stepsSince(items: readonly TraceItem[], first: TraceStep): TraceStep[] {
  const earlier = items.filter((item) => item.kind === 'step' && item.run === first.run && item.id < first.id)
  const { id } = currentStay(earlier)?.first ?? first
  return items.filter((item): item is TraceStep => item.kind === 'step' && item.id >= id)
}

function textAt(data: TraceData | undefined, ...path: string[]): string | undefined {
  const value = fieldOf(data, ...path)
  return typeof value === 'string' ? shorten(value) : undefined
}

function errorIn(snapshot: TraceData | undefined): string | undefined {
  const code = textAt(snapshot, 'error', 'code')
  const message = textAt(snapshot, 'error', 'message')
  return code && `the last error was ${code}${message ? ` (${message.replace(/\.$/, '')})` : ''}`
}

function crashIn(step: TraceStep | undefined): string | undefined {
  if (step?.status === 'error') return 'the client has crashed'
  return step?.status === 'stopped' ? 'the client was stopped' : undefined
}

const nounOf = ({ url }: TraceRequest): string => REQUESTS.find(([path]) => path.test(url))?.[1] ?? 'request'

function answerOf(request: TraceRequest): string {
  if (request.failure !== undefined) return `got no answer (${shorten(request.failure.replace(/\.$/, ''))})`
  const code = errorCodeOf(request)
  if ((request.status ?? 0) < 300) return code ? `got ${shorten(code)}` : 'found no login yet'
  return `got HTTP ${request.status}${code ? ` (${shorten(code)})` : ''}`
}

/** Such as "the last 240 polls got HTTP 502": the newest answer, and how many in a row were like it. */
function streakOf(answered: readonly TraceRequest[], last: TraceRequest): string {
  const [noun, answer] = [nounOf(last), answerOf(last)]
  let count = 0
  for (const request of [...answered].reverse()) {
    if (nounOf(request) !== noun) continue
    if (answerOf(request) !== answer) break
    count += request.repeats?.count ?? 1
  }
  return count === 1 ? `the last ${noun} ${answer}` : `the last ${count} ${noun}s ${answer}`
}

/** A guide that has locked channels is working as it should. */
const isPadlock = (request: TraceRequest): boolean => errorCodeOf(request) === 'preauthorization_denied_by_mvpd'

function requestTrouble(requests: readonly TraceRequest[], now: number): string | undefined {
  const answered = requests.filter((request) => !isUnderWay(request))
  const last = answered.at(-1)
  if (last && hasFailed(last) && !isPadlock(last)) return streakOf(answered, last)
  const slow = requests.find((request) => isUnderWay(request) && now - request.time >= SLOW_MS)
  return slow && `the ${nounOf(slow)} has had no answer for ${durationOf(now - slow.time)}`
}

function quietPolls(requests: readonly TraceRequest[]): string | undefined {
  const answered = requests.filter((request) => !isUnderWay(request))
  const last = answered.at(-1)
  const isEmpty = JSON.stringify(fieldOf(last?.received, 'profiles')) === '{}'
  return last && isEmpty && nounOf(last) === 'poll' ? streakOf(answered, last) : undefined
}
