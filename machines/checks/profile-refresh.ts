import { assign, setup } from 'xstate'
import { dropToken, fetchProfiles, step, withProvider } from '../actors.ts'
import { fromContext, required } from '../chart-parts.ts'
import { withError, withOutput, type Outcome, type WithPorts } from '../chart-parts.ts'
import { endsSignIn, isNotIntegrated, type EntitlementError } from '../domain/errors.ts'
import type { AuthenticationToken, IssuedProfile } from '../domain/records.ts'
import { renewToken, updateToken } from '../domain/token-changes.ts'
import type { Profile } from '../domain/types.ts'
import { currentProfile, currentToken } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'
import { buildProviderCheck, type ProviderCheckResult } from './provider-check.ts'

/** What the profile-refresh machine remembers. */
export interface ProfileRefreshContext extends WithPorts {
  token?: AuthenticationToken
  profile?: IssuedProfile
  error?: EntitlementError
}

type Context = ProfileRefreshContext

/** Asks the service for the current profile again: its attributes change, and it may have been ended elsewhere. */
export function buildProfileRefresh() {
  return setup({
    types: {} as { input: WithPorts; context: Context; output: Outcome<Profile | null> },
    actors: lazyActors({
      fetchProfile: fetchProfiles,
      renewToken: step(({ ports: { store }, token, profile }: Context) =>
        store.update(renewToken(store.read(), required(token), required(profile))),
      ),
      keepPass: step(({ ports, token }: Context) =>
        ports.store.update(updateToken(required(token), { firstPlay: 'read' })),
      ),
      dropToken,
      providerCheck: buildProviderCheck,
    }),
    guards: {
      isSignedIn: ({ context }) => !!context.token,
      hasProfile: (_, profiles: IssuedProfile[]) => profiles.length > 0,
      // The service calls a pass ended once its last title has begun, and the viewer is watching that title.
      isOnLastTitle: ({ context: { ports, token } }, error: EntitlementError) =>
        endsSignIn(error) && token?.firstPlay === 'unread' && ports.clock.now() < token.expiresAt,
      endsSignIn: (_, error: EntitlementError) => endsSignIn(error),
      isNotIntegrated: (_, error: EntitlementError) => isNotIntegrated(error),
      providerHasGone: (_, result: ProviderCheckResult) => result.hasGone,
    },
    actions: {
      keepProfile: assign((_, [profile]: IssuedProfile[]) => ({ profile })),
      keepError: assign((_, error: EntitlementError) => ({ error })),
      clearError: assign({ error: undefined }),
    },
  }).createMachine({
    id: 'profile-refresh',
    context: ({ input: { ports } }) => ({ ports, token: currentToken(ports.store.read()) }),
    output: ({ context: { ports, error } }) =>
      error ? { error } : { value: currentProfile(ports.store.read()) ?? null },
    initial: 'checkingSignIn',
    states: {
      checkingSignIn: { always: [{ guard: 'isSignedIn', target: 'fetching' }, { target: 'done' }] },
      fetching: {
        invoke: {
          src: 'fetchProfile',
          input: withProvider,
          onDone: [
            { guard: withOutput('hasProfile'), target: 'renewingToken', actions: withOutput('keepProfile') },
            { target: 'droppingToken' },
          ],
          onError: [
            { guard: withError('isOnLastTitle'), target: 'keepingPass' },
            { guard: withError('endsSignIn'), target: 'droppingToken' },
            { guard: withError('isNotIntegrated'), target: 'checkingProvider', actions: withError('keepError') },
            { target: 'failed', actions: withError('keepError') },
          ],
        },
      },
      renewingToken: { invoke: { src: 'renewToken', input: fromContext, onDone: 'done' } },
      keepingPass: { invoke: { src: 'keepPass', input: fromContext, onDone: 'done' } },
      droppingToken: {
        invoke: {
          src: 'dropToken',
          input: fromContext,
          onDone: 'done',
        },
      },
      checkingProvider: {
        invoke: {
          src: 'providerCheck',
          input: withProvider,
          onDone: [
            { guard: withOutput('providerHasGone'), target: 'done', actions: 'clearError' },
            { target: 'failed' },
          ],
        },
      },
      done: { type: 'final' },
      failed: { type: 'final' },
    },
  })
}
