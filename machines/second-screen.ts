import { assign, setup } from 'xstate'
import { fromContext, keepError, outputOf, step, type Outcome, type WithPorts } from './actors.ts'
import { codeExpired, endsPolling, toEntitlementError } from './domain/errors.ts'
import type { IssuedProfile, PendingLogin } from './domain/records.ts'
import { bestProfile } from './domain/validity.ts'

/** What the second-screen machine starts with. */
export interface SecondScreenInput extends WithPorts {
  login: PendingLogin
}

type Context = SecondScreenInput & Outcome<IssuedProfile>

/** Shows a code, and polls until the viewer has used it on another device or it has expired. */
export const secondScreenMachine = setup({
  types: {} as {
    input: SecondScreenInput
    context: Context
    events: { type: 'code.requested' }
    output: Outcome<IssuedProfile>
  },
  actors: {
    poll: step(({ ports, login }: Context, signal) => ports.service.getProfilesForCode(login.code, signal)),
  },
  guards: {
    hasProfile: ({ context }, profiles: IssuedProfile[]) => !!bestProfile(profiles, context.ports.clock.now()),
    isPastExpiry: ({ context: { ports, login } }) => ports.clock.now() >= login.expiresAt,
    isRefused: (_, error: unknown) => endsPolling(toEntitlementError(error)),
  },
  actions: {
    showCode: ({ context: { ports, login } }) => ports.notify({ type: 'code.issued', login }),
    keepProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
      value: bestProfile(profiles, context.ports.clock.now()),
    })),
    keepError: assign((_, error: unknown) => ({ error: toEntitlementError(error) })),
    noteExpiry: assign({ error: codeExpired }),
  },
  delays: {
    pollInterval: ({ context }) => context.ports.pollIntervalMs,
    codeLifetime: ({ context: { ports, login } }) => login.expiresAt - ports.clock.now(),
  },
}).createMachine({
  id: 'second-screen',
  context: ({ input }) => input,
  output: ({ context: { value, error } }) => ({ value, error }),
  initial: 'showingCode',
  states: {
    showingCode: {
      entry: 'showCode',
      on: { 'code.requested': { actions: 'showCode' } },
      after: { codeLifetime: 'expired' },
      initial: 'waiting',
      states: {
        waiting: { after: { pollInterval: 'polling' } },
        polling: {
          invoke: {
            src: 'poll',
            input: fromContext,
            onDone: [
              {
                guard: { type: 'hasProfile', params: outputOf },
                target: '#second-screen.activated',
                actions: { type: 'keepProfile', params: outputOf },
              },
              { target: 'waiting' },
            ],
            onError: [
              // Timers stop while a device sleeps, and clocks get set. Only a failed poll tells the two apart.
              { guard: 'isPastExpiry', target: '#second-screen.expired' },
              {
                guard: { type: 'isRefused', params: keepError.params },
                target: '#second-screen.refused',
                actions: keepError,
              },
              { target: 'waiting' },
            ],
          },
        },
      },
    },
    activated: { type: 'final' },
    expired: { type: 'final', entry: 'noteExpiry' },
    refused: { type: 'final' },
  },
})
