import { assign, setup } from 'xstate'
import { dropToken, step, withProvider } from '../actors.ts'
import { fromContext, required, tellParent, withEvent } from '../chart-parts.ts'
import { withError, withOutput, type Outcome, type WithPorts } from '../chart-parts.ts'
import { buildProviderCheck, type ProviderCheckResult } from '../checks/provider-check.ts'
import { recordAuthorization, withdrawPlay } from '../domain/changes.ts'
import { abortedBy, endsSignIn, isNotIntegrated, notAuthenticated, playAbandoned } from '../domain/errors.ts'
import type { EntitlementError } from '../domain/errors.ts'
import { resourceKey } from '../domain/fingerprint.ts'
import { openLogins } from '../domain/logins.ts'
import { watchForLogout } from '../domain/logout-fence.ts'
import type { Permit } from '../domain/ports.ts'
import type { AuthenticationToken } from '../domain/records.ts'
import { usePass } from '../domain/token-changes.ts'
import { currentToken, isPass } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'

/** What the authorization machine starts with. */
export interface AuthorizationInput extends WithPorts {
  resource: string
  /** True for `getAuthorization`, false for `checkAuthorization`. */
  maySignIn: boolean
  /** It ends when the viewer is signed in. The caller has something to do before it asks for the token. */
  withoutToken?: boolean
  /** For a play that goes on: how often it has asked the service, and whether it has had a login. */
  requests?: number
  hasSignedIn?: boolean
}

/** The end of the login that an authorization waits for. */
export interface SignInEnded {
  type: 'signIn.ended'
  error?: EntitlementError
}

/** What the authorization machine remembers. */
export interface AuthorizationContext extends AuthorizationInput, Outcome<Permit> {
  token?: AuthenticationToken
  /** Since the request was sent. */
  hasLoggedOut?(): boolean
  requests: number
}

type Context = AuthorizationContext

/** One request for one resource. Each run asks the service, because a media token is good for one play only. */
export function buildAuthorization() {
  return setup({
    types: {} as {
      input: AuthorizationInput
      context: Context
      events: SignInEnded | { type: 'play.abandoned' }
      output: Outcome<Permit>
      tags: 'awaitsSignIn'
    },
    actors: lazyActors({
      authorize: step(({ ports, token, resource }: Context, signal) =>
        ports.service.authorize(required(token), resource, signal),
      ),
      storeRecord: step(({ ports, token, resource, value }: Context) => {
        const { providerId, device } = required(token)
        const record = { resourceKey: resourceKey(resource), providerId, device, expiresAt: required(value).expiresAt }
        return ports.store.updateAuthorizations(recordAuthorization(record))
      }),
      countAgainstPass: step(({ ports: { store }, token, resource }: Context) =>
        store.update(usePass(store.read(), required(token), resource)),
      ),
      dropToken,
      providerCheck: buildProviderCheck,
    }),
    guards: {
      isSignedIn: ({ context }) => !!currentToken(context.ports.store.read()),
      isReadyToPlay: ({ context }) => !!context.withoutToken && !!currentToken(context.ports.store.read()),
      maySignIn: ({ context }) => context.maySignIn,
      signInFailed: (_, { error }: SignInEnded) => !!error,
      loggedOutMeanwhile: ({ context }) => !!context.hasLoggedOut?.(),
      isOnPass: ({ context }) => isPass(required(context.token)),
      isPassUnread: ({ context }) => currentToken(context.ports.store.read())?.firstPlay === 'unread',
      endsSignIn: (_, error: EntitlementError) => endsSignIn(error),
      isNotIntegrated: (_, error: EntitlementError) => isNotIntegrated(error),
      providerHasGone: (_, result: ProviderCheckResult) => result.hasGone,
      // A dead token that was there before the call does not use up the one new login.
      mayTryAgain: ({ context }) => context.maySignIn && (context.requests < 2 || !context.hasSignedIn),
    },
    actions: {
      askForSignIn: tellParent(({ resource }: Context) => ({ type: 'signIn.needed', resource })),
      reportFirstPlay: tellParent(() => ({ type: 'pass.played' })),
      takeToken: assign(({ context: { ports, requests } }) => ({
        token: currentToken(ports.store.read()),
        hasLoggedOut: watchForLogout(ports.store),
        requests: requests + 1,
        error: undefined,
      })),
      // The page outlived the login, so `resumeAuthorization` has nothing left to do.
      claimPlay: ({ context: { ports, token, resource } }) => {
        const isStored = [token, ...openLogins(ports.store.read())].some((holder) => holder?.resource === resource)
        if (isStored) void ports.store.update(withdrawPlay(ports.requestorId, resource))
      },
      keepPermit: assign((_, value: Permit) => ({ value })),
      keepError: assign((_, error: EntitlementError) => ({ error })),
      noteSignIn: assign({ hasSignedIn: true }),
      noteSignInFailure: assign((_, { error }: SignInEnded) => ({ error })),
      forgoSignIn: assign({ maySignIn: false }),
      noteAbandoned: assign({ error: playAbandoned }),
      noteSignedOut: assign({ error: notAuthenticated }),
      noteLogout: assign({ value: undefined, error: () => abortedBy('a logout') }),
    },
  }).createMachine({
    id: 'authorization',
    context: ({ input }) => ({ ...input, requests: input.requests ?? 0 }),
    output: ({ context: { value, error } }) => ({ value, error }),
    // What the service has said already is still stored.
    on: { 'play.abandoned': { actions: 'forgoSignIn' } },
    initial: 'checkingSignIn',
    states: {
      checkingSignIn: {
        always: [
          { guard: 'isReadyToPlay', target: 'ready' },
          { guard: 'isSignedIn', target: 'requesting' },
          { guard: 'maySignIn', target: 'awaitingSignIn' },
          { target: 'failed', actions: 'noteSignedOut' },
        ],
      },
      awaitingSignIn: {
        tags: 'awaitsSignIn',
        entry: 'askForSignIn',
        on: {
          'play.abandoned': 'abandoned',
          'signIn.ended': [
            { guard: withEvent('signInFailed'), target: 'failed', actions: withEvent('noteSignInFailure') },
            { target: 'checkingSignIn', actions: 'noteSignIn' },
          ],
        },
      },
      requesting: {
        entry: ['takeToken', 'claimPlay'],
        on: { 'play.abandoned': 'abandoned' },
        invoke: {
          src: 'authorize',
          input: fromContext,
          onDone: [
            { guard: 'loggedOutMeanwhile', target: 'aborted' },
            { target: 'recording', actions: withOutput('keepPermit') },
          ],
          onError: [
            { guard: 'loggedOutMeanwhile', target: 'aborted' },
            { guard: withError('endsSignIn'), target: 'droppingToken', actions: withError('keepError') },
            { guard: withError('isNotIntegrated'), target: 'checkingProvider', actions: withError('keepError') },
            { target: 'failed', actions: withError('keepError') },
          ],
        },
      },
      droppingToken: {
        invoke: {
          src: 'dropToken',
          input: fromContext,
          onDone: 'signedOut',
        },
      },
      checkingProvider: {
        invoke: {
          src: 'providerCheck',
          input: withProvider,
          onDone: [{ guard: withOutput('providerHasGone'), target: 'signedOut' }, { target: 'failed' }],
        },
      },
      signedOut: {
        always: [
          { guard: 'loggedOutMeanwhile', target: 'aborted' },
          { guard: 'mayTryAgain', target: 'checkingSignIn' },
          { target: 'failed' },
        ],
      },
      recording: {
        invoke: {
          src: 'storeRecord',
          input: fromContext,
          onDone: [{ guard: 'isOnPass', target: 'usingPass' }, { target: 'recorded' }],
        },
      },
      usingPass: { invoke: { src: 'countAgainstPass', input: fromContext, onDone: 'recorded' } },
      recorded: {
        always: [
          { guard: 'loggedOutMeanwhile', target: 'aborted' },
          { guard: 'isPassUnread', target: 'permitted', actions: 'reportFirstPlay' },
          { target: 'permitted' },
        ],
      },
      ready: { type: 'final', entry: ['takeToken', 'claimPlay'] },
      permitted: { type: 'final' },
      aborted: { type: 'final', entry: 'noteLogout' },
      abandoned: { type: 'final', entry: 'noteAbandoned' },
      failed: { type: 'final' },
    },
  })
}
