import { assertEvent, assign, forwardTo, setup } from 'xstate'
import { alarm, loadStore, watchStore } from './actors.ts'
import { buildAuthentication, type AuthenticationContext } from './authentication.ts'
import type { AuthenticationEvent, AuthenticationInput } from './authentication.ts'
import { builtOnFirstUse, lazyActors, portsOnly, required, tellParent, withOutput } from './chart-parts.ts'
import type { WithPorts } from './chart-parts.ts'
import { cancelLogin } from './domain/changes.ts'
import { abortedBy, loginCancelled, notAuthenticated, type EntitlementError } from './domain/errors.ts'
import { isLateReturn, loginReturningTo, loginToResume } from './domain/logins.ts'
import { untilLogout, watchForLogout } from './domain/logout-fence.ts'
import type { PendingLogin, StoreView } from './domain/records.ts'
import { isReturnTo } from './domain/redirect.ts'
import { isSameData } from './domain/same-data.ts'
import { updateToken } from './domain/token-changes.ts'
import { currentProfile, currentToken, isExpiryInDoubt, isNewSignIn, isPass, latestEnd } from './domain/validity.ts'
import { buildProfileRefresh } from './profile-refresh.ts'
import { describeLogin, type MachineState, type ShownSignIn } from './snapshot.ts'

/** What the sign-in machine reacts to. */
export type SignInEvent =
  AuthenticationEvent | { type: 'signIn.mayHaveChanged' } | { type: 'login.awaited' } | { type: 'pass.played' }

/** What the sign-in machine remembers. */
export interface SignInContext extends ShownSignIn {
  /** The sign-in was restored at the launch, which tells the delegate nothing of it. */
  isUnannounced: boolean
  /** Since that sign-in was seen, or since the login began. */
  hasLoggedOut(): boolean
  /** What the next login starts with. */
  next: Omit<AuthenticationInput, 'ports'>
  /** The session that the running login shows. */
  login?: PendingLogin
}

type Context = SignInContext

const stored = (context: Context): StoreView => context.ports.store.read()
const urlOf = (event: SignInEvent): string => (event.type === 'url.received' ? event.url : '')
const hasChanged = (context: Context): boolean => !isSameData(context.token, currentToken(stored(context)))
const announce = (context: Context, error?: EntitlementError): void =>
  context.ports.notify({ type: 'signIn.known', profile: currentProfile(stored(context)), error })

/** Whether the viewer is signed in. It follows the store, the clock and other tabs, and runs each login. */
export const buildSignIn = builtOnFirstUse(function () {
  return setup({
    types: {} as { input: WithPorts; context: Context; events: SignInEvent },
    actors: lazyActors({
      watchStore,
      alarm,
      loadStore,
      authentication: buildAuthentication,
      profileRefresh: buildProfileRefresh,
    }),
    guards: {
      hasLoginToResume: ({ context }) => !!loginToResume(context.ports),
      isSignedOut: ({ context }) => !context.token,
      signInChanged: ({ context }) => hasChanged(context),
      isExpiryInDoubt: ({ context }) => !hasChanged(context) && isExpiryInDoubt(stored(context)),
      needsLogin: ({ context, event }) => ('force' in event && !!event.force) || !currentToken(stored(context)),
      isAwaitedReturn: ({ context, event }) => !!loginReturningTo(context.ports, urlOf(event), context.login),
      isDueReturn: ({ context: { token }, event }) => !!token?.dueReturn && isReturnTo(urlOf(event), token.dueReturn),
      loggedOutMeanwhile: ({ context }) => context.hasLoggedOut(),
      signedInMeanwhile: ({ context }) => isNewSignIn(context.token, currentToken(stored(context))) && !isExpiryInDoubt(stored(context)),
    },
    actions: {
      takeSignIn: assign({ token: ({ context }) => currentToken(stored(context)) }),
      watchForLogout: assign({ hasLoggedOut: ({ context }) => watchForLogout(context.ports.store) }),
      announceChange: ({ context }) => {
        const [before, after] = [context.token, currentToken(stored(context))]
        const hasLapsed = !after && !context.hasLoggedOut()
        if (hasLapsed && isPass(required(before))) context.ports.notify({ type: 'advisory', id: 'N111' })
        if (before?.providerId !== after?.providerId) announce(context, hasLapsed ? notAuthenticated() : undefined)
      },
      startAfresh: assign({ next: {}, error: undefined, isUnannounced: false }),

      keepWishes: assign(({ context: { next }, event }) => {
        assertEvent(event, 'authentication.requested')
        const { skipPicker = next.skipPicker, resource = next.resource } = event
        return { next: { ...next, skipPicker, resource } }
      }),
      keepChoice: assign(({ context, event }) => {
        assertEvent(event, 'provider.selected')
        return { next: { ...context.next, providerId: event.providerId } }
      }),
      keepReturn: assign(({ context: { ports, next }, event }) => ({
        next: { ...next, login: loginReturningTo(ports, urlOf(event)), hasReturned: true },
      })),
      keepLoginToResume: assign({ next: ({ context }) => ({ login: loginToResume(context.ports) }) }),
      forgetChoice: assign({ next: {} }),
      closeLogins: ({ context: { ports } }) => void ports.store.update(cancelLogin(ports.requestorId)),
      tellLogin: forwardTo('authentication'),
      followLogin: assign((_, login: MachineState<AuthenticationContext>) => ({
        screen: describeLogin(login),
        login: login.context.login,
      })),
      keepOutcome: assign((_, { error }: { error?: EntitlementError }) => ({ error })),
      noteCancel: assign({ error: loginCancelled }),
      noteLogout: assign({ error: () => abortedBy('a logout') }),
      clearError: assign({ error: undefined }),
      forgetLogin: assign({ next: {}, screen: undefined, login: undefined, isUnannounced: false }),

      holdCall: ({ context, event }) => {
        const wait = event.type === 'url.received' ? 'return' : 'login'
        if ('callId' in event && event.callId)
          context.ports.notify({ type: 'call.waiting', callId: event.callId, wait })
      },
      settleCalls: ({ context }) => {
        const { ports, error } = context
        announce(context, error)
        ports.notify({ type: 'wait.ended', wait: 'login', value: currentProfile(stored(context)), error })
        ports.notify({ type: 'wait.ended', wait: 'return', value: true })
      },
      answerAtOnce: ({ context, event }) => {
        assertEvent(event, 'authentication.requested')
        const value = currentProfile(stored(context))
        announce(context)
        if (event.callId) context.ports.notify({ type: 'call.settled', callId: event.callId, value })
      },
      releasePlays: tellParent(() => ({ type: 'signIn.ended' })),
      reportToPlays: tellParent(({ error }: Context) => ({ type: 'signIn.ended', error })),
      answerUrl: ({ context: { ports }, event }) => {
        assertEvent(event, 'url.received')
        ports.notify({ type: 'call.settled', callId: event.callId, value: isLateReturn(ports, event.url) })
      },
      acceptDueReturn: ({ context, event }) => {
        assertEvent(event, 'url.received')
        if (context.isUnannounced) announce(context)
        context.ports.notify({ type: 'call.settled', callId: event.callId, value: true })
        void context.ports.store.update(updateToken(required(context.token), { dueReturn: undefined }))
      },
    },
  }).createMachine({
    id: 'sign-in',
    context: ({ input: { ports } }) => ({
      ports,
      token: currentToken(ports.store.read()),
      isUnannounced: true,
      hasLoggedOut: watchForLogout(ports.store),
      next: {},
    }),
    invoke: { src: 'watchStore', input: portsOnly },
    on: {
      'authentication.requested': { actions: ['answerAtOnce', 'releasePlays'] },
      'url.received': [{ guard: 'isDueReturn', actions: 'acceptDueReturn' }, { actions: 'answerUrl' }],
    },
    initial: 'restoring',
    states: {
      restoring: {
        always: [
          { guard: 'hasLoginToResume', target: 'loggingIn.running', actions: 'keepLoginToResume' },
          { target: 'settled' },
        ],
      },
      settled: {
        on: {
          'authentication.requested': { guard: 'needsLogin', target: 'loggingIn', actions: ['holdCall', 'keepWishes'] },
          'url.received': {
            guard: 'isAwaitedReturn',
            target: 'loggingIn.running',
            actions: ['holdCall', 'keepReturn'],
          },
          'provider.selected': { actions: 'keepChoice' },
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
          signedOut: {},
          signedIn: {
            invoke: {
              src: 'alarm',
              input: ({ context: { ports, token } }) => ({ ports, at: required(token).expiresAt }),
            },
            on: { 'signIn.mayHaveChanged': { guard: 'isExpiryInDoubt', target: 'verifying' } },
          },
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
              'authentication.requested': { guard: 'needsLogin', actions: ['holdCall', 'keepWishes'] },
              'url.received': { guard: 'isAwaitedReturn', target: 'running', actions: ['holdCall', 'keepReturn'] },
              'provider.selected': { actions: 'keepChoice' },
              'selection.cancelled': { target: 'ended', actions: ['closeLogins', 'noteCancel'] },
            },
            invoke: {
              src: 'loadStore',
              input: portsOnly,
              onDone: [{ guard: 'signedInMeanwhile', target: 'ended' }, { target: 'running' }],
            },
          },
          running: {
            entry: 'watchForLogout',
            on: {
              'authentication.requested': { guard: 'needsLogin', actions: ['holdCall', 'tellLogin'] },
              'url.received': { guard: 'isAwaitedReturn', actions: ['holdCall', 'tellLogin'] },
              'provider.selected': { actions: 'tellLogin' },
              'selection.cancelled': { actions: 'tellLogin' },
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
})
