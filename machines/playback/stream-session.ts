import { assign, enqueueActions, setup } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, required, withError, withEvent, withOutput } from '../chart-parts.ts'
import type { EntitlementError, ErrorInfo } from '../domain/errors.ts'
import { isSameData } from '../domain/same-data.ts'
import type { Claim, OtherStream, StreamFailure, Subscriber, Verdict } from '../domain/streams.ts'
import { watchForSleep, watchPage } from './actors.ts'
import type { WithPlaybackPorts } from './types.ts'

/** The one session that the player wants now, if any. */
export interface Wish {
  type: 'wish.changed'
  claim?: Claim
  terminationCodes?: readonly string[]
}

/** What the stream-session machine reacts to. */
export type StreamSessionEvent =
  Wish | { type: 'playback.disposed' } | { type: 'page.closing' } | { type: 'page.restored' } | { type: 'device.woke' }

/** What the stream-session machine tells its parent. */
export type SessionReport =
  | { type: 'session.granted'; claim: Claim }
  | { type: 'session.blocked'; claim: Claim; streams: OtherStream[] }
  | { type: 'session.takenOver'; claim: Claim; streams: OtherStream[] }
  | { type: 'session.failed'; claim: Claim; error: ErrorInfo }

/** What the stream-session machine remembers. */
export interface StreamSessionContext extends WithPlaybackPorts {
  wish?: Claim
  terminationCodes: readonly string[]
  /** What the latest session was asked for with. */
  claim?: Claim
  session?: { id: string; lifetimeMs: number }
  /** Those for whom a call went unanswered, so that the service may hold a session that nobody uses. */
  strayOwners: readonly Subscriber[]
  /** In a row. */
  failures: number
  error?: StreamFailure
  isPageClosed?: boolean
  isDisposed?: boolean
}

type Context = StreamSessionContext

/** This leaves time for two more tries before the session lapses. */
const HEARTBEAT_SHARE = 0.75
const FIRST_RETRY_MS = 3000
const LAST_RETRY_MS = 30_000
/** After so many failures, a stray session has lapsed by itself. */
const FAILURES_UNTIL_LAPSE = 6

const wanted = ({ wish, isPageClosed }: Context): Claim | undefined => (isPageClosed ? undefined : wish)
const isStillWanted = (context: Context): boolean => isSameData(wanted(context), context.claim)
const serviceOf = ({ ports }: Context) => required(ports.concurrency)
const ownerOf = ({ claim }: Context): Subscriber => required(claim).subscriber

/** Tells the parent, if there is one and anything to tell. */
const report = <Params extends Verdict | undefined = undefined>(
  toReport: (context: Context, verdict: Params) => SessionReport | undefined,
) =>
  enqueueActions<Context, StreamSessionEvent, Params, StreamSessionEvent, never, never, never, never, never>(
    ({ context, self, enqueue }, verdict) => {
      const event = toReport(context, verdict)
      if (event && self._parent) enqueue.sendTo(self._parent, event)
    },
  )

const keepFailure = withError('keepFailure')
const takeWish = [withEvent('keepWish'), 'reportIfHeld'] as const

/**
 * The player's session with Concurrency Monitoring. It ends one session before it asks for the next, so that a change of
 * channel never competes with itself. It sees each request for a session through, since only the answer names it.
 */
export function buildStreamSession() {
  return setup({
    types: {} as { input: WithPlaybackPorts; context: Context; events: StreamSessionEvent },
    actors: {
      watchPage,
      watchForSleep,
      open: step((context: Context, signal) =>
        serviceOf(context).open(required(context.claim), context.terminationCodes, signal),
      ),
      renew: step((context: Context, signal) =>
        serviceOf(context).renew(ownerOf(context), required(context.session).id, signal),
      ),
      close: step((context: Context, signal) =>
        serviceOf(context).close(ownerOf(context), required(context.session).id, signal),
      ),
      closeStrays: step((context: Context, signal) =>
        serviceOf(context).closeStrays(required(context.strayOwners[0]), context.session?.id, signal),
      ),
    },
    guards: {
      isThrottled: ({ context }) => !!context.error?.pauseMs,
      holdsUnwanted: ({ context }) => !!context.session && !isStillWanted(context),
      lacksWanted: ({ context }) => !context.session && !!wanted(context),
      mayHaveStrays: ({ context }) => context.strayOwners.length > 0,
      isHeld: ({ context }) => !!context.session,
      isDisposed: ({ context }) => !!context.isDisposed,
      haveStraysLapsed: ({ context }) => !!context.session || context.failures >= FAILURES_UNTIL_LAPSE,
      isGranted: (_, { kind }: Verdict) => kind === 'granted',
      isGrantedCleanly: ({ context }, { kind }: Verdict) => kind === 'granted' && !context.strayOwners.length,
      isBlocked: (_, { kind }: Verdict) => kind === 'blocked',
      isTakenOver: (_, { kind }: Verdict) => kind === 'takenOver',
      isBlockedByItself: ({ context }, verdict: Verdict) =>
        verdict.kind === 'blocked' && verdict.strays.some((code) => !context.terminationCodes.includes(code)),
    },
    actions: {
      keepWish: assign((_, { claim, terminationCodes = [] }: Wish) => ({ wish: claim, terminationCodes })),
      dropWish: assign({ wish: ({ context }) => (isSameData(context.wish, context.claim) ? undefined : context.wish) }),
      takeClaim: assign({ claim: ({ context }) => context.wish }),
      keepSession: assign(({ context }, verdict: Verdict) => ({
        session: verdict.kind === 'granted' ? { id: verdict.sessionId, lifetimeMs: verdict.lifetimeMs } : undefined,
        terminationCodes: isStillWanted(context) ? [] : context.terminationCodes,
        failures: 0,
      })),
      forgetSession: assign({ session: undefined }),
      aimAtStrays: assign(({ context }, verdict: Verdict) => ({
        terminationCodes: [...context.terminationCodes, ...(verdict.kind === 'blocked' ? verdict.strays : [])],
      })),
      noteStray: assign(({ context }) => ({
        strayOwners: [...context.strayOwners.filter((owner) => !isSameData(owner, ownerOf(context))), ownerOf(context)],
      })),
      forgetStrays: assign({ strayOwners: ({ context }) => context.strayOwners.slice(1), failures: 0 }),
      keepFailure: assign(({ context }, error: EntitlementError & StreamFailure) => ({
        error: { ...error.toJSON(), pauseMs: error.pauseMs },
        failures: context.failures + 1,
      })),
      clearFailure: assign({ error: undefined }),
      notePage: assign({ isPageClosed: ({ event }) => event.type === 'page.closing' }),
      noteDisposal: assign({ isDisposed: true, wish: undefined }),

      reportIfHeld: report((context) =>
        context.session && isStillWanted(context)
          ? { type: 'session.granted', claim: required(context.claim) }
          : undefined,
      ),
      reportRefusal: report(({ claim }, verdict: Verdict) =>
        'streams' in verdict
          ? { type: `session.${verdict.kind}`, claim: required(claim), streams: verdict.streams }
          : undefined,
      ),
      reportFailure: report((context) => {
        const { pauseMs, ...error } = required(context.error)
        const isHeld = context.session && isStillWanted(context)
        return context.wish && !isHeld ? { type: 'session.failed', claim: context.wish, error } : undefined
      }),
    },
    delays: {
      heartbeatDue: ({ context }) => required(context.session).lifetimeMs * HEARTBEAT_SHARE,
      lifetime: ({ context }) => required(context.session).lifetimeMs,
      backoff: ({ context }) => Math.min(FIRST_RETRY_MS * 2 ** (context.failures - 1), LAST_RETRY_MS),
      pause: ({ context }) => required(context.error?.pauseMs),
    },
  }).createMachine({
    id: 'stream-session',
    context: ({ input: { ports } }) => ({ ports, terminationCodes: [], strayOwners: [], failures: 0 }),
    invoke: { src: 'watchPage', input: fromContext },
    on: {
      'wish.changed': { actions: takeWish },
      'page.*': { actions: 'notePage' },
      'playback.disposed': { actions: 'noteDisposal' },
    },
    initial: 'closed',
    states: {
      closed: {
        always: [
          { guard: 'lacksWanted', target: 'opening' },
          { guard: 'isDisposed', target: 'finished' },
        ],
      },
      deciding: {
        always: [
          { guard: 'isThrottled', target: 'throttled' },
          { guard: 'holdsUnwanted', target: 'closing' },
          { guard: 'lacksWanted', target: 'opening' },
          { guard: 'mayHaveStrays', target: 'sweeping' },
          { guard: 'isHeld', target: 'held.renewing' },
          { target: 'closed' },
        ],
      },
      opening: {
        entry: 'takeClaim',
        invoke: {
          src: 'open',
          input: fromContext,
          onDone: [
            {
              guard: withOutput('isGrantedCleanly'),
              target: 'held',
              actions: [withOutput('keepSession'), 'reportIfHeld'],
            },
            {
              guard: withOutput('isGranted'),
              target: 'deciding',
              actions: [withOutput('keepSession'), 'reportIfHeld'],
            },
            { guard: withOutput('isBlockedByItself'), target: 'deciding', actions: withOutput('aimAtStrays') },
            { target: 'deciding', actions: ['dropWish', withOutput('reportRefusal')] },
          ],
          onError: { target: 'resting', actions: [keepFailure, 'noteStray', 'reportFailure'] },
        },
      },
      held: {
        invoke: { src: 'watchForSleep', input: fromContext },
        always: { guard: 'holdsUnwanted', target: 'closing' },
        // A heartbeat whose answer was lost may have kept it alive.
        after: { lifetime: { target: 'deciding', actions: ['noteStray', 'forgetSession'] } },
        initial: 'waiting',
        states: {
          waiting: { after: { heartbeatDue: 'renewing' }, on: { 'device.woke': 'renewing' } },
          renewing: {
            invoke: {
              src: 'renew',
              input: fromContext,
              onDone: [
                {
                  guard: withOutput('isGranted'),
                  target: '#stream-session.renewed',
                  actions: withOutput('keepSession'),
                },
                { guard: withOutput('isBlockedByItself'), target: '#stream-session.closing' },
                {
                  guard: withOutput('isBlocked'),
                  target: '#stream-session.closing',
                  actions: ['dropWish', withOutput('reportRefusal')],
                },
                {
                  guard: withOutput('isTakenOver'),
                  target: '#stream-session.deciding',
                  actions: ['forgetSession', 'dropWish', withOutput('reportRefusal')],
                },
                // It has lapsed. Another starts, and the viewer sees nothing of it.
                { target: '#stream-session.deciding', actions: 'forgetSession' },
              ],
              onError: { target: 'retrying', actions: keepFailure },
            },
          },
          retrying: {
            always: { guard: 'isThrottled', target: '#stream-session.throttled' },
            after: { backoff: 'renewing' },
          },
        },
      },
      // The session's lifetime begins anew.
      renewed: { always: 'held' },
      closing: {
        exit: 'forgetSession',
        // This session is past saving, though the same one may be wished for again.
        on: { 'wish.changed': { actions: withEvent('keepWish') } },
        invoke: {
          src: 'close',
          input: fromContext,
          onDone: 'deciding',
          onError: { target: 'deciding', actions: [keepFailure, 'noteStray'] },
        },
      },
      sweeping: {
        always: [
          { guard: 'holdsUnwanted', target: 'closing' },
          { guard: 'lacksWanted', target: 'opening' },
        ],
        invoke: {
          src: 'closeStrays',
          input: fromContext,
          onDone: { target: 'deciding', actions: 'forgetStrays' },
          onError: [
            { guard: 'haveStraysLapsed', target: 'deciding', actions: [keepFailure, 'forgetStrays'] },
            { target: 'resting', actions: keepFailure },
          ],
        },
      },
      resting: {
        always: { guard: 'isThrottled', target: 'throttled' },
        on: { 'wish.changed': { target: 'deciding', actions: takeWish } },
        after: { backoff: 'deciding' },
      },
      // The service wants no call at all for now.
      throttled: {
        entry: 'reportFailure',
        exit: 'clearFailure',
        on: { 'wish.changed': { actions: [...takeWish, 'reportFailure'] } },
        after: { pause: 'deciding' },
      },
      finished: { type: 'final' },
    },
  })
}
