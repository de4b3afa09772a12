import { assign, enqueueActions, sendTo, setup, type DoneActorEvent } from 'xstate'
import { buildSignIn } from '../authentication/sign-in.ts'
import { buildAuthorization, type SignInEnded } from '../authorization/authorization.ts'
import { buildPreauthorization } from '../authorization/preauthorization.ts'
import { buildResumption } from '../authorization/resumption.ts'
import { required, withEvent, withOutput, type Outcome } from '../chart-parts.ts'
import { buildProfileRefresh } from '../checks/profile-refresh.ts'
import type { Bookmark } from '../domain/bookmark.ts'
import type { CallEvent, CallOf, PlayAbandoned } from '../domain/calls.ts'
import { abortedBy, requestorNotSet } from '../domain/errors.ts'
import { isLateReturn } from '../domain/logins.ts'
import type { Notice, Ports } from '../domain/ports.ts'
import { answer } from '../domain/queries.ts'
import { nextSnapshot } from '../domain/snapshots.ts'
import type { Snapshot } from '../domain/types.ts'
import { currentProfile, isExpiryInDoubt } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'
import { buildInit, type InitInput } from '../init/init.ts'
import { buildLogout } from '../logout/logout.ts'
import { describeLogout, describeSignIn } from './snapshot.ts'

/** What the system machine reacts to: the client's calls, and what its children tell each other. */
export type SystemEvent =
  | CallEvent
  | PlayAbandoned
  | SignInEnded
  | { type: 'signIn.needed'; resource: string }
  | { type: 'play.withdrawn'; resource: string }
  | { type: 'login.awaited' }
  | { type: 'pass.played' }
  | { type: 'queue.advanced' }
  | DoneActorEvent<Outcome<unknown>>

/** What the system machine starts with. */
export interface SystemInput {
  portsFor(requestorId: string): Ports
  notify(notice: Notice): void
  /** Where the first `setRequestor` goes on. Without one, it is a launch. */
  bookmark?: Bookmark
}

/** What the system machine remembers. */
export interface SystemContext extends SystemInput {
  /** What the app sees: the value of the client's `getSnapshot()`. */
  snapshot: Snapshot
  ports?: Ports
  queue: readonly CallEvent[]
  /** The machines that each serve one call. A play that may wait for a login has its `resource`. */
  workers: readonly { id: string; callId: number; resource?: string }[]
}

type Context = SystemContext

const withQueuedUrls = ({ context }: { context: Context }): InitInput => ({
  ports: required(context.ports),
  urls: context.queue.flatMap((call) => (call.type === 'call.handleExternalURL' ? [call.url] : [])),
})

/** Ids are used again, because XState caches each event type for good, and a child's last event holds its id. */
function freeWorkerId({ workers }: Context): string {
  const taken = new Set(workers.map(({ id }) => id))
  let slot = 1
  while (taken.has(String(slot))) slot++
  return String(slot)
}

const holdCall = withEvent('holdCall')
const queueCall = withEvent('queueCall')
const isSameRequestor = withEvent('isSameRequestor')
const askFirst = { guard: withEvent('isExpiryInDoubt'), target: 'rereading', actions: withEvent('queueFirst') }
const serveByWorker = { actions: ['recheckSignIn', withEvent('startWorker')] } as const

/** The parent. It queues calls while `setRequestor` or `logout` runs, and routes them to the machine that serves them. */
export function buildSystem() {
  return setup({
    types: {} as { input: SystemInput; context: Context; events: SystemEvent },
    actors: lazyActors({
      init: buildInit,
      signIn: buildSignIn,
      authorization: buildAuthorization,
      resumption: buildResumption,
      preauthorization: buildPreauthorization,
      profileRefresh: buildProfileRefresh,
      logout: buildLogout,
    }),
    guards: {
      isSameRequestor: ({ context }, { requestorId }: CallOf<'call.setRequestor'>) =>
        requestorId === context.ports?.requestorId,
      isLateReturn: ({ context }, { followsInit, url }: CallOf<'call.handleExternalURL'>) =>
        !followsInit &&
        isLateReturn(required(context.ports), url, 'url' in context.snapshot ? context.snapshot.url : undefined),
      isExpiryInDoubt: ({ context }, { followsInit }: CallEvent) =>
        !followsInit && isExpiryInDoubt(required(context.ports).store.read()),
      hasFailed: (_, outcome: Outcome<void>) => !!outcome.error,
      wasOnLogoutPage: ({ context }) => !!context.bookmark?.logoutPage,
      hasQueuedCall: ({ context }) => context.queue.length > 0,
    },
    actions: {
      show: assign(({ context }, snapshot: Snapshot) => ({ snapshot: nextSnapshot(context.snapshot, snapshot) })),
      showFailure: assign(({ context }, { error }: Outcome<void>) => ({
        snapshot: nextSnapshot(context.snapshot, { status: 'failed', error: required(error).toJSON() }),
      })),
      openRequestor: assign(({ context }, { requestorId }: CallOf<'call.setRequestor'>) => {
        const queue = context.queue.filter(({ type }) => type === 'call.logout')
        return { ports: context.portsFor(requestorId), queue }
      }),

      forgetBookmark: assign({ bookmark: undefined }),

      refuse: ({ context }, { callId }: CallEvent) =>
        context.notify({ type: 'call.settled', callId, error: requestorNotSet() }),
      holdCall: ({ context }, { type, callId }: CallEvent) =>
        context.notify({ type: 'call.waiting', callId, wait: type === 'call.logout' ? 'logout' : 'requestor' }),
      abortEarlierCalls: ({ context }, { callId }: CallEvent) =>
        context.notify({ type: 'calls.failed', before: callId, error: abortedBy('logout') }),
      // A logout covers every requestor, so a switch neither drops nor fails one.
      abortAllButLogouts: ({ context: { notify, queue, snapshot } }, { callId }: CallEvent) => {
        const except = queue.filter(({ type }) => type === 'call.logout').map((logout) => logout.callId)
        if (snapshot.status === 'signingOut') notify({ type: 'signIn.known' })
        notify({ type: 'wait.ended', wait: 'logout' })
        notify({ type: 'calls.failed', before: callId, except, error: abortedBy('setRequestor') })
      },
      failEveryCall: ({ context: { notify } }, { error }: Outcome<void>) => {
        notify({ type: 'requestor.set', error })
        notify({ type: 'calls.failed', before: Infinity, error: required(error) })
      },
      announceRequestor: ({ context: { notify } }) => {
        notify({ type: 'requestor.set' })
        notify({ type: 'wait.ended', wait: 'requestor' })
      },
      announceLogout: ({ context: { ports, notify } }) => {
        notify({ type: 'signIn.known' })
        // Another tab may have signed in while this one waited for the service or the provider's page.
        const profile = currentProfile(required(ports).store.read())
        if (profile) notify({ type: 'signIn.known', profile })
        notify({ type: 'wait.ended', wait: 'logout' })
      },
      answerQuery: ({ context: { ports, notify } }, { callId, query }: CallOf<'call.query'>) =>
        notify({ type: 'call.settled', callId, value: answer(required(ports).store.read(), query) }),

      dropQueue: assign({ queue: [] }),
      queueCall: assign(({ context }, call: CallEvent) => ({ queue: [...context.queue, call] })),
      queueFirst: assign(({ context }, call: CallEvent) => ({ queue: [call, ...context.queue] })),
      markQueue: assign({ queue: ({ context }) => context.queue.map((call) => ({ ...call, followsInit: true })) }),
      advanceQueue: sendTo(({ self }) => self, { type: 'queue.advanced' }),
      // One at a time through the mailbox, so that each call's effects come before the next call.
      runNextCall: enqueueActions(({ context, self, enqueue }) => {
        const [call, ...queue] = context.queue
        enqueue.assign({ queue })
        enqueue.sendTo(self, required(call))
        enqueue.sendTo(self, { type: 'queue.advanced' })
      }),

      // A device that slept through an expiry fired no timer.
      recheckSignIn: sendTo('sign-in', { type: 'signIn.mayHaveChanged' }),
      tellSignIn: sendTo('sign-in', ({ event }) => event),
      tellLogoutOfApp: sendTo('logout', { type: 'app.shown' }),
      requestAuthentication: sendTo('sign-in', ({ event }) => ({ ...event, type: 'authentication.requested' })),
      passSelection: enqueueActions(
        ({ context, enqueue }, { providerId, callId }: CallOf<'call.setSelectedProvider'>) => {
          enqueue.sendTo(
            'sign-in',
            providerId ? { type: 'provider.selected', providerId } : { type: 'selection.cancelled' },
          )
          enqueue(() => context.notify({ type: 'call.settled', callId }))
        },
      ),
      passUrl: sendTo(
        (_, machine: 'init' | 'sign-in' | 'logout') => machine,
        ({ event }) => ({ ...event, type: 'url.received' }),
      ),

      startWorker: enqueueActions(({ context, enqueue }, call: CallEvent) => {
        const [id, ports] = [freeWorkerId(context), required(context.ports)]
        if (call.type === 'call.authorize') enqueue.spawnChild('authorization', { id, input: { ...call, ports } })
        if (call.type === 'call.preauthorize') enqueue.spawnChild('preauthorization', { id, input: { ...call, ports } })
        if (call.type === 'call.resumeAuthorization')
          enqueue.spawnChild('resumption', { id, input: { ...call, ports } })
        if (call.type === 'call.refreshProfile') enqueue.spawnChild('profileRefresh', { id, input: { ports } })
        const resource = call.type === 'call.authorize' && call.maySignIn ? call.resource : undefined
        enqueue.assign({ workers: [...context.workers, { id, callId: call.callId, resource }] })
      }),
      tellWorkers: enqueueActions(({ context, event, enqueue }) => {
        for (const { id } of context.workers) enqueue.sendTo(id, event)
      }),
      endWorker: enqueueActions(
        ({ context: { workers, notify }, enqueue }, { actorId, output }: DoneActorEvent<Outcome<unknown>>) => {
          const worker = workers.find(({ id }) => id === actorId)
          if (!worker) return
          enqueue(() => notify({ type: 'call.settled', callId: worker.callId, ...output }))
          enqueue.stopChild(worker.id)
          enqueue.assign({ workers: workers.filter((other) => other !== worker) })
        },
      ),
      dropQueuedPlay: assign(({ context }, { callId }: PlayAbandoned) => ({
        queue: context.queue.filter((call) => call.callId !== callId),
      })),
      abandonPlay: enqueueActions(({ context, enqueue }, abandoned: PlayAbandoned) => {
        const { callId, resource } = abandoned
        const worker = context.workers.find((other) => other.callId === callId)
        if (!worker) return
        const workers = context.workers.map((other) => (other === worker ? { id: worker.id, callId } : other))
        enqueue.assign({ workers })
        enqueue.sendTo(worker.id, abandoned)
        const isStillWanted = workers.some((other) => other.resource === resource)
        if (worker.resource && !isStillWanted) enqueue.sendTo('sign-in', { type: 'play.withdrawn', resource })
      }),
      stopWorkers: enqueueActions(({ context, enqueue }) => {
        for (const { id } of context.workers) enqueue.stopChild(id)
        enqueue.assign({ workers: [] })
      }),
    },
  }).createMachine({
    id: 'system',
    context: ({ input }) => ({ ...input, snapshot: Object.freeze({ status: 'idle' }), queue: [], workers: [] }),
    initial: 'withoutRequestor',
    states: {
      withoutRequestor: {
        on: {
          'call.setRequestor': { target: 'withRequestor', actions: [withEvent('openRequestor'), holdCall] },
          'call.*': { actions: withEvent('refuse') },
        },
      },
      withRequestor: {
        on: {
          // Each state below deals with the same requestor by itself.
          'call.setRequestor': {
            target: '.initializing',
            actions: [withEvent('abortAllButLogouts'), withEvent('openRequestor'), holdCall],
          },
          'call.*': { actions: queueCall },
          'play.abandoned': { actions: withEvent('dropQueuedPlay') },
        },
        initial: 'initializing',
        states: {
          initializing: {
            entry: { type: 'show', params: { status: 'initializing' } },
            on: {
              'call.setRequestor': { guard: isSameRequestor, actions: holdCall },
              'call.handleExternalURL': { actions: [queueCall, { type: 'passUrl', params: 'init' }] },
            },
            invoke: {
              id: 'init',
              src: 'init',
              input: ({ context: { ports, bookmark } }) => ({ ports: required(ports), hasLaunched: !!bookmark }),
              onDone: [
                {
                  guard: withOutput('hasFailed'),
                  target: '#system.withoutRequestor',
                  actions: [withOutput('showFailure'), withOutput('failEveryCall'), 'dropQueue'],
                },
                { guard: 'wasOnLogoutPage', target: 'signingOut', actions: 'announceRequestor' },
                { target: 'ready', actions: ['markQueue', 'announceRequestor'] },
              ],
            },
          },
          ready: {
            invoke: {
              id: 'sign-in',
              src: 'signIn',
              input: ({ context: { ports, bookmark } }) => ({ ports: required(ports), bookmark }),
              onSnapshot: { actions: { type: 'show', params: ({ event }) => describeSignIn(event.snapshot) } },
            },
            exit: ['stopWorkers', 'forgetBookmark'],
            on: {
              'signIn.needed': { actions: 'requestAuthentication' },
              'play.abandoned': { actions: [withEvent('dropQueuedPlay'), withEvent('abandonPlay')] },
              'play.withdrawn': { actions: 'tellSignIn' },
              'login.awaited': { actions: 'tellSignIn' },
              'pass.played': { actions: 'tellSignIn' },
              'signIn.ended': { actions: 'tellWorkers' },
              'xstate.done.actor.*': { actions: withEvent('endWorker') },
            },
            initial: 'serving',
            states: {
              serving: {
                entry: 'advanceQueue',
                on: {
                  'queue.advanced': { guard: 'hasQueuedCall', actions: 'runNextCall' },
                  'call.setRequestor': {
                    guard: isSameRequestor,
                    target: 'rereading.inForeground',
                    actions: holdCall,
                  },
                  'call.handleExternalURL': [
                    { guard: withEvent('isLateReturn'), target: 'rereading', actions: withEvent('queueFirst') },
                    { actions: ['recheckSignIn', { type: 'passUrl', params: 'sign-in' }] },
                  ],
                  'call.getAuthentication': [askFirst, { actions: ['recheckSignIn', 'requestAuthentication'] }],
                  'call.setSelectedProvider': { actions: ['recheckSignIn', withEvent('passSelection')] },
                  'call.authorize': serveByWorker,
                  'call.resumeAuthorization': serveByWorker,
                  'call.preauthorize': serveByWorker,
                  'call.refreshProfile': serveByWorker,
                  'call.query': [askFirst, { actions: ['recheckSignIn', withEvent('answerQuery')] }],
                  'call.logout': {
                    target: '#system.withRequestor.signingOut',
                    actions: [withEvent('abortEarlierCalls'), holdCall],
                  },
                },
              },
              // The stored data may be behind.
              rereading: {
                on: {
                  'call.setRequestor': { guard: isSameRequestor, target: '.inForeground', actions: holdCall },
                  'call.handleExternalURL': { actions: [queueCall, { type: 'passUrl', params: 'init' }] },
                },
                invoke: {
                  id: 'init',
                  src: 'init',
                  input: ({ context, event }) => ({
                    ...withQueuedUrls({ context }),
                    status: context.snapshot.status,
                    isForCall: event.type !== 'call.setRequestor',
                  }),
                  onDone: { target: 'serving', actions: 'markQueue' },
                },
                initial: 'forCall',
                states: {
                  forCall: {},
                  inForeground: {
                    on: {
                      'xstate.done.actor.init': {
                        target: '#system.withRequestor.ready.serving',
                        actions: ['markQueue', 'recheckSignIn', 'announceRequestor'],
                      },
                    },
                  },
                },
              },
            },
          },
          signingOut: {
            entry: { type: 'show', params: { status: 'signingOut' } },
            exit: 'forgetBookmark',
            on: {
              'call.setRequestor': { guard: isSameRequestor, actions: [queueCall, 'tellLogoutOfApp'] },
              'call.handleExternalURL': { actions: { type: 'passUrl', params: 'logout' } },
              'call.query': { actions: withEvent('answerQuery') },
            },
            invoke: {
              id: 'logout',
              src: 'logout',
              input: ({ context: { ports, bookmark } }) => ({ ports: required(ports), page: bookmark?.logoutPage }),
              onSnapshot: { actions: { type: 'show', params: ({ event }) => describeLogout(event.snapshot) } },
              onDone: { target: 'ready', actions: 'announceLogout' },
            },
          },
        },
      },
    },
  })
}
