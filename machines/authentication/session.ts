import { assign, setup } from 'xstate'
import { fetchProfiles, holdLock, step } from '../actors.ts'
import { fromContext, portsOnly, required } from '../chart-parts.ts'
import { withError, withOutput, type WithPorts } from '../chart-parts.ts'
import { buildLoginCheck, type LoginCheckResult } from '../checks/login-check.ts'
import { buildOwedLogouts } from '../checks/owed-logouts.ts'
import { beginLogin } from '../domain/changes.ts'
import { endsCode, endsPolling, isUnreachable, loginIncomplete, type EntitlementError } from '../domain/errors.ts'
import { loginToTakeOver, openLogins } from '../domain/logins.ts'
import type { Session } from '../domain/ports.ts'
import type { IssuedProfile, PendingLogin } from '../domain/records.ts'
import { bestProfile, owedLogouts } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'

/** What the session machine starts with. */
export interface SessionInput extends WithPorts {
  /** Absent when the phone is to choose. */
  providerId?: string
  /** One that Apple's single sign-on has made already. */
  session?: Session
  resource?: string
  /** The login is on screen already, and was asked for again. */
  isRepeat?: boolean
}

/** A stored login for the viewer to finish, or the profile if none is needed. */
export interface SessionResult {
  login?: PendingLogin
  profile?: IssuedProfile
  error?: EntitlementError
}

/** What the session machine remembers. */
export interface SessionContext extends SessionInput, SessionResult {
  redirectUrl?: string
}

type Context = SessionContext

function matchingLogin({ ports, providerId, redirectUrl }: Context): PendingLogin | undefined {
  const login = loginToTakeOver(ports, providerId)
  return login?.redirectUrl === redirectUrl ? login : undefined
}

function toLogin({ ports, providerId, resource }: Context, session: Session & { needsLogin: true }): PendingLogin {
  const { requestorId, device, registration, serviceNow } = ports.store.read()
  const { needsLogin, beganAt = serviceNow, ...opened } = session
  const stamps = { requestorId, device, issuedTo: registration }
  return { kind: 'login', providerId, flow: ports.flow, ...stamps, ...opened, beganAt, resource }
}

/** Gets a login its session. A new code ends the earlier one, so an open login that fits is taken over instead. */
export function buildSession() {
  return setup({
    types: {} as { input: SessionInput; context: Context; events: { type: 'lock.taken' }; output: SessionResult },
    actors: lazyActors({
      owedLogouts: buildOwedLogouts,
      loginCheck: buildLoginCheck,
      holdLock: holdLock('holdLoginTurn'),
      fetchProfiles,
      findRedirectUrl: step(({ ports }: WithPorts) => ports.service.redirectUrl()),
      checkSession: step(({ ports, login }: Context, signal) =>
        ports.service.checkSession(required(login).code, signal),
      ),
      createSession: step(({ ports, providerId }: Context, signal) => ports.service.createSession(providerId, signal)),
      storeLogin: step(({ ports: { store }, login }: Context) =>
        store.update(beginLogin(store.read(), required(login))),
      ),
    }),
    guards: {
      hasSession: ({ context }) => !!context.session,
      owesLogout: ({ context }) => !context.isRepeat && owedLogouts(context.ports.store.read()).length > 0,
      isBarred: (_, result: { error?: EntitlementError }) => !!result.error,
      hasOpenLogin: ({ context: { ports, providerId } }) =>
        openLogins(ports.store.read()).some((login) => login.providerId === providerId),
      // For a provider's own finished login, a new session gives the profile anyway.
      isWorthAsking: ({ context }, redirectUrl: string) =>
        !context.providerId || !!matchingLogin({ ...context, redirectUrl }),
      wasFinished: (_, result: LoginCheckResult) => !!result.profile,
      // The page would not load, and its code may have been used.
      isOffline: ({ context }, { error }: LoginCheckResult) => !context.isRepeat && isUnreachable(error),
      canTakeOver: ({ context }, { error }: LoginCheckResult) =>
        !!matchingLogin(context) && !(error && endsPolling(error)),
      hasCodeEnded: (_, error: EntitlementError) => endsCode(error),
      needsLogin: ({ context }) => !!context.session?.needsLogin,
    },
    actions: {
      keepRedirectUrl: assign((_, redirectUrl: string) => ({ redirectUrl })),
      keepSession: assign((_, session: Session) => ({ session })),
      keepResult: assign((_, { profile, error }: SessionResult) => ({ profile, error })),
      keepError: assign((_, error: EntitlementError) => ({ error })),
      takeOver: assign(({ context }) => {
        const login = required(matchingLogin(context))
        return { login: { ...login, isInBackground: undefined, resource: context.resource ?? login.resource } }
      }),
      leaveLogin: assign({ login: undefined }),
      openLogin: assign(({ context }) =>
        context.session?.needsLogin ? { login: toLogin(context, context.session) } : {},
      ),
      keepBestProfile: assign(({ context }, profiles: IssuedProfile[]) => {
        const profile = bestProfile(profiles, context.ports.clock.now())
        return profile ? { profile } : { error: loginIncomplete() }
      }),
    },
  }).createMachine({
    id: 'session',
    context: ({ input }) => input,
    output: ({ context: { login, profile, error } }) => ({ login, profile, error }),
    initial: 'starting',
    states: {
      starting: {
        always: [
          { guard: 'hasSession', target: 'locked.weighingSession' },
          { guard: 'owesLogout', target: 'sendingOwedLogouts' },
          { target: 'locked' },
        ],
      },
      sendingOwedLogouts: {
        invoke: {
          src: 'owedLogouts',
          input: ({ context: { ports, providerId } }) => ({ ports, login: { providerId } }),
          onDone: [
            { guard: withOutput('isBarred'), target: 'done', actions: withOutput('keepResult') },
            { target: 'locked' },
          ],
        },
      },
      // One tab at a time.
      locked: {
        invoke: { src: 'holdLock', input: portsOnly },
        onDone: 'done',
        initial: 'awaitingLock',
        states: {
          awaitingLock: {
            on: { 'lock.taken': [{ guard: 'hasOpenLogin', target: 'findingRedirectUrl' }, { target: 'creating' }] },
          },
          findingRedirectUrl: {
            invoke: {
              src: 'findRedirectUrl',
              input: portsOnly,
              onDone: [
                {
                  guard: withOutput('isWorthAsking'),
                  target: 'checkingOpenLogin',
                  actions: withOutput('keepRedirectUrl'),
                },
                { target: 'creating' },
              ],
              onError: { target: 'over', actions: withError('keepError') },
            },
          },
          checkingOpenLogin: {
            invoke: {
              src: 'loginCheck',
              input: ({ context }) => ({ ports: context.ports, login: matchingLogin(context) }),
              onDone: [
                { guard: withOutput('wasFinished'), target: 'over', actions: withOutput('keepResult') },
                { guard: withOutput('isOffline'), target: 'over', actions: withOutput('keepResult') },
                { guard: withOutput('canTakeOver'), target: 'checkingSession', actions: 'takeOver' },
                { target: 'creating' },
              ],
            },
          },
          // The viewer may have used it for a profile that has ended since.
          checkingSession: {
            invoke: {
              src: 'checkSession',
              input: fromContext,
              onDone: 'storing',
              onError: [
                { guard: withError('hasCodeEnded'), target: 'creating', actions: 'leaveLogin' },
                { target: 'storing' },
              ],
            },
          },
          creating: {
            invoke: {
              src: 'createSession',
              input: fromContext,
              onDone: { target: 'weighingSession', actions: withOutput('keepSession') },
              onError: { target: 'over', actions: withError('keepError') },
            },
          },
          weighingSession: {
            always: [
              { guard: 'needsLogin', target: 'storing', actions: 'openLogin' },
              { target: '#session.fetchingProfile' },
            ],
          },
          // A redirect may end this process.
          storing: {
            invoke: { src: 'storeLogin', input: fromContext, onDone: 'over' },
          },
          over: { type: 'final' },
        },
      },
      fetchingProfile: {
        invoke: {
          src: 'fetchProfiles',
          input: ({ context: { ports, session } }) => ({ ports, providerId: session?.providerId }),
          onDone: { target: 'done', actions: withOutput('keepBestProfile') },
          onError: { target: 'done', actions: withError('keepError') },
        },
      },
      done: { type: 'final' },
    },
  })
}
