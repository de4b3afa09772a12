import { assign, setup } from 'xstate'
import { fetchProfiles, step } from '../actors.ts'
import { fromContext, portsOnly, required } from '../chart-parts.ts'
import { withError, withOutput, type WithPorts } from '../chart-parts.ts'
import { endsCode, unknownProvider, type EntitlementError } from '../domain/errors.ts'
import { closeLogins, hasLiveCode, openLogins, profileMadeBy, updateLogin } from '../domain/logins.ts'
import type { IssuedProfile, PendingLogin } from '../domain/records.ts'
import { bestProfile, findProvider } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'
import { buildProviderCheck, type ProviderCheckResult } from './provider-check.ts'

/** What the login-check machine starts with. */
export interface LoginCheckInput extends WithPorts {
  /** The login that matters most. By default it asks about all that are open. */
  login?: PendingLogin
  /** What a poll has found already. */
  profile?: IssuedProfile
}

/** Neither is set when the service has answered, and has no profile yet. */
export interface LoginCheckResult {
  profile?: IssuedProfile
  error?: EntitlementError
}

/** What the login-check machine remembers. */
export interface LoginCheckContext extends LoginCheckInput, LoginCheckResult {
  logins: readonly PendingLogin[]
  /** Those that had expired before the question was sent. */
  expired: readonly PendingLogin[]
}

type Context = LoginCheckContext

function begin({ ports, login, profile }: LoginCheckInput): Context {
  const stored = ports.store.read()
  const open = openLogins(stored)
  const logins = login ? [...open, login] : open
  const expired = logins.filter(({ expiresAt }) => stored.now >= expiresAt)
  return { ports, login: login ?? (open.length === 1 ? open[0] : undefined), profile, logins, expired }
}

/** Asks the service whether a login has yielded a profile: by its code while that lives, else among all profiles. */
export function buildLoginCheck() {
  return setup({
    types: {} as { input: LoginCheckInput; context: Context; output: LoginCheckResult },
    actors: lazyActors({
      fetchProfiles,
      providerCheck: buildProviderCheck,
      askByCode: step(({ ports, login }: Context, signal) =>
        ports.service.getProfilesForCode(required(login).code, signal),
      ),
      closeExpired: step(({ ports, expired }: Context) => ports.store.update(closeLogins(ports.requestorId, expired))),
    }),
    guards: {
      hasProfile: ({ context }) => !!context.profile,
      hasLiveCode: ({ context: { ports, login } }) => !!login && hasLiveCode(login, ports.clock.now()),
      hasCodeEnded: (_, error: EntitlementError) => endsCode(error),
      hasExpiredLogins: ({ context }) => !context.profile && context.expired.length > 0,
      isProviderUnlisted: ({ context: { ports, profile } }) =>
        !!profile && !findProvider(ports.store.read(), profile.providerId),
      isListedNow: (_, { hasGone, error }: ProviderCheckResult) => !hasGone && !error,
    },
    actions: {
      keepBestProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
        profile: bestProfile(profiles, context.ports.clock.now()),
      })),
      keepNewProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
        profile: profileMadeBy(context.ports.store.read(), context.logins, profiles),
      })),
      keepError: assign((_, error: EntitlementError) => ({ error })),
      keepFirstError: assign(({ context }, error: EntitlementError) => ({ error: context.error ?? error })),
      refuseProfile: assign(({ context: { ports, profile } }, { error }: ProviderCheckResult) => ({
        profile: undefined,
        error: error ?? unknownProvider(ports.requestorId, profile?.providerId),
      })),
      recordEndedCode: ({ context: { ports, login } }) =>
        void ports.store.update(updateLogin(required(login), { isCodeEnded: true })),
    },
  }).createMachine({
    id: 'login-check',
    context: ({ input }) => begin(input),
    output: ({ context: { profile, error } }) => (profile ? { profile } : { error }),
    initial: 'starting',
    states: {
      starting: {
        always: [
          { guard: 'hasProfile', target: 'answered' },
          { guard: 'hasLiveCode', target: 'askingByCode' },
          { target: 'askingForAllProfiles' },
        ],
      },
      askingByCode: {
        invoke: {
          src: 'askByCode',
          input: fromContext,
          onDone: { target: 'answered', actions: withOutput('keepBestProfile') },
          onError: [
            {
              guard: withError('hasCodeEnded'),
              target: 'askingForAllProfiles',
              actions: ['recordEndedCode', withError('keepError')],
            },
            { target: 'done', actions: withError('keepError') },
          ],
        },
      },
      // A profile outlasts its code.
      askingForAllProfiles: {
        invoke: {
          src: 'fetchProfiles',
          input: portsOnly,
          onDone: { target: 'answeredForAll', actions: withOutput('keepNewProfile') },
          onError: { target: 'done', actions: withError('keepFirstError') },
        },
      },
      answeredForAll: { always: [{ guard: 'hasExpiredLogins', target: 'closingExpired' }, { target: 'answered' }] },
      closingExpired: { invoke: { src: 'closeExpired', input: fromContext, onDone: 'done' } },
      answered: { always: [{ guard: 'isProviderUnlisted', target: 'checkingProvider' }, { target: 'done' }] },
      // The phone may have had a newer list.
      checkingProvider: {
        invoke: {
          src: 'providerCheck',
          input: ({ context: { ports, profile } }) => ({ ports, providerId: profile?.providerId }),
          onDone: [
            { guard: withOutput('isListedNow'), target: 'done' },
            { target: 'done', actions: withOutput('refuseProfile') },
          ],
        },
      },
      done: { type: 'final' },
    },
  })
}
