import { assign, setup } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, withError, withOutput, type WithPorts } from '../chart-parts.ts'
import { buildLoginCheck, type LoginCheckResult } from '../checks/login-check.ts'
import type { Pause } from '../domain/bookmark.ts'
import { ASKING_TIMEOUT_MS } from '../domain/durations.ts'
import { codeExpired, endsCode, endsPolling, type EntitlementError } from '../domain/errors.ts'
import type { IssuedProfile, PendingLogin } from '../domain/records.ts'
import { bestProfile } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'

/** What the second-screen machine starts with. */
export interface SecondScreenInput extends WithPorts {
  login: PendingLogin
  /** What is left of the wait for the next poll. */
  pause?: Pause
}

/** What the second-screen machine remembers. */
export interface SecondScreenContext extends SecondScreenInput, LoginCheckResult {
  /** Why the last poll failed. */
  setback?: EntitlementError
  pollAt: number
}

type Context = SecondScreenContext

const nextPollAt = ({ ports }: WithPorts): number => ports.clock.now() + ports.pollIntervalMs

/** Polls while a code shows, until the viewer has used it on another device or it has ended. */
export function buildSecondScreen() {
  return setup({
    types: {} as { input: SecondScreenInput; context: Context; output: LoginCheckResult & { value?: IssuedProfile } },
    actors: lazyActors({
      loginCheck: buildLoginCheck,
      poll: step(({ ports, login }: Context, signal) => ports.service.getProfilesForCode(login.code, signal)),
    }),
    guards: {
      hasProfile: ({ context }, profiles: IssuedProfile[]) => !!bestProfile(profiles, context.ports.clock.now()),
      // A code's life counts from its receipt, so the service may see its end a little sooner.
      isPastExpiry: ({ context: { ports, login } }, error: EntitlementError) =>
        ports.clock.now() + (endsCode(error) ? ASKING_TIMEOUT_MS : 0) >= login.expiresAt,
      hasCodeEnded: (_, error: EntitlementError) => endsCode(error),
      isRefused: (_, error: EntitlementError) => endsPolling(error),
      wasUsed: (_, result: LoginCheckResult) => !!result.profile,
    },
    actions: {
      keepProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
        profile: bestProfile(profiles, context.ports.clock.now()),
      })),
      // Each failure has a trace id of its own, which is no reason to redraw the screen.
      keepSetback: assign(({ context: { setback } }, error: EntitlementError) => ({
        setback: setback?.code === error.code && setback.status === error.status ? setback : error,
      })),
      clearSetback: assign({ setback: undefined }),
      scheduleNextPoll: assign({ pollAt: ({ context }) => nextPollAt(context) }),
      keepError: assign((_, error: EntitlementError) => ({ error })),
      noteExpiry: assign({ error: codeExpired }),
      keepLateProfile: assign((_, { profile }: LoginCheckResult) => ({ profile, error: undefined })),
      keepFirstError: assign(({ context }, { error }: LoginCheckResult) => ({
        profile: undefined,
        error: context.error ?? error,
      })),
    },
    delays: {
      pollInterval: ({ context: { ports, pollAt } }) => Math.min(pollAt - ports.clock.now(), ports.pollIntervalMs),
      codeLifetime: ({ context: { ports, login } }) => login.expiresAt - ports.clock.now(),
    },
  }).createMachine({
    id: 'second-screen',
    context: ({ input }) => ({
      ...input,
      pollAt: input.pause?.endsAt ?? nextPollAt(input),
      setback: input.pause?.error,
    }),
    output: ({ context: { profile, error } }) => ({ profile, value: profile, error }),
    initial: 'showingCode',
    states: {
      showingCode: {
        after: { codeLifetime: { target: 'checking', actions: 'noteExpiry' } },
        onDone: 'checking',
        initial: 'waiting',
        states: {
          waiting: { after: { pollInterval: 'polling' } },
          polling: {
            exit: 'scheduleNextPoll',
            invoke: {
              src: 'poll',
              input: fromContext,
              onDone: [
                { guard: withOutput('hasProfile'), target: 'over', actions: withOutput('keepProfile') },
                { target: 'waiting', actions: 'clearSetback' },
              ],
              onError: [
                // Timers stop while a device sleeps, and clocks get set. Only a failed poll tells the two apart.
                { guard: withError('isPastExpiry'), target: 'over', actions: 'noteExpiry' },
                { guard: withError('hasCodeEnded'), target: 'over', actions: withError('keepError') },
                { guard: withError('isRefused'), target: '#second-screen.failed', actions: withError('keepError') },
                { target: 'waiting', actions: withError('keepSetback') },
              ],
            },
          },
          over: { type: 'final' },
        },
      },
      // A code that has ended may have been used in time.
      checking: {
        invoke: {
          src: 'loginCheck',
          input: ({ context: { ports, login, profile } }) => ({
            ports,
            profile,
            login: { ...login, isCodeEnded: true },
          }),
          onDone: [
            { guard: withOutput('wasUsed'), target: 'activated', actions: withOutput('keepLateProfile') },
            { target: 'failed', actions: withOutput('keepFirstError') },
          ],
        },
      },
      activated: { type: 'final' },
      failed: { type: 'final' },
    },
  })
}
