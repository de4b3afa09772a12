import { playbackSnapshotOf } from '../../trace/playback-snapshot.ts'
import { shorten } from '../../trace/scrub.ts'
import { fieldOf, itemsOf, type Trace, type TraceItem } from '../../trace/trace.ts'
import { durationOf } from '../wording.ts'
import { causeOf } from './causes.ts'
import { endingOf } from './ending.ts'
import { calm, errorText, sentence, textAt, trouble, type Reason, type Summary } from './reason.ts'
import { isMonitoring, owedLogoutIn, requestReason, showsService } from './requests.ts'
import { itemsSince, staysOf, type Stay } from './stays.ts'
import { watchingOf } from './watching.ts'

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

/** A login that ended so has not failed. */
const WITHDRAWALS = new Map([
  ['provider_not_selected', 'the login was cancelled'],
  ['aborted', 'a logout ended the login'],
])

/** Says how things stood after the item `id`, at the time `now`: the sign-in, and then any playback. */
export function summariesOf(trace: Trace, id: number, now: number): Summary[] {
  const items = [...trace.earlier, ...itemsOf(trace)].filter((item) => item.id <= id)
  const last = items.at(-1)
  if (last?.kind === 'mark' && last.failed) {
    return [{ where: last.text, why: last.detail ? `: ${last.detail}` : '', isTrouble: true }]
  }
  const thisLoad = itemsSince(items, items.filter((item) => item.kind === 'mark' && item.restart).at(-1))
  const watching = watchingOf(staysOf(thisLoad, playbackSnapshotOf), thisLoad.filter(isMonitoring), now)
  const ofClient = items.filter((item) => !isMonitoring(item))
  const stays = staysOf(ofClient, ({ context }) => fieldOf(context, 'snapshot'))
  if (watching && !stays.length) return [watching]
  return [signInOf(trace, stays, ofClient, now), ...(watching ? [watching] : [])]
}

function signInOf(trace: Trace, stays: readonly Stay[], items: readonly TraceItem[], now: number): Summary {
  const stay = stays.at(-1)
  if (!stay) {
    const quiet = items.length ? 'No client has started' : 'Nothing is recorded yet'
    const hasRequests = items.some(({ kind }) => kind === 'request')
    return sentence(hasRequests ? 'Only requests were recorded' : quiet, [requestReason(items, now)])
  }
  const place = PLACES.get(stay.status)?.(textAt(stay.snapshot, 'provider', 'displayName')) ?? shorten(stay.status)
  const bound = trace.earlier.includes(stay.first) ? 'at least ' : ''
  const recent = itemsSince(items, stay.first)
  // A cause may come on either side of a new status.
  const around = itemsSince(items, (stays.at(-2) ?? stay).first)
  const requests = requestReason(recent, now, stay.status)
  return sentence(`${place} for ${bound}${durationOf(now - stay.first.time)}`, [
    crashIn(stay),
    requests?.isTrouble ? requests : undefined,
    causeOf(stay.status, around),
    stay.status === 'signedOut' ? owedLogoutIn(around) : undefined,
    errorIn(stay, recent),
    endingOf(stays, items),
    requests,
  ])
}

function errorIn({ status, snapshot }: Stay, recent: readonly TraceItem[]): Reason | undefined {
  const code = textAt(snapshot, 'error', 'code')
  if (!code) return undefined
  const withdrawal = status !== 'failed' && WITHDRAWALS.get(code)
  if (withdrawal) return calm(withdrawal)
  // The snapshot keeps a login's error until the next login.
  const canPass = status === 'signedIn' || (status === 'signedOut' && fieldOf(snapshot, 'error', 'action') === 'retry')
  if (canPass && recent.some(showsService)) return calm(`a login failed (${code}), and the service has answered since`)
  return trouble(`the last error was ${errorText(snapshot)}`)
}

function crashIn({ latest: { status } }: Stay): Reason | undefined {
  if (status === 'error') return trouble('the client has crashed')
  return status === 'stopped' ? trouble('the client was stopped') : undefined
}
