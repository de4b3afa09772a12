import { assign, forwardTo, setup } from 'xstate'
import { step, watchStore } from '../actors.ts'
import { fromContext, portsOnly, required, withEvent, withOutput, type WithPorts } from '../chart-parts.ts'
import { buildProviderCheck, type ProviderCheckResult } from '../checks/provider-check.ts'
import type { LoginStep, LoginWishes } from '../domain/bookmark.ts'
import type { ReceivedUrl } from '../domain/calls.ts'
import { cancelLogin, failLogin, signIn } from '../domain/changes.ts'
import {
  codeExpired,
  isNotIntegrated,
  loginCancelled,
  loginIncomplete,
  type EntitlementError,
} from '../domain/errors.ts'
import { hasLiveCode, isOwnLogin, loginReturningTo, openLogins, updateLogin } from '../domain/logins.ts'
import type { Session } from '../domain/ports.ts'
import type { IssuedProfile, PendingLogin } from '../domain/records.ts'
import type { Provider } from '../domain/types.ts'
import { currentToken, toProvider } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'
import { buildSecondScreen } from '../second-screen/second-screen.ts'
import { buildConfirmation, type ConfirmationInput } from './confirmation.ts'
import { buildProviderChoice } from './provider-choice.ts'
import { buildSession } from './session.ts'

/** What the authentication machine starts with. */
export interface AuthenticationInput extends WithPorts, LoginWishes {
  /** A login to go on with, from before a restart. */
  login?: PendingLogin
  /** The viewer has just come back from that login. */
  hasReturned?: boolean
  /** The step that the login had come to. */
  step?: LoginStep
}

/** Someone wants the viewer signed in. With no `callId`, it is an authorization. */
export interface LoginRequest extends Omit<LoginWishes, 'providerId'> {
  callId?: number
  force?: boolean
}

/** What the authentication machine reacts to. */
export type AuthenticationEvent =
  | ({ type: 'authentication.requested' } & LoginRequest)
  | { type: 'provider.selected'; providerId: string }
  | { type: 'selection.cancelled' }
  | { type: 'play.withdrawn'; resource: string }
  | ReceivedUrl

/** What one step of a login hands to the next. */
export interface LoginProgress {
  providerId?: string
  /** For the picker. */
  providers?: readonly Provider[]
  session?: Session
  login?: PendingLogin
  profile?: IssuedProfile
  error?: EntitlementError
}

/** What the authentication machine remembers. */
export interface AuthenticationContext extends AuthenticationInput, LoginProgress {
  /** A failure that the login may get past: a poll's, or a provider's that may have left the list. */
  setback?: EntitlementError
  /** The plays that were given up, which a session that was on its way may still hold. */
  withdrawn: readonly string[]
}

type Context = AuthenticationContext
type Event = AuthenticationEvent | { type: 'signIn.mayHaveChanged' }

const codeIsLive = ({ ports, login }: Context): boolean => hasLiveCode(required(login), ports.clock.now())
const atStep = ({ context: { ports, login, step } }: { context: Context }): ConfirmationInput => ({
  ports,
  login: required(login),
  ...step,
})

const keepProgress = withOutput('keepProgress')
const join = withEvent('join')
const onReturn = { guard: withEvent('isRedirectUrl'), actions: withEvent('keepReturningLogin') }
const onProfile = { guard: withOutput('foundProfile'), target: 'savingProfile', actions: keepProgress } as const

/** One login: the provider, a session, the provider's page or a code, and the profile that comes of it. */
export function buildAuthentication() {
  return setup({
    types: {} as {
      input: AuthenticationInput
      context: Context
      events: Event
      output: { error?: EntitlementError }
    },
    actors: lazyActors({
      watchStore,
      providerChoice: buildProviderChoice,
      session: buildSession,
      confirmation: buildConfirmation,
      secondScreen: buildSecondScreen,
      providerCheck: buildProviderCheck,
      storeSignIn: step(({ ports: { store }, profile, login }: Context) =>
        store.commit(signIn(store.read(), required(profile), login)),
      ),
    }),
    guards: {
      hasReturned: ({ context }) => !!context.hasReturned || !!context.step?.checks,
      hasCode: ({ context }) => context.login?.flow === 'second-screen',
      hasLoginPage: ({ context }) => !!context.login,
      wasAtPicker: ({ context: { step } }) => !!step && !step.isAskingPartner,
      needsPicker: (_, progress: LoginProgress) => !!progress.providers,
      foundProfile: (_, progress: LoginProgress) => !!progress.profile,
      wentWell: (_, progress: LoginProgress) => !progress.error,
      gotCode: (_, progress: LoginProgress) => progress.login?.flow === 'second-screen',
      mayOpenAgain: ({ context }, progress: LoginProgress) => !progress.error && codeIsLive(context),
      isCodeDisowned: ({ context: { ports, login } }) => !isOwnLogin(ports.store.read(), required(login)),
      isCodeLive: ({ context }) => codeIsLive(context),
      wasClosedAtExpiry: ({ context }) =>
        !codeIsLive(context) &&
        !openLogins(context.ports.store.read()).some(({ code }) => code === context.login?.code),
      isRedirectUrl: ({ context }, { url }: ReceivedUrl) => !!loginReturningTo(context.ports, url, context.login),
      isSignedIn: ({ context }) => !!currentToken(context.ports.store.read()),
      isNotIntegrated: ({ context }) => isNotIntegrated(context.error),
      hasFailed: ({ context }) => !!context.error,
      providerHasGone: (_, result: ProviderCheckResult) => result.hasGone,
    },
    actions: {
      join: assign(({ context }, { skipPicker, resource = context.resource }: LoginWishes) => ({
        skipPicker: context.skipPicker || skipPicker,
        resource,
      })),
      withdrawPlay: assign(({ context }, { resource }: { resource: string }) => ({
        resource: context.resource === resource ? undefined : context.resource,
        withdrawn: [...context.withdrawn, resource],
      })),
      listProviders: assign({ providers: ({ context }) => context.ports.store.read().providers.map(toProvider) }),
      leaveStep: assign({ step: undefined }),
      keepChoice: assign((_, { providerId }: LoginWishes) => ({ providerId })),
      keepReturningLogin: assign(({ context }, { url }: ReceivedUrl) => {
        const login = required(loginReturningTo(context.ports, url, context.login))
        return { login, providerId: login.providerId }
      }),
      keepProgress: assign((_, progress: LoginProgress) => progress),
      keepSetback: assign((_, setback: EntitlementError | undefined) => ({ setback })),
      leaveLogin: assign({ login: undefined }),
      forgetSession: assign({ session: undefined }),
      forgetChoice: assign({ providerId: undefined }),
      noteExpiry: assign({ login: ({ context }) => ({ ...required(context.login), isCodeEnded: true }) }),
      noteCodeExpired: assign({ error: codeExpired }),
      noteIncomplete: assign({ error: loginIncomplete }),
      setErrorAside: assign(({ context }) => ({ setback: context.error, error: undefined })),
      failOnSetback: assign({ error: ({ context }) => context.setback }),
      noteCancel: assign({ error: loginCancelled }),

      showPicker: ({ context }) =>
        context.ports.notify({ type: 'picker.needed', providers: required(context.providers) }),
      navigate: ({ context }) =>
        context.ports.notify({ type: 'navigation.needed', url: required(context.login?.url), purpose: 'login' }),
      showCode: ({ context }) => context.ports.notify({ type: 'code.issued', login: required(context.login) }),
      // An app may wait for `handleExternalURL` before it draws anything.
      answerReturn: ({ context }) => context.ports.notify({ type: 'wait.ended', wait: 'return', value: true }),
      tellConfirmation: forwardTo('confirmation'),
      // For a play that joined or left after the session had been stored.
      storePlay: ({ context: { ports, login, resource, withdrawn } }) => {
        const hasChanged = resource ? login?.resource !== resource : withdrawn.some((gone) => gone === login?.resource)
        if (login && hasChanged) void ports.store.update(updateLogin(login, { resource }))
      },
      recordFailure: ({ context: { ports, login } }) => void ports.store.update(failLogin(ports.requestorId, login)),
      closeLogins: ({ context: { ports } }) => void ports.store.update(cancelLogin(ports.requestorId)),
    },
    delays: { codeLifetime: ({ context }) => required(context.login).expiresAt - context.ports.clock.now() },
  }).createMachine({
    id: 'authentication',
    context: ({ input }) => ({
      ...input,
      providerId: input.login ? input.login.providerId : input.providerId,
      withdrawn: [],
    }),
    output: ({ context }) => ({ error: context.error }),
    on: {
      'authentication.requested': { actions: join },
      'provider.selected': { target: '.choosingProvider', actions: withEvent('keepChoice') },
      'url.received': { ...onReturn, target: '.confirming' },
      'selection.cancelled': '.cancelled',
      'play.withdrawn': { actions: withEvent('withdrawPlay') },
    },
    always: [
      { guard: 'isNotIntegrated', target: '.checkingProvider', actions: 'setErrorAside' },
      { guard: 'hasFailed', target: '.failed' },
    ],
    initial: 'starting',
    states: {
      // A stored login goes on where it was.
      starting: {
        always: [
          { guard: 'hasReturned', target: 'confirming' },
          { guard: 'hasCode', target: 'awaitingSecondScreen' },
          { guard: 'hasLoginPage', target: 'navigating' },
          { guard: 'wasAtPicker', target: 'showingPicker', actions: 'listProviders' },
          { target: 'choosingProvider' },
        ],
      },
      // Is the provider known?
      choosingProvider: {
        entry: 'leaveLogin',
        invoke: {
          src: 'providerChoice',
          input: ({ context: { ports, providerId, skipPicker } }) => ({ ports, providerId, skipPicker }),
          onDone: [
            { guard: withOutput('needsPicker'), target: 'showingPicker', actions: keepProgress },
            onProfile,
            { guard: withOutput('wentWell'), target: 'creatingSession', actions: keepProgress },
            { actions: keepProgress },
          ],
        },
      },
      // The viewer picks a provider.
      showingPicker: {
        entry: 'showPicker',
        on: {
          // The root would do the same. Here, it draws the usual way on.
          'provider.selected': { target: 'choosingProvider', actions: withEvent('keepChoice') },
          'authentication.requested': { actions: [join, 'showPicker'] },
        },
      },
      // The service gives a login page or a code.
      creatingSession: {
        exit: 'forgetSession',
        invoke: {
          src: 'session',
          input: ({ context: { ports, providerId, session, resource, login } }) => ({
            ports,
            providerId,
            session,
            resource,
            isRepeat: !!login,
          }),
          onDone: [
            onProfile,
            { guard: withOutput('gotCode'), target: 'awaitingSecondScreen', actions: keepProgress },
            { guard: withOutput('wentWell'), target: 'navigating', actions: keepProgress },
            { actions: keepProgress },
          ],
        },
      },
      // The viewer logs in on the provider's page.
      navigating: {
        entry: ['storePlay', 'navigate'],
        invoke: { src: 'watchStore', input: portsOnly },
        on: {
          'url.received': { ...onReturn, target: 'confirming' },
          // The page may have been used meanwhile, or ended by another tab's.
          'authentication.requested': { target: 'creatingSession', actions: join },
          // The timer stands still while a device sleeps, and the foreground has asked already.
          'signIn.mayHaveChanged': { guard: 'wasClosedAtExpiry', actions: 'noteCodeExpired' },
        },
        after: { codeLifetime: { target: 'confirming', actions: 'noteExpiry' } },
      },
      // Back in the app. Did it work?
      confirming: {
        exit: 'leaveStep',
        on: { 'url.received': {}, 'authentication.requested': { actions: [join, 'tellConfirmation'] } },
        invoke: {
          id: 'confirmation',
          src: 'confirmation',
          input: atStep,
          onDone: [
            onProfile,
            { guard: withOutput('mayOpenAgain'), target: 'navigating' },
            { guard: withOutput('wentWell'), target: 'creatingSession', actions: 'leaveLogin' },
            { actions: keepProgress },
          ],
        },
      },
      // The viewer types the code on a phone.
      awaitingSecondScreen: {
        entry: ['storePlay', 'showCode'],
        exit: 'leaveStep',
        // The service would file the profile under a registration that this app no longer has.
        always: { guard: 'isCodeDisowned', target: 'creatingSession', actions: 'leaveLogin' },
        on: {
          'authentication.requested': [
            { guard: 'isCodeLive', actions: [join, 'storePlay', 'showCode'] },
            { target: 'creatingSession', actions: [join, 'leaveLogin'] },
          ],
        },
        invoke: {
          id: 'second-screen',
          src: 'secondScreen',
          input: atStep,
          onSnapshot: { actions: { type: 'keepSetback', params: ({ event }) => event.snapshot.context.setback } },
          onDone: [onProfile, { actions: keepProgress }],
        },
      },
      // Too late to cancel.
      savingProfile: {
        on: { 'provider.selected': {}, 'selection.cancelled': {}, 'url.received': {} },
        invoke: {
          src: 'storeSignIn',
          input: fromContext,
          onDone: [{ guard: 'isSignedIn', target: 'signedIn' }, { actions: 'noteIncomplete' }],
        },
      },
      // Has the provider left the list?
      checkingProvider: {
        invoke: {
          src: 'providerCheck',
          input: ({ context: { ports, providerId } }) => ({ ports, providerId }),
          onDone: [
            {
              guard: withOutput('providerHasGone'),
              target: 'choosingProvider',
              actions: ['forgetChoice', 'answerReturn'],
            },
            { target: 'failed', actions: 'failOnSetback' },
          ],
        },
      },
      signedIn: { type: 'final' },
      cancelled: { type: 'final', entry: ['closeLogins', 'noteCancel'] },
      failed: { type: 'final', entry: 'recordFailure' },
    },
  })
}
