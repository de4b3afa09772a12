import { assign, setup } from 'xstate'
import { fromContext, keepError, outputOf, step, type Outcome, type WithPorts } from './actors.ts'
import { dropToken, renewToken } from './domain/changes.ts'
import { endsSignIn, toEntitlementError, type EntitlementError } from './domain/errors.ts'
import type { AuthenticationToken, IssuedProfile } from './domain/records.ts'
import type { Profile } from './domain/types.ts'
import { answer } from './domain/queries.ts'
import { currentToken } from './domain/validity.ts'

/** What the profile-refresh machine remembers. */
export interface ProfileRefreshContext extends WithPorts {
  token?: AuthenticationToken
  profile?: IssuedProfile
  error?: EntitlementError
}

/** Asks the service for the current profile again: its attributes change, and it may have been ended elsewhere. */
export const profileRefreshMachine = setup({
  types: {} as { input: WithPorts; context: ProfileRefreshContext; output: Outcome<Profile | null> },
  actors: {
    fetchProfile: step(({ ports, token }: ProfileRefreshContext, signal) =>
      ports.service.getProfiles(token!.providerId, signal),
    ),
    renewToken: step(({ ports, token, profile }: ProfileRefreshContext) =>
      ports.store.update(renewToken(token!, profile!)),
    ),
    dropToken: step(({ ports, token }: ProfileRefreshContext) => ports.store.update(dropToken(token!))),
  },
  guards: {
    isSignedIn: ({ context }) => !!context.token,
    hasProfile: (_, profiles: IssuedProfile[]) => profiles.length > 0,
    endsSignIn: (_, error: unknown) => endsSignIn(toEntitlementError(error)),
  },
  actions: {
    keepProfile: assign((_, [profile]: IssuedProfile[]) => ({ profile })),
    keepError: assign((_, error: unknown) => ({ error: toEntitlementError(error) })),
  },
}).createMachine({
  id: 'profile-refresh',
  context: ({ input: { ports } }) => ({ ports, token: currentToken(ports.store.read()) }),
  output: ({ context: { ports, error } }) =>
    error ? { error } : { value: answer(ports.store.read(), { of: 'profile' }) as Profile | null },
  initial: 'checkingSignIn',
  states: {
    checkingSignIn: {
      always: [{ guard: 'isSignedIn', target: 'fetching' }, { target: 'done' }],
    },
    fetching: {
      invoke: {
        src: 'fetchProfile',
        input: fromContext,
        onDone: [
          {
            guard: { type: 'hasProfile', params: outputOf },
            target: 'renewingToken',
            actions: { type: 'keepProfile', params: outputOf },
          },
          { target: 'droppingToken' },
        ],
        onError: [
          { guard: { type: 'endsSignIn', params: keepError.params }, target: 'droppingToken' },
          { target: 'failed', actions: keepError },
        ],
      },
    },
    renewingToken: { invoke: { src: 'renewToken', input: fromContext, onDone: 'done' } },
    droppingToken: { invoke: { src: 'dropToken', input: fromContext, onDone: 'done' } },
    done: { type: 'final' },
    failed: { type: 'final' },
  },
})
