import { and, assign, fromPromise, not, sendTo, setup } from 'xstate'
import { alarm, fetchProviders, fromContext, keepError, loadStore, outputOf, step } from './actors.ts'
import { tellParent, watchStore, type Outcome, type WithPorts } from './actors.ts'
import { beginLogin, cancelLogin, failLogin, signIn } from './domain/changes.ts'
import { abortedBy, codeExpired, endsPolling, EntitlementError } from './domain/errors.ts'
import { loginIncomplete, notAuthenticated, toEntitlementError } from './domain/errors.ts'
import type { Session } from './domain/ports.ts'
import type { AuthenticationToken, IssuedProfile, StoreView, PendingLogin } from './domain/records.ts'
import { isReturnTo } from './domain/redirect.ts'
import type { Provider } from './domain/types.ts'
import { bestProfile, cachedProviderId, currentToken, findProvider, isPass } from './domain/validity.ts'
import {
  isProviderListStale,
  logoutCount,
  owedLogouts,
  pendingLogin,
  toProfile,
  toProvider,
} from './domain/validity.ts'
import { logoutMachine } from './logout.ts'
import type { PartnerResult } from './partner-sso.ts'
import { secondScreenMachine } from './second-screen.ts'

const CONFIRMATION_CHECKS = 5
const CONFIRMATION_INTERVAL_MS = 3000

/** What the authentication machine reacts to. A request with no `callId` is an authorization's. */
export type AuthenticationEvent =
  | { type: 'authentication.requested'; callId?: number; force?: boolean; skipPicker?: boolean }
  | { type: 'provider.selected'; providerId: string }
  | { type: 'selection.cancelled' }
  | { type: 'url.received'; url: string; callId: number }
  | { type: 'signIn.mayHaveChanged' }

type Caller = { type: string; callId?: number; skipPicker?: boolean }

/** What the authentication machine remembers. */
export interface AuthenticationContext extends WithPorts {
  /** The sign-in that the app last heard of, and the count of logouts at that time. */
  token?: AuthenticationToken
  logouts: number
  /** The calls that the end of the login will settle. */
  callers: readonly Caller[]
  /** The provider that the app chose, or that the login has settled on. */
  providerId?: string
  providers?: readonly Provider[]
  session?: Session
  login?: PendingLogin
  checks: number
  /** The last setback of this login. It becomes the error if the login cannot get past it. */
  setback?: EntitlementError
  profile?: IssuedProfile
  error?: EntitlementError
}

type Context = AuthenticationContext

const stored = (context: Context): StoreView => context.ports.store.read()
const storedToken = (context: Context): AuthenticationToken | undefined => currentToken(stored(context))
const storedLogouts = (context: Context): number => logoutCount(stored(context).records)
const openLogin = (context: Context): PendingLogin | undefined =>
  context.login ?? pendingLogin(stored(context), context.ports.flow)
const leavesChoiceToPhone = (context: Context): boolean => context.callers.some((caller) => caller.skipPicker)

/** Tells the delegate once, however many calls were waiting. */
function settle(context: Context, callers: readonly Caller[], error?: EntitlementError): void {
  const token = storedToken(context)
  const profile = token && toProfile(token)
  context.ports.notify({ type: 'signIn.known', profile, error })
  for (const { type, callId } of callers) {
    const outcome = type === 'url.received' ? { value: true } : { value: profile, error }
    if (callId) context.ports.notify({ type: 'call.settled', callId, ...outcome })
  }
}

const FAILED = '#authentication.loggingIn.failed'
const SAVING = '#authentication.loggingIn.saving'
const foundProfile = {
  guard: { type: 'hasProfile', params: outputOf<IssuedProfile[]> },
  target: SAVING,
  actions: { type: 'keepBestProfile', params: outputOf<IssuedProfile[]> },
} as const

/** Whether the viewer is signed in, and the login: the picker, a session, the browser or a code, then the profile. */
export const authenticationMachine = setup({
  types: {} as { input: WithPorts; context: Context; events: AuthenticationEvent },
  actors: {
    watchStore,
    alarm,
    loadStore,
    fetchProviders,
    sendOwedLogouts: logoutMachine,
    secondScreen: secondScreenMachine,
    // `appleSso` provides its machine here, which keeps that machine out of every other app's bundle.
    partnerSso: fromPromise<PartnerResult, WithPorts>(() => Promise.resolve({})),
    createSession: step(({ ports, providerId }: Context, signal) => ports.service.createSession(providerId, signal)),
    storeLogin: step(({ ports, login, logouts }: Context) =>
      ports.store.update(beginLogin(ports.store.read(), login!, logouts)),
    ),
    fetchProfileForCode: step(({ ports, login }: Context, signal) =>
      ports.service.getProfilesForCode(login!.code, signal),
    ),
    fetchProfile: step(({ ports, session }: Context, signal) => ports.service.getProfiles(session!.providerId, signal)),
    storeSignIn: step(({ ports: { store }, profile, logouts }: Context) =>
      store.commit(signIn(store.read(), profile!, logouts)),
    ),
  },
  guards: {
    isSignedIn: ({ context }) => !!context.token,
    signInChanged: ({ context }) => JSON.stringify(context.token) !== JSON.stringify(storedToken(context)),
    needsLogin: ({ context, event }) => ('force' in event && !!event.force) || !storedToken(context),
    signedInMeanwhile: ({ context }) => {
      const [before, after] = [context.token, storedToken(context)]
      return !!after && (!before || (after.providerId !== before.providerId && after.issuedAt >= before.issuedAt))
    },
    isUnreachable: (_, { error }: Outcome<void>) => error?.action === 'retry' && !error.status,
    // The service would take the sign-in that it still holds for a new one, and ask for no password.
    owesProviderLogout: ({ context }) =>
      !!context.setback &&
      owedLogouts(stored(context)).some(({ providerId }) =>
        context.providerId ? providerId === context.providerId : leavesChoiceToPhone(context),
      ),
    loggedOutMeanwhile: ({ context }) => context.logouts !== storedLogouts(context),
    hasCodeToResume: ({ context }) => openLogin(context)?.flow === 'second-screen',
    isRedirectUrl: ({ context, event }) => {
      const login = openLogin(context)
      return login?.flow === 'redirect' && 'url' in event && isReturnTo(event.url, login.redirectUrl)
    },
    canAskPartner: ({ context }) =>
      !!context.ports.partner &&
      !context.providerId &&
      !owedLogouts(stored(context)).length &&
      !leavesChoiceToPhone(context),
    choseUnknownProvider: ({ context }) => !!context.providerId && !findProvider(stored(context), context.providerId),
    canSkipPicker: ({ context }) =>
      !!(context.providerId ?? cachedProviderId(stored(context))) || leavesChoiceToPhone(context),
    isProviderListStale: ({ context }) => isProviderListStale(stored(context)),
    hasProviderList: ({ context }) => stored(context).providersFetchedAt !== undefined,
    hasProviders: ({ context }) => context.providers!.length > 0,
    gotProfile: ({ context }) => !!context.profile,
    gotSession: ({ context }) => !!context.session,
    needsNoLogin: ({ context }) => !context.session!.needsLogin,
    usesSecondScreen: ({ context }) => context.ports.flow === 'second-screen',
    codeExpired: ({ context }) => context.ports.clock.now() >= context.login!.expiresAt,
    hasProfile: ({ context }, profiles: IssuedProfile[]) => !!bestProfile(profiles, context.ports.clock.now()),
    foundNoProfile: ({ context }) => context.setback?.code === 'authentication_incomplete',
    hasChecksLeft: ({ context }) => context.checks < CONFIRMATION_CHECKS,
    hasFailed: (_, outcome: Outcome<unknown>) => !!outcome.error,
    isRefused: (_, error: unknown) => endsPolling(toEntitlementError(error)),
    isProviderUnlisted: ({ context }) => !findProvider(stored(context), context.profile!.providerId),
  },
  actions: {
    takeSignIn: assign(({ context }) => ({ token: storedToken(context), logouts: storedLogouts(context) })),
    announceChange: ({ context }) => {
      const { token: before, ports } = context
      const after = storedToken(context)
      const hasLapsed = !after && context.logouts === storedLogouts(context)
      if (hasLapsed && isPass(before!)) ports.notify({ type: 'advisory', id: 'N111' })
      if (before?.providerId !== after?.providerId) settle(context, [], hasLapsed ? notAuthenticated() : undefined)
    },
    answerAtOnce: ({ context, event }) => settle(context, [event]),
    releaseAuthorizations: tellParent(() => ({ type: 'signIn.ended' })),
    declineUrl: ({ context, event }) =>
      context.ports.notify({ type: 'call.settled', callId: (event as Caller).callId!, value: false }),

    join: assign({ callers: ({ context, event }) => [...context.callers, event] }),
    clearError: assign({ error: undefined }),
    noteLogouts: assign({ logouts: ({ context }) => storedLogouts(context) }),
    rememberChoice: assign({ providerId: ({ event }) => ('providerId' in event ? event.providerId : undefined) }),
    forgetChoice: assign({ providerId: undefined }),
    forgetProvider: ({ context: { ports } }) => void ports.store.update(cancelLogin(ports.requestorId)),
    settleOnProvider: assign({
      providerId: ({ context }) =>
        context.providerId ?? (leavesChoiceToPhone(context) ? undefined : cachedProviderId(stored(context))),
    }),
    listProviders: assign({ providers: ({ context }) => stored(context).providers.map(toProvider) }),
    showPicker: ({ context }) => context.ports.notify({ type: 'picker.needed', providers: context.providers! }),
    keepPartnerResult: assign((_, result: PartnerResult) => result),
    keepSession: assign((_, session: Session) => ({ session })),
    openSession: assign(({ context: { ports, session, providerId } }) => {
      const { needsLogin, ...opened } = session as Session & { needsLogin: true }
      const { requestorId, device } = ports.store.read()
      return { login: { kind: 'login', requestorId, providerId, flow: ports.flow, device, ...opened } as const }
    }),
    resumeLogin: assign(({ context }) => {
      const login = openLogin(context)!
      return { login, providerId: login.providerId, checks: 0, setback: undefined }
    }),
    navigate: ({ context }) =>
      context.ports.notify({ type: 'navigation.needed', url: context.login!.url!, purpose: 'login' }),
    showCodeAgain: sendTo('second-screen', { type: 'code.requested' }),
    countCheck: assign({ checks: ({ context }) => context.checks + 1 }),
    keepBestProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
      profile: bestProfile(profiles, context.ports.clock.now()),
    })),
    keepOutcome: assign((_, { value, error }: Outcome<IssuedProfile | void>) => ({ profile: value!, error })),

    keepError: assign((_, error: unknown) => ({ error: toEntitlementError(error) })),
    noteCancel: assign({ error: () => new EntitlementError('provider_not_selected', 'The login was cancelled.') }),
    noteLogout: assign({ error: () => abortedBy('a logout') }),
    noteExpiry: assign({ error: codeExpired }),
    noteNoProviders: assign({
      error: ({ context }) =>
        new EntitlementError(
          'unknown_provider',
          `${context.ports.requestorId} has no providers. Turn one on in Adobe's dashboard.`,
        ),
    }),
    noteUnknownProvider: assign({
      error: ({ context: { ports, profile, providerId } }) =>
        new EntitlementError(
          'unknown_provider',
          `${ports.requestorId} has no provider ${JSON.stringify(profile?.providerId ?? providerId)}. Use an id from its provider list.`,
        ),
    }),
    noteIncomplete: assign({ error: loginIncomplete }),
    noteNoProfile: assign({ setback: loginIncomplete }),
    keepSetback: assign((_, error: unknown) => ({ setback: error ? toEntitlementError(error) : undefined })),
    failOnSetback: assign({ error: ({ context }) => context.setback }),
    // After an outage the login may well have worked, so its URL stays good.
    recordFailure: ({ context: { ports, login, error } }) =>
      void ports.store.update(failLogin(ports.requestorId, error!.action === 'retry' ? undefined : login?.code)),
    settleCallers: ({ context }) => settle(context, context.callers, context.error),
    reportToAuthorizations: tellParent(({ error }: Context) => ({ type: 'signIn.ended', error })),
    forgetLogin: assign({
      callers: [],
      providerId: undefined,
      providers: undefined,
      session: undefined,
      login: undefined,
      profile: undefined,
      setback: undefined,
    }),
  },
  delays: {
    confirmationInterval: CONFIRMATION_INTERVAL_MS,
    codeLifetime: ({ context }) => context.login!.expiresAt - context.ports.clock.now(),
  },
}).createMachine({
  id: 'authentication',
  context: ({ input: { ports } }) => ({ ports, callers: [], checks: 0, logouts: 0 }),
  invoke: { src: 'watchStore', input: fromContext },
  on: {
    'authentication.requested': { actions: ['answerAtOnce', 'releaseAuthorizations'] },
    'url.received': { actions: 'declineUrl' },
  },
  initial: 'restoring',
  states: {
    restoring: {
      entry: 'takeSignIn',
      always: [
        { guard: 'hasCodeToResume', target: 'loggingIn.awaitingSecondScreen', actions: 'resumeLogin' },
        { target: 'settled' },
      ],
    },

    settled: {
      on: {
        'authentication.requested': { guard: 'needsLogin', target: 'loggingIn', actions: 'join' },
        'url.received': { guard: 'isRedirectUrl', target: 'loggingIn.confirming', actions: 'join' },
        'provider.selected': { actions: 'rememberChoice' },
        'selection.cancelled': { actions: ['forgetChoice', 'forgetProvider'] },
        'signIn.mayHaveChanged': {
          guard: 'signInChanged',
          target: '.checking',
          actions: ['announceChange', 'clearError', 'forgetChoice'],
        },
      },
      initial: 'checking',
      states: {
        checking: {
          entry: 'takeSignIn',
          always: [{ guard: 'isSignedIn', target: 'signedIn' }, { target: 'signedOut' }],
        },
        signedOut: {},
        signedIn: {
          invoke: { src: 'alarm', input: ({ context: { ports, token } }) => ({ ports, at: token!.expiresAt }) },
        },
      },
    },

    loggingIn: {
      entry: ['clearError', 'noteLogouts'],
      on: {
        'authentication.requested': { guard: 'needsLogin', actions: 'join' },
        'provider.selected': { target: '.routing', actions: 'rememberChoice' },
        'url.received': { guard: 'isRedirectUrl', target: '.confirming', actions: 'join' },
        'selection.cancelled': { target: '.failed', actions: ['forgetProvider', 'noteCancel'] },
        'signIn.mayHaveChanged': [
          { guard: 'loggedOutMeanwhile', target: '.failed', actions: 'noteLogout' },
          { guard: 'signedInMeanwhile', target: '.succeeded' },
        ],
      },
      onDone: { target: 'settled', actions: ['settleCallers', 'reportToAuthorizations', 'forgetLogin'] },
      initial: 'preparing',
      states: {
        preparing: {
          on: { 'provider.selected': { actions: 'rememberChoice' } },
          initial: 'rereading',
          states: {
            rereading: {
              // A logout that this read brings to light came before the login, and does not end it.
              on: { 'signIn.mayHaveChanged': {} },
              invoke: {
                src: 'loadStore',
                input: fromContext,
                onDone: { target: 'sendingOwedLogouts', actions: 'noteLogouts' },
              },
            },
            sendingOwedLogouts: {
              invoke: {
                src: 'sendOwedLogouts',
                input: ({ context: { ports } }) => ({ ports, onlyOwed: true }),
                onDone: [
                  {
                    guard: { type: 'isUnreachable', params: outputOf },
                    target: FAILED,
                    actions: { type: 'keepOutcome', params: outputOf },
                  },
                  {
                    target: 'prepared',
                    actions: {
                      type: 'keepSetback',
                      params: (done: { event: { output: Outcome<void> } }) => done.event.output.error,
                    },
                  },
                ],
              },
            },
            prepared: { type: 'final' },
          },
          onDone: [
            { guard: 'signedInMeanwhile', target: 'succeeded' },
            { guard: 'canAskPartner', target: 'askingPartner' },
            { target: 'routing' },
          ],
        },
        askingPartner: {
          invoke: {
            src: 'partnerSso',
            input: ({ context: { ports } }) => ({ ports }),
            onDone: { target: 'weighingPartner', actions: { type: 'keepPartnerResult', params: outputOf } },
          },
        },
        weighingPartner: {
          always: [
            { guard: 'gotProfile', target: 'saving' },
            { guard: 'gotSession', target: 'weighingSession' },
            { target: 'routing' },
          ],
        },
        routing: {
          always: [
            { guard: and(['isProviderListStale', 'choseUnknownProvider']), target: 'refreshingProviders' },
            { guard: and(['isProviderListStale', not('canSkipPicker')]), target: 'refreshingProviders' },
            { target: 'weighingChoice' },
          ],
        },
        refreshingProviders: {
          invoke: {
            src: 'fetchProviders',
            input: fromContext,
            onDone: 'weighingChoice',
            // An old list is better than no picker.
            onError: [
              { guard: 'hasProviderList', target: 'weighingChoice' },
              { target: 'failed', actions: keepError },
            ],
          },
        },
        weighingChoice: {
          always: [
            { guard: 'choseUnknownProvider', target: 'failed', actions: 'noteUnknownProvider' },
            { guard: 'owesProviderLogout', target: 'failed', actions: 'failOnSetback' },
            { guard: 'canSkipPicker', target: 'creatingSession', actions: 'settleOnProvider' },
            { target: 'listingProviders' },
          ],
        },
        listingProviders: {
          entry: 'listProviders',
          always: [
            { guard: 'hasProviders', target: 'choosingProvider' },
            { target: 'failed', actions: 'noteNoProviders' },
          ],
        },
        choosingProvider: {
          entry: 'showPicker',
          on: { 'authentication.requested': { guard: 'needsLogin', actions: ['join', 'showPicker'] } },
        },
        creatingSession: {
          invoke: {
            src: 'createSession',
            input: fromContext,
            onDone: { target: 'weighingSession', actions: { type: 'keepSession', params: outputOf } },
            onError: { target: 'failed', actions: keepError },
          },
        },
        weighingSession: {
          always: [
            { guard: 'needsNoLogin', target: 'fetchingProfile' },
            { target: 'storingLogin', actions: 'openSession' },
          ],
        },
        fetchingProfile: {
          invoke: {
            src: 'fetchProfile',
            input: fromContext,
            onDone: [foundProfile, { target: 'failed', actions: 'noteIncomplete' }],
            onError: { target: 'failed', actions: keepError },
          },
        },
        // A full-page redirect ends this process, so the login is stored first.
        storingLogin: {
          invoke: {
            src: 'storeLogin',
            input: fromContext,
            onDone: [{ guard: 'usesSecondScreen', target: 'awaitingSecondScreen' }, { target: 'navigating' }],
          },
        },
        navigating: {
          entry: 'navigate',
          on: {
            'authentication.requested': [
              { guard: and(['needsLogin', 'codeExpired']), target: 'creatingSession', actions: 'join' },
              { guard: 'needsLogin', actions: ['join', 'navigate'] },
            ],
          },
          after: { codeLifetime: { target: 'failed', actions: 'noteExpiry' } },
        },
        // The redirect proves nothing: only the service knows whether the login worked.
        confirming: {
          entry: 'resumeLogin',
          on: {
            'url.received': { guard: 'isRedirectUrl', actions: 'join' },
            // Back on the provider's page may load the app afresh, at the redirect URL and with no profile to find.
            'authentication.requested': [
              {
                guard: and(['needsLogin', 'foundNoProfile', 'codeExpired']),
                target: 'creatingSession',
                actions: 'join',
              },
              { guard: and(['needsLogin', 'foundNoProfile']), target: 'navigating', actions: 'join' },
            ],
          },
          onDone: { target: 'failed', actions: 'failOnSetback' },
          initial: 'asking',
          states: {
            asking: {
              entry: 'countCheck',
              invoke: {
                src: 'fetchProfileForCode',
                input: fromContext,
                onDone: [foundProfile, { target: 'counting', actions: 'noteNoProfile' }],
                onError: [
                  { guard: { type: 'isRefused', params: keepError.params }, target: FAILED, actions: keepError },
                  { target: 'counting', actions: { type: 'keepSetback', params: keepError.params } },
                ],
              },
            },
            counting: { always: [{ guard: 'hasChecksLeft', target: 'waiting' }, { target: 'givingUp' }] },
            waiting: { after: { confirmationInterval: 'asking' } },
            givingUp: { type: 'final' },
          },
        },
        awaitingSecondScreen: {
          on: {
            'authentication.requested': [
              { guard: and(['needsLogin', 'codeExpired']), target: 'creatingSession', actions: 'join' },
              { guard: 'needsLogin', actions: ['join', 'showCodeAgain'] },
            ],
          },
          invoke: {
            id: 'second-screen',
            src: 'secondScreen',
            input: ({ context: { ports, login } }) => ({ ports, login: login! }),
            onDone: [
              {
                guard: { type: 'hasFailed', params: outputOf },
                target: 'failed',
                actions: { type: 'keepOutcome', params: outputOf },
              },
              { target: 'saving', actions: { type: 'keepOutcome', params: outputOf } },
            ],
          },
        },
        saving: {
          on: { 'url.received': { guard: 'isRedirectUrl', actions: 'join' } },
          initial: 'checkingProvider',
          states: {
            checkingProvider: {
              always: [{ guard: 'isProviderUnlisted', target: 'updatingProviders' }, { target: 'storingSignIn' }],
            },
            // The phone chose from a newer list than the one stored here.
            updatingProviders: {
              invoke: {
                src: 'fetchProviders',
                input: fromContext,
                onDone: [
                  { guard: 'isProviderUnlisted', target: FAILED, actions: 'noteUnknownProvider' },
                  { target: 'storingSignIn' },
                ],
                onError: { target: FAILED, actions: keepError },
              },
            },
            storingSignIn: {
              // The write cannot be called back, so it is too late to cancel or to choose again.
              on: { 'provider.selected': {}, 'selection.cancelled': {}, 'signIn.mayHaveChanged': {} },
              invoke: {
                src: 'storeSignIn',
                input: fromContext,
                onDone: [
                  { guard: 'loggedOutMeanwhile', target: FAILED, actions: 'noteLogout' },
                  { guard: 'needsLogin', target: FAILED, actions: 'noteIncomplete' },
                  { target: '#authentication.loggingIn.succeeded' },
                ],
              },
            },
          },
        },
        succeeded: { type: 'final' },
        failed: { type: 'final', entry: 'recordFailure' },
      },
    },
  },
})
