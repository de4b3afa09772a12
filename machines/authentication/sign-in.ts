import { assign, forwardTo, setup } from 'xstate'
import { alarm, loadStore, watchStore } from '../actors.ts'
import { portsOnly, required, tellParent, withEvent, withOutput } from '../chart-parts.ts'
import type { WithPorts } from '../chart-parts.ts'
import { buildProfileRefresh } from '../checks/profile-refresh.ts'
import { toSeen, type Bookmark, type LoginWishes, type SeenSignIn } from '../domain/bookmark.ts'
import type { ReceivedUrl } from '../domain/calls.ts'
import { cancelLogin, withdrawPlay } from '../domain/changes.ts'
import { abortedBy, codeExpired, loginCancelled, notAuthenticated, type EntitlementError } from '../domain/errors.ts'
import { isLateReturn, loginReturningTo, loginToResume, openLogins } from '../domain/logins.ts'
import { logoutCount, untilLogout } from '../domain/logout-fence.ts'
import type { PendingLogin, StoreView } from '../domain/records.ts'
import { isReturnTo } from '../domain/redirect.ts'
import { isSameData } from '../domain/same-data.ts'
import { signOutReason, unrecordedReason } from '../domain/sign-out.ts'
import { updateToken } from '../domain/token-changes.ts'
import { currentProfile, currentToken, doubtAbout, isExpiryInDoubt } from '../domain/validity.ts'
import { isNewSignIn, isPass, latestEnd } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'
import { describeLogin, type MachineState, type ShownSignIn } from '../system/snapshot.ts'
import { buildAuthentication, type AuthenticationContext } from './authentication.ts'
import type { AuthenticationEvent, AuthenticationInput, LoginRequest } from './authentication.ts'

/** What the sign-in machine reacts to. */
export type SignInEvent =
  AuthenticationEvent | { type: 'signIn.mayHaveChanged' } | { type: 'login.awaited' } | { type: 'pass.played' }

/** What the sign-in machine starts with. */
export interface SignInInput extends WithPorts {
  bookmark?: Bookmark
}

/** What the sign-in machine remembers. */
export interface SignInContext extends SignInInput, ShownSignIn {
  /** The sign-in that the delegate last heard of. After a bookmark it may be another than `token`. */
  seen?: SeenSignIn
  /** The sign-in was restored at the launch, which tells the delegate nothing of it. */
  isUnannounced: boolean
  /** The store's count when that sign-in was seen, or when the login began. */
  logouts: number
  /** What the next login starts with. */
  next: Omit<AuthenticationInput, 'ports'>
  /** The session that the running login shows. */
  login?: PendingLogin
}

type Context = SignInContext

const stored = (context: Context): StoreView => context.ports.store.read()
const hasChanged = (context: Context): boolean => !isSameData(context.token, currentToken(stored(context)))
const hasLoggedOut = (context: Context): boolean => logoutCount(stored(context).records) !== context.logouts
const isNewlySignedIn = (context: Context): boolean =>
  isNewSignIn(context.seen, currentToken(stored(context))) && !isExpiryInDoubt(stored(context))
const announce = (context: Context, error?: EntitlementError): void =>
  context.ports.notify({ type: 'signIn.known', profile: currentProfile(stored(context)), error })

function begin({ ports, bookmark }: SignInInput): Context {
  const now = ports.store.read()
  const token = currentToken(now)
  if (!bookmark) {
    return { ports, token, seen: toSeen(token), logouts: logoutCount(now.records), isUnannounced: true, next: {} }
  }
  const { seen, logouts, isUnannounced = false, reason, error, wishes, login: step } = bookmark
  const login = openLogins(now).find(({ code }) => code === step?.session?.code)
  return { ports, bookmark, token, seen, logouts, isUnannounced, reason, error, next: { ...wishes, login, step } }
}

/** Whether the viewer is signed in. It follows the store, the clock and other tabs, and runs each login. */
export function buildSignIn() {
  return setup({
    types: {} as { input: SignInInput; context: Context; events: SignInEvent; tags: 'doubtful' },
    actors: lazyActors({
      watchStore,
      alarm,
      loadStore,
      authentication: buildAuthentication,
      profileRefresh: buildProfileRefresh,
    }),
    guards: {
      hasLoginToResume: ({ context }) => !context.bookmark && !!loginToResume(context.ports),
      wasLoggingIn: ({ context }) => !!context.bookmark?.login,
      isLoginClosed: ({ context: { next } }) => !!next.step?.session && !next.login,
      changedSinceBookmark: ({ context }) => !isSameData(context.seen, toSeen(context.token)),
      hasNewDoubt: ({ context }) => {
        const doubt = doubtAbout(stored(context))
        return !!context.bookmark && !!doubt && doubt !== context.bookmark.doubt
      },
      isSignedOut: ({ context }) => !context.token,
      reasonIsStale: ({ context }) =>
        !!(context.reason ?? context.error) && !hasChanged(context) && hasLoggedOut(context),
      signInChanged: ({ context }) => hasChanged(context),
      isExpiryInDoubt: ({ context }) => !hasChanged(context) && isExpiryInDoubt(stored(context)),
      needsLogin: ({ context }, { force }: LoginRequest) => !!force || !currentToken(stored(context)),
      isAwaitedReturn: ({ context }, { url }: ReceivedUrl) => !!loginReturningTo(context.ports, url, context.login),
      isDueReturn: ({ context: { token } }, { url }: ReceivedUrl) =>
        !!token?.dueReturn && isReturnTo(url, token.dueReturn),
      loggedOutMeanwhile: ({ context }) => hasLoggedOut(context),
      signedInMeanwhile: ({ context }) => isNewlySignedIn(context),
    },
    actions: {
      takeSignIn: assign(({ context }) => {
        const token = currentToken(stored(context))
        const unrecorded = context.seen ? unrecordedReason(stored(context), context.seen) : context.reason
        const reason = signOutReason(stored(context)) ?? (hasLoggedOut(context) ? undefined : unrecorded)
        return { token, seen: toSeen(token), reason: token ? undefined : reason }
      }),
      watchForLogout: assign({ logouts: ({ context }) => logoutCount(stored(context).records) }),
      announceChange: ({ context }) => {
        const [before, after] = [context.seen, currentToken(stored(context))]
        const hasLapsed = !after && !hasLoggedOut(context)
        if (hasLapsed && isPass(required(before))) context.ports.notify({ type: 'advisory', id: 'N111' })
        if (before?.providerId !== after?.providerId) announce(context, hasLapsed ? notAuthenticated() : undefined)
      },
      startAfresh: assign({ next: {}, error: undefined, isUnannounced: false }),

      keepWishes: assign(
        ({ context: { next } }, { skipPicker = next.skipPicker, resource = next.resource }: LoginWishes) => ({
          next: { ...next, skipPicker, resource },
        }),
      ),
      keepChoice: assign(({ context: { next } }, { providerId }: LoginWishes) => ({ next: { ...next, providerId } })),
      keepReturn: assign(({ context: { ports, next } }, { url }: ReceivedUrl) => ({
        next: { ...next, login: loginReturningTo(ports, url), hasReturned: true },
      })),
      keepLoginToResume: assign({ next: ({ context }) => ({ login: loginToResume(context.ports) }) }),
      withdrawWish: assign(({ context: { next } }, { resource }: { resource: string }) => ({
        next: next.resource === resource ? { ...next, resource: undefined } : next,
      })),
      withdrawStoredPlay: ({ context: { ports } }, { resource }: { resource: string }) =>
        void ports.store.update(withdrawPlay(ports.requestorId, resource)),
      forgetChoice: assign({ next: {} }),
      closeLogins: ({ context: { ports } }) => void ports.store.update(cancelLogin(ports.requestorId)),
      tellLogin: forwardTo('authentication'),
      followLogin: assign((_, login: MachineState<AuthenticationContext>) => ({
        screen: describeLogin(login),
        login: login.context.login,
      })),
      keepOutcome: assign((_, { error }: { error?: EntitlementError }) => ({ error })),
      noteCancel: assign({ error: loginCancelled }),
      noteClosed: assign({
        error: ({ context: { ports, next } }) =>
          ports.clock.now() < required(next.step?.session).expiresAt ? loginCancelled() : codeExpired(),
      }),
      noteLogout: assign({ error: () => abortedBy('a logout') }),
      clearError: assign({ error: undefined }),
      forgetLogin: assign({ next: {}, screen: undefined, login: undefined, isUnannounced: false }),

      holdCall: ({ context }, { type, callId }: { type: string; callId?: number }) => {
        const wait = type === 'url.received' ? 'return' : 'login'
        if (callId) context.ports.notify({ type: 'call.waiting', callId, wait })
      },
      settleCalls: ({ context }) => {
        const { ports, error } = context
        announce(context, error)
        ports.notify({ type: 'wait.ended', wait: 'login', value: currentProfile(stored(context)), error })
        ports.notify({ type: 'wait.ended', wait: 'return', value: true })
      },
      answerAtOnce: ({ context }, { callId }: LoginRequest) => {
        const value = currentProfile(stored(context))
        announce(context)
        if (callId) context.ports.notify({ type: 'call.settled', callId, value })
      },
      releasePlays: tellParent(() => ({ type: 'signIn.ended' })),
      reportToPlays: tellParent(({ error }: Context) => ({ type: 'signIn.ended', error })),
      answerUrl: ({ context: { ports } }, { url, callId }: ReceivedUrl) =>
        ports.notify({ type: 'call.settled', callId, value: isLateReturn(ports, url) }),
      acceptDueReturn: ({ context }, { callId }: ReceivedUrl) => {
        if (context.isUnannounced) announce(context)
        context.ports.notify({ type: 'call.settled', callId, value: true })
        void context.ports.store.update(updateToken(required(context.token), { dueReturn: undefined }))
      },
    },
  }).createMachine({
    id: 'sign-in',
    context: ({ input }) => begin(input),
    invoke: { src: 'watchStore', input: portsOnly },
    on: {
      'authentication.requested': { actions: [withEvent('answerAtOnce'), 'releasePlays'] },
      'url.received': [
        { guard: withEvent('isDueReturn'), actions: withEvent('acceptDueReturn') },
        { actions: withEvent('answerUrl') },
      ],
      'play.withdrawn': { actions: [withEvent('withdrawWish'), withEvent('withdrawStoredPlay')] },
    },
    initial: 'restoring',
    states: {
      restoring: {
        always: [
          { guard: 'hasLoginToResume', target: 'loggingIn.running', actions: 'keepLoginToResume' },
          { guard: 'wasLoggingIn', target: 'loggingIn.returningToStep' },
          { guard: 'changedSinceBookmark', target: 'settled', actions: ['announceChange', 'startAfresh'] },
          { guard: 'hasNewDoubt', target: 'settled.doubting', actions: 'watchForLogout' },
          { target: 'settled' },
        ],
      },
      settled: {
        on: {
          'authentication.requested': {
            guard: withEvent('needsLogin'),
            target: 'loggingIn',
            actions: [withEvent('holdCall'), withEvent('keepWishes')],
          },
          'url.received': {
            guard: withEvent('isAwaitedReturn'),
            target: 'loggingIn.running',
            actions: [withEvent('holdCall'), withEvent('keepReturn')],
          },
          'provider.selected': { actions: withEvent('keepChoice') },
          'selection.cancelled': { actions: ['forgetChoice', 'closeLogins'] },
          'login.awaited': { actions: 'releasePlays' },
          'pass.played': '.verifying',
          'signIn.mayHaveChanged': {
            guard: 'signInChanged',
            target: '.checking',
            actions: ['announceChange', 'startAfresh'],
          },
        },
        initial: 'checking',
        states: {
          checking: {
            entry: ['takeSignIn', 'watchForLogout'],
            always: [
              { guard: 'isSignedOut', target: 'signedOut' },
              { guard: 'isExpiryInDoubt', target: 'unverified' },
              { target: 'signedIn' },
            ],
          },
          // A logout in another tab also ends a stream that has outlived its sign-in.
          signedOut: {
            on: { 'signIn.mayHaveChanged': { guard: 'reasonIsStale', target: 'checking', actions: 'clearError' } },
          },
          signedIn: {
            invoke: {
              src: 'alarm',
              input: ({ context: { ports, token } }) => ({ ports, at: required(token).expiresAt }),
            },
            on: { 'signIn.mayHaveChanged': { guard: 'isExpiryInDoubt', target: 'verifying' } },
          },
          // The cause to ask came while the machines were stopped. A call goes first.
          doubting: { tags: 'doubtful', after: { 0: 'verifying' } },
          // The stored expiry may be wrong.
          verifying: {
            invoke: {
              src: 'profileRefresh',
              input: portsOnly,
              onDone: { target: 'checking', actions: 'announceChange' },
            },
          },
          // Signed in, for want of an answer.
          unverified: {
            invoke: {
              src: 'alarm',
              input: ({ context }) => ({
                ports: context.ports,
                at: latestEnd(stored(context), required(context.token)),
              }),
            },
          },
        },
      },
      loggingIn: {
        entry: 'clearError',
        onDone: { target: 'settled', actions: ['settleCalls', 'reportToPlays', 'forgetLogin'] },
        initial: 'rereading',
        states: {
          // A logout that this read brings to light came before the login, and does not end it.
          rereading: {
            on: {
              'authentication.requested': {
                guard: withEvent('needsLogin'),
                actions: [withEvent('holdCall'), withEvent('keepWishes')],
              },
              'url.received': {
                guard: withEvent('isAwaitedReturn'),
                target: 'running',
                actions: [withEvent('holdCall'), withEvent('keepReturn')],
              },
              'provider.selected': { actions: withEvent('keepChoice') },
              'selection.cancelled': { target: 'ended', actions: ['closeLogins', 'noteCancel'] },
            },
            invoke: {
              src: 'loadStore',
              input: portsOnly,
              onDone: [{ guard: 'signedInMeanwhile', target: 'ended' }, { target: 'running' }],
            },
          },
          // Another tab may have ended the login while the machines were stopped.
          returningToStep: {
            always: [
              { guard: 'loggedOutMeanwhile', target: 'ended', actions: 'noteLogout' },
              { guard: 'signedInMeanwhile', target: 'ended' },
              { guard: 'isLoginClosed', target: 'ended', actions: 'noteClosed' },
              { target: 'running' },
            ],
          },
          running: {
            entry: 'watchForLogout',
            on: {
              'authentication.requested': {
                guard: withEvent('needsLogin'),
                actions: [withEvent('holdCall'), 'tellLogin'],
              },
              'url.received': { guard: withEvent('isAwaitedReturn'), actions: [withEvent('holdCall'), 'tellLogin'] },
              'provider.selected': { actions: 'tellLogin' },
              'selection.cancelled': { actions: 'tellLogin' },
              'play.withdrawn': { actions: [withEvent('withdrawStoredPlay'), 'tellLogin'] },
              'signIn.mayHaveChanged': [
                { guard: 'loggedOutMeanwhile', target: 'ended', actions: 'noteLogout' },
                { guard: 'signedInMeanwhile', target: 'ended' },
              ],
            },
            invoke: {
              id: 'authentication',
              src: 'authentication',
              input: ({ context }) => ({ ports: untilLogout(context.ports), ...context.next }),
              onSnapshot: { actions: { type: 'followLogin', params: ({ event }) => event.snapshot } },
              onDone: { target: 'ended', actions: withOutput('keepOutcome') },
            },
          },
          ended: { type: 'final' },
        },
      },
    },
  })
}
