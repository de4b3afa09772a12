// A cancel and a logout take effect on the device at once, whatever is on its way.
import type { CallEvent } from '../domain/calls.ts'
import { abortedBy, loginCancelled } from '../domain/errors.ts'
import type { Job, TabEvent } from '../domain/gateway.ts'
import { required } from '../domain/required.ts'
import { isReturnFromPage, outcomeAlone } from './alone.ts'
import { isLoginStep, leadsLogin, ownScreen, showsLogin, type DeviceContext as Context } from './context.ts'
import { announce, changeSince, endLogin, LOGGED_OUT, REQUESTOR_SET, settle, show, takeScreen } from './screens.ts'

export const isCancel = (job?: Job): boolean => job?.type === 'call.setSelectedProvider' && !job.providerId
export const isLogout = (job?: Job): job is CallEvent => job?.type === 'call.logout'

/** Takes the first job that fits out of the queue, with all that came before it and is not answered yet. */
function takeThrough(context: Context, fits: (job: Job) => boolean): { found: Job; earlier: Job[] } {
  const { sent, queue } = context
  const index = queue.findIndex(fits)
  context.sent = undefined
  context.queue = queue.slice(index + 1)
  return { found: required(queue[index]), earlier: [...(sent ? [sent] : []), ...queue.slice(0, index)] }
}

export function cancel(context: Context): void {
  const { found, earlier } = takeThrough(context, isCancel)
  const error = loginCancelled()
  const kept = earlier.filter((job) => {
    if (leadsLogin(context, job)) settle(context, job, { error })
    else if (isReturnFromPage(context, job)) settle(context, job, { value: true })
    else if (job.type === 'call.setSelectedProvider') settle(context, job, {})
    else return job.type !== 'next'
  })
  // The login may have got through, and then only the gateway knows.
  context.queue = [{ type: 'refresh' }, ...kept, ...context.queue]
  context.providerId = undefined
  context.ports.owe('cancel', context.requestorId)
  if (showsLogin(context.snapshot)) endLogin(context, error)
  settle(context, found, {})
}

export function beginLogout(context: Context): void {
  const { ports } = context
  const { found, earlier } = takeThrough(context, isLogout)
  const { callId } = found as CallEvent
  for (const job of [...context.aside, ...earlier]) {
    const outcome = job.type !== 'call.resumeAuthorization' && outcomeAlone(context, job)
    if (outcome) settle(context, job, outcome)
    if (job.type === 'foreground') announce(context, REQUESTOR_SET)
  }
  ports.notify({ type: 'calls.failed', before: callId, error: abortedBy('logout') })
  ports.notify({ type: 'call.waiting', callId, wait: 'logout' })
  ports.owe('logout', context.requestorId)
  Object.assign(context, { sent: found, aside: [], waiting: [], providerId: undefined })
  takeScreen(context, ownScreen({ status: 'signedOut' }))
  show(context, { status: 'signingOut' })
}

export function endLogout(context: Context): void {
  context.sent = undefined
  takeScreen(context, ownScreen({ status: 'signedOut' }))
  announce(context, LOGGED_OUT)
}

/** Another tab has logged out. */
export function followLogout(context: Context, { cameBefore }: TabEvent & { type: 'tab.loggedOut' }): void {
  const { sent, rest } = context
  const error = abortedBy('a logout')
  const endsLogin = showsLogin(cameBefore ? context.screen.snapshot : context.snapshot)
  const isOver = endsLogin && (isLoginStep(sent) || sent?.type === 'next')
  for (const call of context.aside) {
    if (call.type !== 'call.query')
      settle(context, call, call.type === 'call.refreshProfile' ? { value: null } : { error })
  }
  context.queue = sent && !isOver ? [sent, ...context.queue] : context.queue
  context.sent = undefined
  takeScreen(context, ownScreen({ status: 'signedOut' }))
  if (endsLogin) endLogin(context, error)
  else announce(context, changeSince(rest.snapshot, context, true))
  if (isOver) settle(context, sent, { error })
}
