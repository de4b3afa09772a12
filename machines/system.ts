import { assign, enqueueActions, sendTo, setup, stopChild } from 'xstate'
import type { DoneActorEvent } from 'xstate'
import { outputOf, type Outcome } from './actors.ts'
import { authenticationMachine } from './authentication.ts'
import { authorizationMachine, type SignInEnded } from './authorization.ts'
import { abortedBy, EntitlementError } from './domain/errors.ts'
import type { Notice, Ports } from './domain/ports.ts'
import { answer, type Query } from './domain/queries.ts'
import type { Snapshot } from './domain/types.ts'
import { currentToken, toProfile } from './domain/validity.ts'
import { initMachine } from './init.ts'
import { logoutMachine } from './logout.ts'
import { preauthorizationMachine } from './preauthorization.ts'
import { profileRefreshMachine } from './profile-refresh.ts'
import { describe, describeLogout, nextSnapshot } from './snapshot.ts'

/** A method call of the client, without its id. */
export type Call =
  | { type: 'call.setRequestor'; requestorId: string }
  | { type: 'call.getAuthentication'; force?: boolean; skipPicker?: boolean }
  | { type: 'call.setSelectedProvider'; providerId: string | null }
  | { type: 'call.handleExternalURL'; url: string }
  | { type: 'call.authorize'; resource: string; maySignIn: boolean }
  | { type: 'call.preauthorize'; resources: readonly string[]; cache: boolean }
  | { type: 'call.refreshProfile' }
  | { type: 'call.query'; query: Query }
  | { type: 'call.logout' }

/** Ids rise in the order of the calls, so "every earlier call" is one number. */
type CallEvent = Call & { callId: number }

/** What the system machine reacts to. */
export type SystemEvent =
  CallEvent | SignInEnded | { type: 'signIn.needed' } | { type: 'queue.advanced' } | DoneActorEvent

/** What the system machine starts with. */
export interface SystemInput {
  portsFor(requestorId: string): Ports
  notify(notice: Notice): void
}

/** What the system machine remembers. */
export interface SystemContext extends SystemInput {
  /** What the app sees: the value of the client's `getSnapshot()`. */
  snapshot: Snapshot
  ports?: Ports
  queue: readonly CallEvent[]
  /** The calls that the running init or logout machine will settle. */
  callers: readonly number[]
  /** The machines that each serve one call. */
  workers: readonly { id: string; callId: number }[]
}

const as = <Type extends SystemEvent['type']>(event: SystemEvent): SystemEvent & { type: Type } =>
  event as SystemEvent & { type: Type }
const callOf = (event: SystemEvent): CallEvent => event as CallEvent
const withPorts = ({ context }: { context: SystemContext }): { ports: Ports } => ({ ports: context.ports! })

/** The parent. It queues calls while `setRequestor` or `logout` runs, and routes them to the machine that serves them. */
export const systemMachine = setup({
  types: {} as { input: SystemInput; context: SystemContext; events: SystemEvent },
  actors: {
    init: initMachine,
    authentication: authenticationMachine,
    authorization: authorizationMachine,
    preauthorization: preauthorizationMachine,
    profileRefresh: profileRefreshMachine,
    logout: logoutMachine,
  },
  guards: {
    isSameRequestor: ({ context, event }) => as<'call.setRequestor'>(event).requestorId === context.ports!.requestorId,
    hasFailed: (_, outcome: Outcome<void>) => !!outcome.error,
    hasQueuedCall: ({ context }) => context.queue.length > 0,
  },
  actions: {
    show: assign(({ context }, snapshot: Snapshot) => ({ snapshot: nextSnapshot(context.snapshot, snapshot) })),
    openRequestor: assign(({ context, event }) => ({
      ports: context.portsFor(as<'call.setRequestor'>(event).requestorId),
      // A logout covers every requestor, so it still happens.
      queue: context.queue.filter(({ type }) => type === 'call.logout'),
      callers: [],
    })),
    refuse: ({ context, event }) =>
      context.notify({
        type: 'call.settled',
        callId: callOf(event).callId,
        error: new EntitlementError('requestor_not_set', 'No requestor is set. Call setRequestor first.'),
      }),
    abortEarlierCalls: ({ context, event }) =>
      context.notify({ type: 'calls.failed', before: callOf(event).callId, error: abortedBy(event.type.slice(5)) }),
    failEveryCall: ({ context }, { error }: Outcome<void>) =>
      context.notify({ type: 'calls.failed', before: Infinity, error: error! }),

    queueCall: assign({ queue: ({ context, event }) => [...context.queue, callOf(event)] }),
    advanceQueue: sendTo(({ self }) => self, { type: 'queue.advanced' }),
    // One at a time through the mailbox, so that each call's effects come before the next call.
    runNextCall: enqueueActions(({ context, self, enqueue }) => {
      enqueue.assign({ queue: context.queue.slice(1) })
      enqueue.sendTo(self, context.queue[0]!)
      enqueue.sendTo(self, { type: 'queue.advanced' })
    }),
    join: assign({ callers: ({ context, event }) => [...context.callers, callOf(event).callId] }),
    settleCallers: enqueueActions(({ context: { callers, notify }, enqueue }) => {
      enqueue(() => callers.forEach((callId) => notify({ type: 'call.settled', callId })))
      enqueue.assign({ callers: [] })
    }),
    announceRequestor: ({ context }, { error }: Outcome<void>) => context.notify({ type: 'requestor.set', error }),
    announceLogout: ({ context: { ports, notify } }) => {
      notify({ type: 'signIn.known' })
      // Another tab may have signed in while this one waited for the service or the provider's page.
      const token = currentToken(ports!.store.read())
      if (token) notify({ type: 'signIn.known', profile: toProfile(token) })
    },

    // A device that slept through an expiry fired no timer.
    recheckSignIn: sendTo('authentication', { type: 'signIn.mayHaveChanged' }),
    requestAuthentication: sendTo('authentication', ({ event }) => ({ ...event, type: 'authentication.requested' })),
    passSelection: enqueueActions(({ context, event, enqueue }) => {
      const { providerId, callId } = as<'call.setSelectedProvider'>(event)
      enqueue.sendTo(
        'authentication',
        providerId ? { type: 'provider.selected', providerId } : { type: 'selection.cancelled' },
      )
      enqueue(() => context.notify({ type: 'call.settled', callId }))
    }),
    passUrl: sendTo(
      (_, machine: 'authentication' | 'logout') => machine,
      ({ event }) => ({ ...event, type: 'url.received' }),
    ),
    answerQuery: ({ context: { ports, notify }, event }) => {
      const { callId, query } = as<'call.query'>(event)
      notify({ type: 'call.settled', callId, value: answer(ports!.store.read(), query) })
    },

    startWorker: enqueueActions(
      ({ context, event, enqueue }, machine: 'authorization' | 'preauthorization' | 'profileRefresh') => {
        // Ids are used again, because XState caches each event type for good, and a child's last event holds its id.
        let slot = 1
        const taken = new Set(context.workers.map(({ id }) => id))
        while (taken.has(`${slot}`)) slot++
        const id = `${slot}`
        enqueue.spawnChild(machine as 'profileRefresh', { id, input: { ...event, ports: context.ports! } })
        enqueue.assign({ workers: [...context.workers, { id, callId: callOf(event).callId }] })
      },
    ),
    tellWorkers: enqueueActions(({ context, event, enqueue }) => {
      for (const { id } of context.workers) enqueue.sendTo(id, event)
    }),
    settleWorkersCall: ({ context, event }) => {
      const { actorId, output } = event as DoneActorEvent<Outcome<unknown>>
      const worker = context.workers.find(({ id }) => id === actorId)
      if (worker) context.notify({ type: 'call.settled', callId: worker.callId, ...output })
    },
    stopWorker: stopChild(({ event }) => (event as DoneActorEvent).actorId),
    forgetWorker: assign({
      workers: ({ context, event }) => context.workers.filter(({ id }) => id !== (event as DoneActorEvent).actorId),
    }),
    stopWorkers: enqueueActions(({ context, enqueue }) => {
      for (const { id } of context.workers) enqueue.stopChild(id)
      enqueue.assign({ workers: [] })
    }),
  },
}).createMachine({
  id: 'system',
  context: ({ input }) => ({
    ...input,
    snapshot: Object.freeze({ status: 'idle' }),
    queue: [],
    callers: [],
    workers: [],
  }),
  initial: 'withoutRequestor',
  states: {
    withoutRequestor: {
      on: {
        'call.setRequestor': { target: 'withRequestor', actions: ['openRequestor', 'join'] },
        'call.*': { actions: 'refuse' },
      },
    },
    withRequestor: {
      on: {
        'call.setRequestor': [
          { guard: 'isSameRequestor', actions: 'queueCall' },
          { target: '.initializing', actions: ['abortEarlierCalls', 'openRequestor', 'join'] },
        ],
        'call.*': { actions: 'queueCall' },
      },
      initial: 'initializing',
      states: {
        initializing: {
          entry: { type: 'show', params: { status: 'initializing' } },
          on: { 'call.setRequestor': { guard: 'isSameRequestor', actions: 'join' } },
          invoke: {
            src: 'init',
            input: withPorts,
            onDone: [
              {
                guard: { type: 'hasFailed', params: outputOf },
                target: '#system.withoutRequestor',
                actions: [
                  { type: 'show', params: ({ event }) => ({ status: 'failed', error: event.output.error!.toJSON() }) },
                  { type: 'announceRequestor', params: outputOf },
                  { type: 'failEveryCall', params: outputOf },
                ],
              },
              { target: 'ready', actions: [{ type: 'announceRequestor', params: outputOf }, 'settleCallers'] },
            ],
          },
        },
        ready: {
          invoke: {
            id: 'authentication',
            src: 'authentication',
            input: withPorts,
            onSnapshot: { actions: { type: 'show', params: ({ event }) => describe(event.snapshot) } },
          },
          exit: 'stopWorkers',
          on: {
            'signIn.needed': { actions: 'requestAuthentication' },
            'signIn.ended': { actions: 'tellWorkers' },
            'xstate.done.actor.*': { actions: ['settleWorkersCall', 'stopWorker', 'forgetWorker'] },
          },
          initial: 'serving',
          states: {
            serving: {
              entry: 'advanceQueue',
              on: {
                'queue.advanced': { guard: 'hasQueuedCall', actions: 'runNextCall' },
                'call.setRequestor': { guard: 'isSameRequestor', target: 'rereading', actions: 'join' },
                'call.getAuthentication': { actions: ['recheckSignIn', 'requestAuthentication'] },
                'call.setSelectedProvider': { actions: ['recheckSignIn', 'passSelection'] },
                'call.handleExternalURL': { actions: ['recheckSignIn', { type: 'passUrl', params: 'authentication' }] },
                'call.authorize': { actions: ['recheckSignIn', { type: 'startWorker', params: 'authorization' }] },
                'call.preauthorize': {
                  actions: ['recheckSignIn', { type: 'startWorker', params: 'preauthorization' }],
                },
                'call.refreshProfile': {
                  actions: ['recheckSignIn', { type: 'startWorker', params: 'profileRefresh' }],
                },
                'call.query': { actions: ['recheckSignIn', 'answerQuery'] },
                'call.logout': { target: '#system.withRequestor.signingOut', actions: ['abortEarlierCalls', 'join'] },
              },
            },
            // Apps call `setRequestor` again when they return to the foreground.
            rereading: {
              on: { 'call.setRequestor': { guard: 'isSameRequestor', actions: 'join' } },
              invoke: {
                src: 'init',
                input: ({ context: { ports, snapshot } }) => ({
                  ports: ports!,
                  duringLogin: snapshot.status !== 'signedIn' && snapshot.status !== 'signedOut',
                }),
                onDone: {
                  target: 'serving',
                  actions: ['recheckSignIn', { type: 'announceRequestor', params: {} }, 'settleCallers'],
                },
              },
            },
          },
        },
        signingOut: {
          entry: { type: 'show', params: { status: 'signingOut' } },
          on: {
            'call.handleExternalURL': { actions: { type: 'passUrl', params: 'logout' } },
            'call.query': { actions: 'answerQuery' },
          },
          invoke: {
            id: 'logout',
            src: 'logout',
            input: withPorts,
            onSnapshot: { actions: { type: 'show', params: ({ event }) => describeLogout(event.snapshot) } },
            onDone: { target: 'ready', actions: ['announceLogout', 'settleCallers'] },
          },
        },
      },
    },
  },
})
