import { endsSignIn } from '../../../../machines/domain/errors.ts'
import { errorOf } from '../../trace/likeness.ts'
import { shorten } from '../../trace/scrub.ts'
import { fieldOf, type TraceItem, type TraceRequest } from '../../trace/trace.ts'
import { calm, textAt, trouble, type Reason } from './reason.ts'
import { isAnswered } from './requests.ts'
import { isCall, itemsSince, type Stay } from './stays.ts'

export const PROVIDER_GONE = "the provider has left the requestor's list"

/** A play that finds its sign-in ended goes straight on to one of these. */
const LOGIN_STATUSES = ['signingIn', 'choosingProvider', 'navigating', 'awaitingSecondScreen']

/** Why a sign-in ended that the viewer did not end here, for as long as they have done nothing about it. */
export function endingOf(stays: readonly Stay[], items: readonly TraceItem[]): Reason | undefined {
  const index = stays.map(({ status }) => status).lastIndexOf('signedIn')
  const [signedIn, after] = [stays[index], stays.slice(index + 1)]
  const [next, current] = [after[0], after.at(-1)]
  if (!next || !current) return undefined
  const isSignedOut = current.status === 'signedOut'
  const isDirect = isSignedOut ? next === current : isUnbrokenLogin(after, items)
  const stated = textAt(current.snapshot, 'reason')
  if (!stated && !(signedIn && isDirect)) return undefined

  const end = isDirect ? next.first : current.first
  const request = itemsSince(items, signedIn?.first)
    .filter(isAnswered)
    .filter(({ id }) => id < end.id)
    .at(-1)
  const code = request && refusalIn(request)
  const hasExpired = Number(fieldOf(signedIn?.snapshot, 'profile', 'expiresAt')) <= end.time
  // A login's snapshot gives no reason, and nor does any of an earlier release.
  const inferred = code ? 'endedByService' : hasExpired ? 'expired' : showsNoSignIn(request) && 'endedByService'
  const reason = stated ?? textAt(next.snapshot, 'reason') ?? inferred
  if (!reason) return isSignedOut ? calm('the sign-in ended elsewhere, as at a logout in another tab') : undefined

  const suffix = code ? ` (${shorten(code)})` : ''
  if (reason === 'providerRemoved') return trouble(PROVIDER_GONE)
  const isPass = fieldOf(signedIn?.snapshot, 'provider', 'isTempPass') === true
  if (isPass && (reason === 'expired' || !stated)) return trouble(`the temporary pass has ended${suffix}`)
  if (reason === 'expired') return trouble(`the sign-in expired${suffix}`)
  return trouble(
    reason === 'endedByService' ? `the service ended the sign-in${suffix}` : `the sign-in ended (${reason})`,
  )
}

/** Whether the client went from the sign-in to a login by itself, with no stop at which the viewer asked for one. */
function isUnbrokenLogin([next, ...later]: readonly Stay[], items: readonly TraceItem[]): boolean {
  if (!next || !later.every(({ status }) => LOGIN_STATUSES.includes(status))) return false
  if (next.status !== 'signedOut') return LOGIN_STATUSES.includes(next.status)
  return !items.some((item) => isCall(item) && item.id > next.first.id && item.id <= (later[0]?.first.id ?? 0))
}

function refusalIn(request: TraceRequest): string | undefined {
  const error = errorOf(request)
  return error && endsSignIn({ code: error.code, action: String(error.action), message: '' }) ? error.code : undefined
}

/** Whether the service listed no profile, or a gateway met a play by beginning a login. */
const showsNoSignIn = (request: TraceRequest | undefined): boolean =>
  JSON.stringify(fieldOf(request?.received, 'profiles')) === '{}' ||
  (request?.status === 202 && request.url.endsWith('/play'))
