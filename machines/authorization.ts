import { assign, setup } from 'xstate'
import { fromContext, keepError, outputOf, step, tellParent, type Outcome, type WithPorts } from './actors.ts'
import { dropToken, recordAuthorization, usePass } from './domain/changes.ts'
import { abortedBy, endsSignIn, notAuthenticated, toEntitlementError } from './domain/errors.ts'
import type { EntitlementError } from './domain/errors.ts'
import { resourceKey } from './domain/fingerprint.ts'
import type { Permit } from './domain/ports.ts'
import type { AuthenticationToken } from './domain/records.ts'
import { currentToken, logoutCount } from './domain/validity.ts'

/** What the authorization machine starts with. */
export interface AuthorizationInput extends WithPorts {
  resource: string
  /** True for `getAuthorization`, false for `checkAuthorization`. */
  maySignIn: boolean
}

/** The end of the login that an authorization waits for. */
export interface SignInEnded {
  type: 'signIn.ended'
  error?: EntitlementError
}

/** What the authorization machine remembers. */
export interface AuthorizationContext extends AuthorizationInput, Outcome<Permit> {
  token?: AuthenticationToken
  /** The count of logouts when the request was sent. */
  logouts?: number
  requests: number
  hasSignedIn?: boolean
}

/** One request for one resource. Each run asks the service, because a media token is good for one play only. */
export const authorizationMachine = setup({
  types: {} as {
    input: AuthorizationInput
    context: AuthorizationContext
    events: SignInEnded
    output: Outcome<Permit>
  },
  actors: {
    authorize: step(({ ports, token, resource }: AuthorizationContext, signal) =>
      ports.service.authorize(token!, resource, signal),
    ),
    storeRecord: step(({ ports, token, resource, value }: AuthorizationContext) =>
      ports.store.updateAuthorizations(
        recordAuthorization({
          resourceKey: resourceKey(resource),
          providerId: token!.providerId,
          device: token!.device,
          expiresAt: value!.expiresAt,
        }),
      ),
    ),
    countAgainstPass: step(({ ports, token, resource }: AuthorizationContext) =>
      ports.store.update(usePass(token!, resource)),
    ),
    dropToken: step(({ ports, token }: AuthorizationContext) => ports.store.update(dropToken(token!))),
  },
  guards: {
    isSignedIn: ({ context }) => !!currentToken(context.ports.store.read()),
    maySignIn: ({ context }) => context.maySignIn,
    signInFailed: ({ event }) => !!event.error,
    loggedOutMeanwhile: ({ context }) => logoutCount(context.ports.store.read().records) !== context.logouts,
    passCountsTitles: ({ context }) => !!context.token!.remainingResources,
    endsSignIn: (_, error: unknown) => endsSignIn(toEntitlementError(error)),
    // Each provider's dead token costs a request, and does not use up the one new login.
    mayTryAgain: ({ context }) => context.maySignIn && (context.requests < 2 || !context.hasSignedIn),
  },
  actions: {
    askForSignIn: tellParent(() => ({ type: 'signIn.needed' })),
    takeToken: assign(({ context }) => {
      const stored = context.ports.store.read()
      const logouts = logoutCount(stored.records)
      return { token: currentToken(stored), logouts, requests: context.requests + 1, error: undefined }
    }),
    keepPermit: assign((_, value: Permit) => ({ value })),
    keepError: assign((_, error: unknown) => ({ error: toEntitlementError(error) })),
    noteSignIn: assign({ hasSignedIn: true }),
    noteSignInFailure: assign({ error: ({ event }) => event.error }),
    noteSignedOut: assign({ error: notAuthenticated }),
    noteLogout: assign({ error: () => abortedBy('a logout') }),
  },
}).createMachine({
  id: 'authorization',
  context: ({ input }) => ({ ...input, requests: 0 }),
  output: ({ context: { value, error } }) => ({ value, error }),
  initial: 'checkingSignIn',
  states: {
    checkingSignIn: {
      always: [
        { guard: 'isSignedIn', target: 'requesting' },
        { guard: 'maySignIn', target: 'awaitingSignIn' },
        { target: 'failed', actions: 'noteSignedOut' },
      ],
    },
    awaitingSignIn: {
      entry: 'askForSignIn',
      on: {
        'signIn.ended': [
          { guard: 'signInFailed', target: 'failed', actions: 'noteSignInFailure' },
          { target: 'checkingSignIn', actions: 'noteSignIn' },
        ],
      },
    },
    requesting: {
      entry: 'takeToken',
      invoke: {
        src: 'authorize',
        input: fromContext,
        onDone: [
          { guard: 'loggedOutMeanwhile', target: 'failed', actions: 'noteLogout' },
          { target: 'recording', actions: { type: 'keepPermit', params: outputOf } },
        ],
        onError: [
          { guard: 'loggedOutMeanwhile', target: 'failed', actions: 'noteLogout' },
          { guard: { type: 'endsSignIn', params: keepError.params }, target: 'droppingToken', actions: keepError },
          { target: 'failed', actions: keepError },
        ],
      },
    },
    droppingToken: {
      invoke: {
        src: 'dropToken',
        input: fromContext,
        onDone: [{ guard: 'mayTryAgain', target: 'checkingSignIn' }, { target: 'failed' }],
      },
    },
    recording: {
      invoke: {
        src: 'storeRecord',
        input: fromContext,
        onDone: [{ guard: 'passCountsTitles', target: 'countingTitle' }, { target: 'permitted' }],
      },
    },
    countingTitle: {
      invoke: { src: 'countAgainstPass', input: fromContext, onDone: 'permitted' },
    },
    permitted: { type: 'final' },
    failed: { type: 'final' },
  },
})
