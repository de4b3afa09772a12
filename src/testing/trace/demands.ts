import type { JourneyFacts } from '../model/facts.ts'
import type { Outcome, Step } from '../model/vocabulary.ts'
import type { Episode } from './episodes.ts'

/** What the steps that retell an episode must meet. */
export interface Demands {
  /** The state of the service, where the episode's requests tell it. */
  service?: 'well' | 'slow' | 'throttling' | 'failing' | 'offline'
  /** One of these must come about, and `result` is what the trace calls it. */
  outcomes?: readonly Outcome[]
  result?: string
  /** The steps of the world for which the episode is evidence enough. */
  evident: Step[]
  /** What no step can do again. */
  oddities: string[]
}

const SLOW_MS = 2000

/** These leave no mark in a trace until something else reveals them. */
const INVISIBLE: readonly Step[] = ['goOnline', 'logInLate', 'stop', 'endDegradation', 'typeCode', 'pickOnPhone']

const BRINGING: Record<NonNullable<Demands['service']>, Step[]> = {
  well: [],
  slow: ['serviceSlows'],
  throttling: ['serviceThrottles'],
  failing: ['serviceFails'],
  offline: ['goOffline'],
}

/** The first that fits a result counts. */
const OUTCOMES: [RegExp, Outcome[]][] = [
  [/^permitted$/, ['playing']],
  [/^blocked$/, ['blocked']],
  [/^takenOver$/, ['takenOver']],
  [/^authorization_denied/, ['denied']],
  [/^(network_error|timeout|http_error|throttled|invalid_response)$/, ['unreachable']],
  [/^authentication_incomplete$/, ['loginFailed', 'unreachable']],
  [/^code_expired$/, ['codeExpired']],
  [/^temporary_access_/, ['passEnded']],
]

/** The model's facts do not tell one outage from another, so `outage` is the step that began the latest. */
export function isMetBy(service: Demands['service'], { online, trouble }: JourneyFacts, outage?: Step): boolean {
  if (service === 'failing' || service === 'offline') return !online && BRINGING[service][0] === outage
  return online && (service === 'well' ? trouble !== 'slow' && trouble !== 'throttling' : trouble === service)
}

const isFailure = ({ status }: { status: number }): boolean => status === 0 || status === 429 || status >= 500

function serviceIn({ requests, deed }: Episode, oddities: string[]): Demands['service'] {
  const last = requests.at(-1)
  // A play that is left brings its own slow service.
  if (!last || deed === 'leavePlay') return undefined
  if (isFailure(last)) {
    if (last.status && last.status !== 502) oddities.push(`HTTP ${last.status}, for which 502 stands in`)
    return last.status ? 'failing' : 'offline'
  }
  const failures = requests.filter(isFailure)
  if (failures.some(({ status }) => status !== 429))
    oddities.push('a request that failed once, for which 429 stands in')
  if (failures.length) return 'throttling'
  return requests.some(({ durationMs }) => durationMs >= SLOW_MS) ? 'slow' : 'well'
}

function evidentIn({ before, shown, requests, time, deed, isPrologue }: Episode): Step[] {
  const steps: Step[] = isPrologue ? ['signedInEarlier', 'signInExpires'] : []
  const isEnded =
    requests.some(({ endsSignIn }) => endsSignIn) || shown.some(({ reason }) => reason === 'endedByService')
  if (isEnded) steps.push('providerEndsSignIn')
  let last = before
  for (const now of shown) {
    if (now.status === 'signedIn' && last?.status !== 'signedIn') {
      steps.push('logIn')
      if (before && before.status !== 'signedIn') steps.push('otherTabLogsIn')
      if (now.profileType === 'degraded') steps.push('waiveLogin')
      if (now.profileType === 'appleSSO') steps.push('appleSignIn')
    }
    if (now.error === 'code_expired') steps.push('codeExpires')
    if (last?.status === 'signingOut') steps.push('logoutTimesOut')
    last = now
  }
  // Traces of earlier releases give no reason.
  const isOut = before?.status === 'signedIn' && shown.some(({ status }) => status === 'signedOut')
  const hasExpired = shown.some(({ reason }) => reason === 'expired') || (before?.expiresAt ?? Infinity) <= time
  if (hasExpired) steps.push('signInExpires', 'passExpires')
  else if (isOut && !isEnded && deed !== 'signOut') steps.push('otherTabLogsOut')
  return steps
}

export function demandsOf(episode: Episode): Demands {
  const oddities = [...episode.oddities]
  const service = serviceIn(episode, oddities)
  // While a code shows, the snapshot's error is that of a poll, which the requests have told.
  const failed = [...episode.shown].reverse().find(({ error, status }) => error && status !== 'awaitingSecondScreen')
  const isNews = failed && failed.status !== 'failed' && failed.error !== episode.before?.error
  const told = episode.result ?? (isNews ? failed.error : undefined)
  const result = told === 'provider_not_selected' ? undefined : told
  const outcomes = result ? (OUTCOMES.find(([pattern]) => pattern.test(result))?.[1] ?? []) : undefined
  const evident = [...INVISIBLE, ...evidentIn(episode), ...(service ? BRINGING[service] : [])]
  // The model's play always signs in, so where the trace's did not, the viewer must leave that login.
  if (/^(not_authenticated|authenticated_profile_)/.test(result ?? '')) evident.push('cancel', 'failLogin')
  if (result === 'blocked') evident.push('streamsRunOut')
  if (result === 'takenOver') evident.push('streamTakenOver')
  // An answer that makes no sense is an outage too.
  if (outcomes?.[0] === 'unreachable' && service !== 'failing' && service !== 'offline') {
    return { service: 'failing', outcomes, result, evident: [...evident, 'serviceFails'], oddities }
  }
  return { service, outcomes, result, evident, oddities }
}
