// How the device chart takes over what the gateway says. Each function edits the draft of the context that it is given.
import type { CallEvent } from '../domain/calls.ts'
import { notAuthenticated, type EntitlementError } from '../domain/errors.ts'
import type { Job, Reply, Screen } from '../domain/gateway.ts'
import { announcesStep } from '../domain/notices.ts'
import type { Notice } from '../domain/ports.ts'
import { isSameData } from '../domain/same-data.ts'
import { nextSnapshot } from '../domain/snapshots.ts'
import type { Snapshot } from '../domain/types.ts'
import { isLoginStep, isSettled, ownScreen, profileOf, type DeviceContext as Context } from './context.ts'

export const REQUESTOR_SET: Notice[] = [{ type: 'requestor.set' }, { type: 'wait.ended', wait: 'requestor' }]
export const LOGGED_OUT: Notice[] = [{ type: 'signIn.known' }, { type: 'wait.ended', wait: 'logout' }]

export function show(context: Context, snapshot: Snapshot): void {
  context.snapshot = nextSnapshot(context.snapshot, snapshot)
}

export function takeScreen(context: Context, screen: Screen): void {
  const { rest } = context
  context.screen = screen
  show(context, screen.snapshot)
  const behind = screen.signedInBehind ?? { status: 'signedOut' }
  if (isSettled(screen.snapshot)) context.rest = screen
  else if (!isSameData(profileOf(behind), profileOf(rest.snapshot))) context.rest = ownScreen(behind)
  if (!isSameData(profileOf(rest.snapshot), profileOf(context.rest.snapshot))) {
    context.permits = new Map()
    context.providerId = undefined
  }
}

/** The notice for a sign-in that has changed with no login, if it has. */
export function changeSince(before: Snapshot, { rest }: Context, isLogout?: boolean): Notice[] {
  const profile = profileOf(rest.snapshot)
  if (profileOf(before)?.providerId === profile?.providerId) return []
  return [{ type: 'signIn.known', profile, error: profile || isLogout ? undefined : notAuthenticated() }]
}

export function settle(
  { ports }: Context,
  job: Job | undefined,
  { value, error }: Pick<Reply, 'value' | 'error'>,
): void {
  if (job && 'callId' in job) ports.notify({ type: 'call.settled', callId: job.callId, value, error })
}

/** Tells the app, and lets the plays go on whose login has ended. */
export function announce(context: Context, notices: readonly Notice[]): void {
  for (const notice of notices) {
    context.ports.notify(notice)
    if (notice.type !== 'wait.ended' || notice.wait !== 'login') continue
    const freed = context.waiting.filter((call) => !notice.error || call.type !== 'call.authorize')
    for (const call of context.waiting) if (!freed.includes(call)) settle(context, call, notice)
    context.queue = [...freed.map((call) => ({ ...call, hasWaited: true })), ...context.queue]
    context.waiting = []
  }
}

/** Ends the login on screen with no word from the gateway. */
export function endLogin(context: Context, error: EntitlementError): void {
  const { rest } = context
  const profile = profileOf(rest.snapshot)
  const signIn = rest.snapshot.status === 'signedIn' ? rest.snapshot : ({ status: 'signedOut' } as const)
  takeScreen(context, { ...rest, snapshot: { ...signIn, error: error.toJSON() } })
  context.providerId = undefined
  announce(context, [
    { type: 'signIn.known', profile, error },
    { type: 'wait.ended', wait: 'login', error },
    { type: 'wait.ended', wait: 'return', value: true },
  ])
}

/** No page may resume a play that was abandoned, unless another call still wants it. */
export function withdraw(context: Context, resource: string): void {
  const isWanted = (job?: Job): boolean => job?.type === 'call.authorize' && job.maySignIn && job.resource === resource
  if ([context.sent, ...context.queue, ...context.waiting].some(isWanted)) return
  context.ports.owe('cancel', context.requestorId, resource)
  context.queue = [{ type: 'refresh' }, ...context.queue]
}

function hold(context: Context, call: CallEvent): void {
  const { type, callId } = call
  if (type === 'call.getAuthentication' || type === 'call.handleExternalURL') {
    context.ports.notify({ type: 'call.waiting', callId, wait: type === 'call.getAuthentication' ? 'login' : 'return' })
  } else if (type === 'call.authorize' && !context.ports.isPending(callId)) withdraw(context, call.resource)
  else if (type !== 'call.logout') context.waiting = [...context.waiting, call]
}

/** Draws an answer of the gateway, and ends or holds its call. */
export function follow(context: Context, job: Job, reply: Reply): void {
  const [{ state, snapshot }, before] = [context.screen, context.rest.snapshot]
  const screen = reply.screen ?? context.screen
  // The gateway has not heard why a login ended here.
  const keepsError =
    !('callId' in job) &&
    job.type !== 'login' &&
    'error' in snapshot &&
    snapshot.status === screen.snapshot.status &&
    isSettled(snapshot) &&
    isSameData(profileOf(snapshot), profileOf(screen.snapshot))
  // Nor has it heard of a sign-in that was shown from memory, and that a new registration has ended since.
  const hasLapsed = !state && !!profileOf(before) && isSameData(screen.snapshot, { status: 'signedOut' })
  const own: Snapshot = hasLapsed ? { status: 'signedOut', reason: 'endedByService' } : snapshot
  takeScreen(context, keepsError || hasLapsed ? { ...screen, snapshot: own } : screen)
  context.ports.remember(context.requestorId, context.rest.snapshot)
  context.outage = undefined

  // With no state, the gateway does not know what the app has been told.
  const isTold = state || reply.notices.some(({ type }) => type === 'signIn.known' || type === 'requestor.set')
  const isRepeat = 'isEarly' in job && isSameData(snapshot, screen.snapshot)
  const notices = reply.notices.filter((notice) => !(isRepeat && announcesStep(notice)))
  // The list that a gateway's devices share may change under an open picker.
  if ('providers' in screen.snapshot && !notices.some(announcesStep) && !isSameData(snapshot, screen.snapshot)) {
    notices.push({ type: 'picker.needed', providers: screen.snapshot.providers })
  }
  if (notices.some(announcesStep)) {
    context.queue = context.queue.map((queued) => (isLoginStep(queued) ? { ...queued, isEarly: true } : queued))
  }
  announce(context, [...(isTold ? [] : changeSince(before, context)), ...notices])
  if (job.type === 'foreground') announce(context, REQUESTOR_SET)

  // React's StrictMode hands each URL over twice.
  const nextOther = context.queue.findIndex((queued) => queued.type !== 'foreground' && !('url' in queued))
  const twins = context.queue
    .slice(0, nextOther < 0 ? undefined : nextOther)
    .filter((queued) => 'url' in queued && 'url' in job && queued.url === job.url)
  context.queue = context.queue.filter((queued) => !twins.includes(queued))
  for (const answered of [job, ...twins]) {
    if (reply.isPending && 'callId' in answered) hold(context, answered)
    else settle(context, answered, reply)
  }
}
