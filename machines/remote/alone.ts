// What the device can say by itself, when the gateway gives no answer.
import { codeExpired, notAuthenticated } from '../domain/errors.ts'
import type { Job, Reply } from '../domain/gateway.ts'
import { readAttribute } from '../domain/attributes.ts'
import { isReturnTo } from '../domain/redirect.ts'
import type { Snapshot } from '../domain/types.ts'
import { required } from '../domain/required.ts'
import { isLoginStep, leadsLogin, ownScreen, profileOf, showsLogin, type DeviceContext as Context } from './context.ts'
import { announce, changeSince, endLogin, REQUESTOR_SET, settle, show, takeScreen } from './screens.ts'

type Outcome = Pick<Reply, 'value' | 'error'>

/** When the sign-in or the code on screen ends. */
export const endOf = (snapshot: Snapshot): number =>
  (snapshot.status === 'awaitingSecondScreen' ? snapshot : profileOf(snapshot))?.expiresAt ?? Infinity

export const EXPIRED: Snapshot = { status: 'signedOut', reason: 'expired' }

export function expire(context: Context): void {
  const { snapshot } = context.screen
  if (showsLogin(snapshot)) return endLogin(context, codeExpired())
  takeScreen(context, ownScreen(EXPIRED))
  announce(context, changeSince(snapshot, context))
}

/** The outcome of a call that the last sign-in is enough for. */
export function outcomeAlone({ rest: { snapshot }, ports }: Context, job: Job): Outcome | undefined {
  const signIn = snapshot.status === 'signedIn' && ports.clock.now() < endOf(snapshot) ? snapshot : undefined
  if (job.type === 'call.query') {
    const { query } = job
    if (query.of === 'providers') return undefined
    if (query.of !== 'metadata') return { value: signIn?.[query.of] ?? null }
    if (query.key === 'DEVICEID' || (signIn && query.key === 'TTL_AUTHZ')) return undefined
    return { value: signIn ? readAttribute(signIn.profile, query.key) : null }
  }
  if (signIn) return job.type === 'call.authorize' && job.withoutToken ? {} : undefined
  if (job.type === 'call.refreshProfile') return { value: null }
  if (job.type === 'call.resumeAuthorization') return { value: {} }
  const needsSignIn = job.type === 'call.preauthorize' || (job.type === 'call.authorize' && !job.maySignIn)
  return needsSignIn ? { error: notAuthenticated() } : undefined
}

export const isReturnFromPage = ({ screen: { redirectUrl } }: Context, job: Job): boolean =>
  job.type === 'call.handleExternalURL' && !!redirectUrl && isReturnTo(job.url, redirectUrl)

/** Ends what the sent job was for. */
export function doWithoutAnswer(context: Context, reply: Reply): void {
  const [job, error] = [required(context.sent), required(reply.error)]
  const { snapshot } = context.screen
  const profile = profileOf(context.rest.snapshot)
  const isChoice = isLoginStep(job) && !!context.providerId
  context.sent = undefined

  if (job.type === 'call.handleExternalURL') {
    const isOurs = isReturnFromPage(context, job)
    if (isOurs) endLogin(context, error)
    settle(context, job, isOurs ? { value: true } : reply)
  } else if (leadsLogin(context, job)) {
    // One that only joined the login on screen fails alone.
    if (isChoice || !showsLogin(snapshot)) endLogin(context, error)
    settle(context, job, reply)
  } else if (job.type === 'call.getAuthentication') {
    announce(context, [{ type: 'signIn.known', profile }])
    settle(context, job, { value: profile })
  } else if (job.type === 'foreground') {
    announce(context, REQUESTOR_SET)
  } else if ('callId' in job) {
    settle(context, job, outcomeAlone(context, job) ?? reply)
  } else if (snapshot.status === 'awaitingSecondScreen') {
    show(context, { ...snapshot, error: error.toJSON() })
  } else if (job.type === 'next' && showsLogin(snapshot)) {
    endLogin(context, snapshot.status === 'navigating' ? codeExpired() : error)
  }
}
