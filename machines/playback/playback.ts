import { assign, enqueueActions, not, raise, sendTo, setup } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, required, withError, withEvent, withOutput } from '../chart-parts.ts'
import type { EntitlementError, ErrorInfo } from '../domain/errors.ts'
import { MAX_TIMER_MS } from '../domain/limits.ts'
import { isSameData } from '../domain/same-data.ts'
import { subscriberOf, type Claim, type OtherStream, type StreamMetadata } from '../domain/streams.ts'
import type { Authorization, Profile } from '../domain/types.ts'
import { lazyActors } from '../first-use.ts'
import { runPlayer, watchSignIn, type PlayerReport } from './actors.ts'
import { end, errorOfSignIn, isOneOf, reasonOf, refuse, toStream, wantedClaim, withLatestProfile } from './context.ts'
import type { PlaybackContext } from './context.ts'
import { isLogout, outlivesPass } from './endings.ts'
import { buildStreamSession, type SessionReport, type Wish } from './stream-session.ts'
import type { WithPlaybackPorts } from './types.ts'

/** With `isAutomatic`, the page asks as it loads, and no viewer has pressed anything. */
interface PlayRequested {
  type: 'play.requested'
  resource: string
  metadata?: StreamMetadata
  isAutomatic?: boolean
}

/** What the playback machine reacts to: the app's calls, and what its children report. */
export type PlaybackEvent =
  | PlayRequested
  | { type: 'takeOver.requested'; streams?: readonly OtherStream[] }
  | { type: 'stop.requested' }
  | { type: 'playback.disposed' }
  | { type: 'signIn.changed' }
  // The media token travels in a closure, where no inspector sees it.
  | { type: 'play.permitted'; authorization(): Authorization }
  | PlayerReport
  | SessionReport

type Context = PlaybackContext

/** A viewer waits no longer than this for Concurrency Monitoring, unless the app needs its word. */
const SESSION_WAIT_MS = 5000

const OTHER_TABS_TURN_MS = 2000

const UNKNOWN_SUBSCRIBER: ErrorInfo = {
  code: 'invalid_response',
  message: 'Concurrency Monitoring needs a plain upstreamUserID or userID, and the profile has neither.',
  action: 'configuration',
}

const isForPlay = withEvent('isForPlay')
const isForStream = withEvent('isForStream')
const keepPlay = withEvent('keepPlay')
const toIdle = '#playback.open.request.idle'
const giveUp = { target: toIdle, actions: withError('keepError') }

/** What is playing. One region asks for the latest play, while the other keeps the stream until it has a successor. */
export function buildPlayback() {
  return setup({
    types: {} as { input: WithPlaybackPorts; context: Context; events: PlaybackEvent; tags: 'starting' | 'blocked' },
    actors: lazyActors({
      watchSignIn,
      signIn: step(({ ports, play }: Context, signal) => {
        const { resource } = required(play)
        return ports
          .signInToPlay(resource, { signal })
          .then(() => Promise.all([ports.getProfile(), ports.metadataFor(resource)]))
      }),
      authorize: step(({ ports, play }: Context, signal) =>
        ports.authorize(required(play).resource, { signal }).then((authorization) => () => authorization),
      ),
      runPlayer,
      takeWaitingPlay: step(({ ports }: Context) => ports.takeWaitingPlay()),
      streamSession: buildStreamSession,
    }),
    guards: {
      // A login that the page has just come back from must not be opened again: the viewer may have pressed Back.
      mustAwaitLaunch: ({ context }, { isAutomatic }: PlayRequested) =>
        isOneOf(context, 'idle', 'initializing') || (!!isAutomatic && isOneOf(context, 'signingIn')),
      hasLaunchFailed: ({ context }) => isOneOf(context, 'failed'),
      hasFailedOrLoginFailed: ({ context }) => !!errorOfSignIn(context),
      isSettled: ({ context }) => isOneOf(context, 'signedIn', 'signedOut'),
      isLaunchUnfinished: ({ context }) => isOneOf(context, 'signingIn') || !!errorOfSignIn(context),
      isSignedOut: ({ context }) => isOneOf(context, 'signedOut', 'signingOut'),
      isLaunching: ({ context }) => isOneOf(context, 'idle', 'initializing', 'signingIn'),
      mayLogInAgain: ({ context, context: { ports, play } }, { code }: EntitlementError) =>
        !play?.isSecondTry && code !== 'aborted' && !isOneOf(context, 'signedIn') && !isLogout(ports.getSignIn()),
      hasJustSignedIn: ({ context }) => isOneOf(context, 'signedIn') && context.signIn?.status !== 'signedIn',
      signedInUnseen: ({ context }) => isOneOf(context, 'signedIn') && context.signIn?.status === 'signedOut',
      mayResume: ({ context: { mayResume } }, resource: string | null) =>
        !!resource && (mayResume === true || (!!mayResume && mayResume.resource === resource)),

      isMonitored: ({ context }) => !!context.play?.claim,
      isBarredUnmonitored: ({ context }) => context.ports.needsSession && !context.play?.claim,
      mayPlayUnmonitored: ({ context }) => !context.ports.needsSession,
      isClaimStale: ({ context }) => context.claim !== wantedClaim(context),
      isForPlay: ({ context }, { claim }: SessionReport) => isSameData(claim, context.play?.claim),
      isForStream: ({ context }, { claim }: SessionReport) => isSameData(claim, context.stream?.claim),
      barsPlay: ({ context: { play, ports } }, { claim, error }: { claim: Claim; error: ErrorInfo }) =>
        isSameData(claim, play?.claim) && (ports.needsSession || error.action === 'configuration'),
      barsStream: ({ context: { stream, ports } }, { claim }: { claim: Claim }) =>
        isSameData(claim, stream?.claim) && ports.needsSession,

      mustEnd: ({ context }) => !!reasonOf(context),
      outlivesPass: ({ context }) => outlivesPass(required(context.stream), context.ports.getSignIn()),
      canGoOnAsSubscriber: ({ context }) => isOneOf(context, 'signedIn') && !context.play,
    },
    actions: {
      followSignIn: assign(({ context, context: { ports, stream } }) => ({
        signIn: ports.getSignIn(),
        stream: stream && withLatestProfile(context, stream),
      })),
      keepPlay: assign((_, { resource, metadata }: PlayRequested) => ({
        play: { resource, metadata },
        outcome: undefined,
        mayResume: false,
      })),
      keepResumedPlay: assign(({ context }, resource: string | null) => ({
        play: { ...Object(context.mayResume), resource },
        outcome: undefined,
        mayResume: false,
      })),
      makeClaim: assign(({ context }, [profile, usual]: [Profile, StreamMetadata]) => {
        const play = required(context.play)
        const subscriber = context.ports.concurrency && subscriberOf(profile)
        const metadata = { ...usual, ...play.metadata }
        const claim = subscriber && { subscriber, resource: play.resource, metadata }
        return { play: { ...play, profile, claim } }
      }),
      startSecondTry: assign({
        play: ({ context }) => ({ ...required(context.play), claim: undefined, isSecondTry: true }),
      }),
      tellSession: enqueueActions(({ context, enqueue }) => {
        const claim = wantedClaim(context)
        const terminationCodes = context.play?.claim && context.play.terminationCodes
        enqueue.assign({ claim })
        enqueue.sendTo('stream-session', { type: 'wish.changed', claim, terminationCodes } satisfies Wish)
      }),
      dismissSession: sendTo('stream-session', { type: 'playback.disposed' }),
      announcePermit: raise((_, authorization: () => Authorization) => ({
        type: 'play.permitted' as const,
        authorization,
      })),
      keepError: assign(({ context }, error: EntitlementError) => refuse(context, error.toJSON())),
      keepRefusal: assign(({ context }, { error }: { error: ErrorInfo }) => refuse(context, error)),
      keepSignInError: assign(({ context }) => refuse(context, required(errorOfSignIn(context)))),
      noteUnknownSubscriber: assign(({ context }) => refuse(context, UNKNOWN_SUBSCRIBER)),
      keepBlock: assign(({ context: { play, stream } }, { streams }: { streams: OtherStream[] }) => {
        const { resource, metadata } = required(play ?? stream)
        return { play: { resource, metadata }, streams }
      }),
      aimAtStreams: assign(({ context }, { streams = context.streams }: { streams?: readonly OtherStream[] }) => ({
        play: {
          ...required(context.play),
          terminationCodes: required(streams).flatMap(({ terminationCode }) => terminationCode ?? []),
        },
        outcome: undefined,
      })),
      // What went wrong under the last sign-in, or for want of one, is no longer news.
      forgetOutcome: assign({ outcome: undefined }),
      forgetPlay: assign({ play: undefined }),
      forgetAll: assign({ play: undefined, stream: undefined, outcome: undefined, mayResume: false }),

      startStream: assign(({ context }, { authorization }: { authorization(): Authorization }) => ({
        stream: toStream(context, authorization()),
        play: undefined,
        outcome: undefined,
      })),
      endWithSignIn: assign(({ context }) => end(context, reasonOf(context))),
      endWithPass: assign(({ context }) => end(context, 'passEnded')),
      endWithSession: assign(({ context }, { type, streams }: { type: string; streams: OtherStream[] }) =>
        end(context, type === 'session.takenOver' ? 'takenOver' : 'streamLimit', streams),
      ),
      keepBreak: assign(({ context }, { error }: { error: ErrorInfo }) => ({
        stream: undefined,
        outcome: { status: 'failed' as const, resource: required(context.stream).resource, error },
      })),
      playAgain: raise(({ context }) => {
        const { resource, metadata } = required(context.stream)
        return { type: 'play.requested' as const, resource, metadata }
      }),
    },
    delays: {
      sessionWait: SESSION_WAIT_MS,
      otherTabsTurn: OTHER_TABS_TURN_MS,
      restOfPass: ({ context: { ports, stream } }) =>
        Math.min(Math.max(required(stream?.profile).expiresAt - ports.clock.now(), 0), MAX_TIMER_MS),
    },
  }).createMachine({
    id: 'playback',
    context: ({ input: { ports } }) => ({ ports, mayResume: true }),
    // With a literal id here, XState infers a type for the children that no declaration file can state.
    invoke: { id: 'stream-session' as string, src: 'streamSession', input: fromContext, onDone: '.disposed' },
    initial: 'open',
    states: {
      open: {
        type: 'parallel',
        on: { 'playback.disposed': { target: 'closing', actions: 'forgetAll' } },
        states: {
          request: {
            on: {
              'play.requested': [
                { guard: withEvent('mustAwaitLaunch'), target: '.awaitingLaunch', actions: keepPlay },
                { guard: 'hasLaunchFailed', target: '.idle', actions: [keepPlay, 'keepSignInError'] },
                { target: '.asking', actions: keepPlay },
              ],
              'stop.requested': { target: '.idle', actions: 'forgetAll' },
            },
            initial: 'idle',
            states: {
              idle: {
                on: {
                  'signIn.changed': [
                    { guard: 'signedInUnseen', target: 'givingWay' },
                    { guard: 'hasJustSignedIn', target: 'resuming' },
                  ],
                  'session.blocked': { guard: isForStream, target: 'blocked', actions: withEvent('keepBlock') },
                },
              },
              // The login may be another tab's, which has the first right to its play.
              givingWay: { after: { otherTabsTurn: 'resuming' } },
              // Did a play send the viewer to log in, from a page that has gone?
              resuming: {
                entry: 'forgetOutcome',
                invoke: {
                  src: 'takeWaitingPlay',
                  input: fromContext,
                  onDone: [
                    { guard: withOutput('mayResume'), target: 'asking', actions: withOutput('keepResumedPlay') },
                    { target: 'idle' },
                  ],
                },
              },
              awaitingLaunch: {
                always: [
                  { guard: 'hasFailedOrLoginFailed', target: 'idle', actions: 'keepSignInError' },
                  { guard: 'isSettled', target: 'replacingWaitingPlay' },
                  { guard: not('isLaunching'), target: 'asking' },
                ],
              },
              // The client answers this after the page's URL, which may yet turn out to be a login's return.
              replacingWaitingPlay: {
                invoke: {
                  src: 'takeWaitingPlay',
                  input: fromContext,
                  onDone: [{ guard: 'isLaunchUnfinished', target: 'awaitingLaunch' }, { target: 'asking' }],
                },
              },
              asking: {
                on: {
                  'play.permitted': { target: 'idle', actions: withEvent('startStream') },
                  'session.blocked': { guard: isForPlay, target: 'blocked', actions: withEvent('keepBlock') },
                  'session.takenOver': { guard: isForPlay, target: 'blocked', actions: withEvent('keepBlock') },
                },
                initial: 'signingIn',
                states: {
                  signingIn: {
                    invoke: {
                      src: 'signIn',
                      input: fromContext,
                      onDone: { target: 'admitting', actions: withOutput('makeClaim') },
                      onError: giveUp,
                    },
                  },
                  // The session comes first, so that a blocked play spends nothing.
                  admitting: {
                    always: [
                      { guard: 'isBarredUnmonitored', target: toIdle, actions: 'noteUnknownSubscriber' },
                      { guard: not('isMonitored'), target: 'authorizing' },
                    ],
                    on: {
                      'session.granted': { guard: isForPlay, target: 'authorizing' },
                      'session.failed': [
                        { guard: withEvent('barsPlay'), target: toIdle, actions: withEvent('keepRefusal') },
                        { guard: isForPlay, target: 'authorizing' },
                      ],
                    },
                    after: { sessionWait: { guard: 'mayPlayUnmonitored', target: 'authorizing' } },
                  },
                  authorizing: {
                    invoke: {
                      src: 'authorize',
                      input: fromContext,
                      onDone: { actions: withOutput('announcePermit') },
                      onError: [
                        { guard: withError('mayLogInAgain'), target: 'signingIn', actions: 'startSecondTry' },
                        giveUp,
                      ],
                    },
                  },
                },
              },
              blocked: {
                tags: 'blocked',
                on: {
                  'takeOver.requested': { target: 'asking', actions: withEvent('aimAtStreams') },
                  'signIn.changed': { guard: 'isSignedOut', target: 'idle', actions: 'forgetPlay' },
                },
              },
            },
          },
          stream: {
            on: { 'play.permitted': '.on' },
            initial: 'off',
            states: {
              off: {},
              on: {
                invoke: {
                  src: 'runPlayer',
                  input: ({ context: { ports }, event }) => ({
                    ports,
                    authorization: required('authorization' in event ? event.authorization : undefined),
                  }),
                },
                always: { guard: 'mustEnd', target: 'off', actions: 'endWithSignIn' },
                on: {
                  'stop.requested': 'off',
                  'player.failed': { target: 'off', actions: withEvent('keepBreak') },
                  'session.blocked': { guard: isForStream, target: 'off', actions: withEvent('endWithSession') },
                  'session.takenOver': { guard: isForStream, target: 'off', actions: withEvent('endWithSession') },
                  'session.failed': { guard: withEvent('barsStream'), target: 'off', actions: withEvent('keepBreak') },
                },
                initial: 'starting',
                states: {
                  starting: { tags: 'starting', on: { 'player.started': 'playing' } },
                  playing: { always: { guard: 'outlivesPass', target: 'usingRestOfPass' } },
                  usingRestOfPass: {
                    always: { guard: not('outlivesPass'), target: 'playing' },
                    after: {
                      restOfPass: [
                        {
                          guard: 'canGoOnAsSubscriber',
                          target: '#playback.open.stream.off',
                          actions: ['playAgain', 'endWithPass'],
                        },
                        { target: '#playback.open.stream.off', actions: 'endWithPass' },
                      ],
                    },
                  },
                },
              },
            },
          },
          following: {
            invoke: { src: 'watchSignIn', input: fromContext },
            always: { guard: 'isClaimStale', actions: 'tellSession' },
            on: { 'signIn.changed': { actions: 'followSignIn' } },
          },
        },
      },
      // The session has yet to be ended.
      closing: { entry: 'dismissSession' },
      disposed: { type: 'final' },
    },
  })
}
