// The guards, actions, actors and delays that the device chart names. An action edits a draft of the context.
import type { CallEvent, CallOf, PlayAbandoned } from '../domain/calls.ts'
import { ASKING_TIMEOUT_MS, LONGEST_RECONNECT_MS, RECONNECT_MS } from '../domain/durations.ts'
import { abortedBy, requestorNotSet } from '../domain/errors.ts'
import type { Job, Reply, TabEvent } from '../domain/gateway.ts'
import { required } from '../domain/required.ts'
import { isSameData } from '../domain/same-data.ts'
import type { Snapshot } from '../domain/types.ts'
import { doWithoutAnswer, endOf, expire, EXPIRED, isReturnFromPage, outcomeAlone } from './alone.ts'
import { freshContext, isLoginStep, leadsLogin, ownScreen, profileOf, showsLogin, toRequest } from './context.ts'
import type { AsideAnswered, DeviceContext as Context } from './context.ts'
import { beginLogout, cancel, endLogout, followLogout, isCancel, isLogout } from './endings.ts'
import { announce, follow, LOGGED_OUT, REQUESTOR_SET, settle, show, takeScreen, withdraw } from './screens.ts'

/** The gateway may itself wait this long for the service, and find a sign-in. */
const PATIENCE_MS = ASKING_TIMEOUT_MS + RECONNECT_MS

/** Each function names the type of the events that the chart hands it. */
export interface Steps<Draft> {
  guards: Record<string, (context: Draft, event: never) => boolean>
  actions: Record<string, (context: Draft, event: never, send: (event: AsideAnswered) => void) => void>
  actors: Record<string, (context: Draft, isActive: () => boolean) => Promise<unknown>>
  /** With no number, the timer is not set. */
  delays: Record<string, (context: Draft) => number | undefined>
}

type Done = { output: Reply }
type SetRequestor = CallOf<'call.setRequestor'>

const isChoice = (job?: Job): job is CallOf<'call.setSelectedProvider'> =>
  job?.type === 'call.setSelectedProvider' && !!job.providerId

/** Whether the job's answer is unlikely to change the screen, so that it need hold nothing up. */
function isAside(context: Context, job?: Job): job is CallEvent {
  if (job?.type !== 'call.authorize') {
    return job?.type === 'call.query' || job?.type === 'call.preauthorize' || job?.type === 'call.refreshProfile'
  }
  return !leadsLogin(context, job) && !job.needsTurn
}

function takeFirst(context: Context): Job {
  const [job, ...queue] = context.queue
  context.queue = queue
  return required(job)
}

function queueOnce(context: Context, type: 'foreground' | 'next' | 'refresh' | 'reconnect'): void {
  if (!context.queue.some((job) => job.type === type)) context.queue = [...context.queue, { type }]
}

function keepChoice(context: Context): void {
  const choice = takeFirst(context)
  if (isChoice(choice)) context.providerId = choice.providerId ?? undefined
  settle(context, choice, {})
}

function noteOutage(context: Context, reply?: Reply): void {
  context.outage = { failures: (context.outage?.failures ?? 0) + 1, retryInMs: reply?.retryInMs ?? 0 }
}

function sendAside(context: Context, call: CallEvent & Job, send: (event: AsideAnswered) => void): void {
  const { ports, screen } = context
  const outcome = outcomeAlone(context, call)
  if (outcome && call.type === 'call.authorize' && call.withoutToken && !call.hasWaited)
    return settle(context, call, outcome)
  context.aside = [...context.aside, call]
  void ports
    .ask({ ...toRequest(context, call), isAside: true, isRetried: !outcome }, () => ports.isPending(call.callId))
    .then((output) => send({ type: 'aside.answered', call, screen, output }))
}

function takeLateReply(context: Context, { call, output }: AsideAnswered): void {
  if (!context.aside.includes(call)) return
  context.aside = context.aside.filter((other) => other !== call)
  if (output.isPending && context.ports.isPending(call.callId)) {
    context.queue = [{ ...call, needsTurn: true }, ...context.queue]
    return
  }
  if (output.screen) queueOnce(context, 'refresh')
  settle(context, call, (output.isUnanswered && outcomeAlone(context, call)) || output)
}

export const DEVICE_STEPS: Steps<Context> = {
  guards: {
    isSameRequestor: (context, { requestorId }: SetRequestor) => requestorId === context.requestorId,
    isOtherRequestor: (context, { requestorId }: SetRequestor) => requestorId !== context.requestorId,
    hasLaunched: (_, { output }: Done) => !output.error,
    // An app that is set up wrongly should say so, unless that would cost a viewer their sign-in.
    canGoOnAlone: ({ recalled }, { output }: Partial<Done>) =>
      !!recalled && (!!profileOf(recalled) || output?.error?.action !== 'configuration'),
    isToldToWait: (_, { output }: Done) => !!output.isUnanswered && output.error?.code === 'throttled',
    isUnanswered: (_, { output }: Done) => !!output.isUnanswered,
    isOffline: ({ outage }) => !!outage,
    hasExpiredOffline: ({ outage, screen, ports }) => !!outage && ports.clock.now() >= endOf(screen.snapshot),
    hasJob: ({ queue }) => queue.length > 0,
    isLogoutNext: ({ queue }) => isLogout(queue[0]),
    isCancelNext: ({ queue }) => isCancel(queue[0]),
    isChoiceNext: ({ queue }) => isChoice(queue[0]),
    isAsideNext: (context) => isAside(context, context.queue[0]),
    hasLogout: ({ queue }) => queue.some(isLogout),
    isLoginCancelled: ({ queue, snapshot }) => showsLogin(snapshot) && queue.some(isCancel),
    isChoiceForThisStep: (context) => isChoice(context.queue[0]) && leadsLogin(context, context.sent),
    canAsidePass: (context) =>
      isAside(context, context.queue[0]) && /^(next|refresh|reconnect|launch)$/.test(required(context.sent).type),
    isThisPlay: ({ sent }, { callId }: PlayAbandoned) => !!sent && 'callId' in sent && sent.callId === callId,
    isForThisScreen: ({ screen, aside }, { screen: sentWith, call, output }: AsideAnswered) =>
      screen === sentWith && aside.includes(call) && !output.isUnanswered,
    hasOtherSignIn: ({ rest, requestorId }, { recall }: TabEvent & { type: 'tab.changed' }) =>
      !isSameData(profileOf(rest.snapshot), profileOf(recall(requestorId) ?? rest.snapshot)),
    hasLogoutPage: (_, { output }: Done) => output.screen?.snapshot.status === 'signingOut',
    isRedirectUrl: isReturnFromPage,
  },

  actions: {
    refuse: (context, call: CallEvent) => settle(context, call, { error: requestorNotSet() }),
    // A logout covers every requestor, so a switch neither drops nor fails one.
    leaveRequestor(context, { callId }: SetRequestor) {
      const logouts = context.queue.filter(isLogout)
      const except = logouts.map((logout) => logout.callId)
      context.queue = logouts
      if (context.snapshot.status === 'signingOut') announce(context, LOGGED_OUT)
      announce(context, [{ type: 'calls.failed', before: callId, except, error: abortedBy('setRequestor') }])
    },
    openRequestor(context, { requestorId, callId }: SetRequestor) {
      const { ports, snapshot, queue } = context
      Object.assign(context, freshContext(ports, requestorId, snapshot), { queue: queue.filter(isLogout) })
      show(context, { status: 'initializing' })
      ports.notify({ type: 'call.waiting', callId, wait: 'requestor' })
    },
    keepRecalled: (context, { output }: { output?: Snapshot }) => void (context.recalled = output),
    takeLaunch(context, { output }: Done) {
      const advisories = output.notices.filter(({ type }) => type === 'advisory')
      const notices = [
        ...advisories,
        ...REQUESTOR_SET,
        ...output.notices.filter((notice) => !advisories.includes(notice)),
      ]
      context.recalled = undefined
      follow(context, { type: 'launch' }, { ...output, notices })
    },
    launchFromMemory(context, { output }: Partial<Done>) {
      const recalled = required(context.recalled)
      takeScreen(context, ownScreen(context.ports.clock.now() < endOf(recalled) ? recalled : EXPIRED))
      noteOutage(context, output)
      announce(context, REQUESTOR_SET)
    },
    failEveryCall(context, { output }: Done) {
      const error = required(output.error)
      context.queue = []
      show(context, { status: 'failed', error: error.toJSON() })
      announce(context, [
        { type: 'requestor.set', error },
        { type: 'calls.failed', before: Infinity, error },
      ])
    },

    queueCall: (context, call: CallEvent) => void (context.queue = [...context.queue, call]),
    queueForeground(context, { callId }: SetRequestor) {
      context.ports.notify({ type: 'call.waiting', callId, wait: 'requestor' })
      const isAsked = context.snapshot.status === 'initializing' || context.sent?.type === 'foreground'
      if (!isAsked) queueOnce(context, 'foreground')
    },
    queueNext: (context) => queueOnce(context, 'next'),
    queueRefresh: (context) => queueOnce(context, 'refresh'),
    queueReconnect: (context) => void (context.queue = [{ type: context.recalled ? 'launch' : 'reconnect' }]),

    keepChoice,
    takeChoice(context) {
      keepChoice(context)
      if (showsLogin(context.screen.snapshot)) context.queue = [{ type: 'login' }, ...context.queue]
    },
    takeJob: (context) => void (context.sent = takeFirst(context)),
    showProgress(context) {
      const isNewStep = context.providerId || !showsLogin(context.screen.snapshot)
      const job = required(context.sent)
      if ((isNewStep && leadsLogin(context, job)) || isReturnFromPage(context, job))
        show(context, { status: 'signingIn' })
    },
    takeReply(context, { output }: Done) {
      const job = required(context.sent)
      if (leadsLogin(context, job)) context.providerId = undefined
      Object.assign(context, { sent: undefined, recalled: undefined })
      follow(context, job, output)
    },
    noteOutage: (context, { output }: Done) => noteOutage(context, output),
    doWithoutAnswer: (context, { output }: Done) => doWithoutAnswer(context, output),
    expire,

    sendAside: (context, _, send) => sendAside(context, takeFirst(context) as CallEvent, send),
    takeAsideReply(context, { call, output }: AsideAnswered) {
      context.aside = context.aside.filter((other) => other !== call)
      const { outage } = context
      follow(context, call, output)
      // What went unanswered is still to be asked.
      context.outage = outage
    },
    takeLateReply,
    answerQuery(context, call: CallEvent, send) {
      const outcome = outcomeAlone(context, call)
      if (outcome) settle(context, call, outcome)
      else sendAside(context, call, send)
    },
    acceptUrl: (context, call: CallEvent) => settle(context, call, { value: true }),
    refuseUrl: (context, call: CallEvent) => settle(context, call, { value: false }),

    dropPlay(context, { callId, resource }: PlayAbandoned) {
      const isOther = (job: Job): boolean => !('callId' in job) || job.callId !== callId
      const hasWaited =
        !context.waiting.every(isOther) || context.queue.some((job) => !isOther(job) && 'hasWaited' in job)
      context.queue = context.queue.filter(isOther)
      context.waiting = context.waiting.filter(isOther)
      if (hasWaited) withdraw(context, resource)
    },
    keepOnlyLogin(context, { resource }: PlayAbandoned) {
      context.sent = { type: isLoginStep(context.sent) ? 'login' : 'refresh' }
      withdraw(context, resource)
    },
    cancel,
    beginLogout,
    endLogout,
    followLogout,
  },

  actors: {
    recall: ({ ports, requestorId }) => ports.recall(requestorId),
    launch: (context, isActive) =>
      context.ports.ask(
        {
          ...toRequest(context, { type: 'launch' }),
          isBlank: !profileOf(context.recalled ?? EXPIRED),
          isRetried: !context.recalled,
        },
        isActive,
      ),
    ask: (context, isActive) => context.ports.ask(toRequest(context, required(context.sent)), isActive),
  },

  delays: {
    patience: ({ recalled }) => recalled && (profileOf(recalled) ? RECONNECT_MS : PATIENCE_MS),
    nextDelay: ({ screen: { next, snapshot }, ports }) => {
      const now = ports.clock.now()
      if (next) return Math.min(next.dueAt - now, next.afterMs)
      return profileOf(snapshot) && Math.max(endOf(snapshot) - now, RECONNECT_MS)
    },
    retryDelay({ outage, screen: { snapshot }, ports }) {
      const { failures, retryInMs } = required(outage)
      const backoff = showsLogin(snapshot)
        ? RECONNECT_MS
        : Math.min(RECONNECT_MS * 2 ** (failures - 1), LONGEST_RECONNECT_MS)
      return Math.min(Math.max(retryInMs, backoff), endOf(snapshot) - ports.clock.now())
    },
  },
}
