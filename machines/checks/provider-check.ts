import { assign, setup } from 'xstate'
import { fetchProviders, step } from '../actors.ts'
import { fromContext, portsOnly, withError, type WithPorts } from '../chart-parts.ts'
import type { EntitlementError } from '../domain/errors.ts'
import { endUnlisted } from '../domain/token-changes.ts'
import { findProvider, ownTokens } from '../domain/validity.ts'

/** What the provider-check machine starts with. */
export interface ProviderCheckInput extends WithPorts {
  providerId?: string
}

/** `error` says why the list could not be had. */
export interface ProviderCheckResult {
  hasGone: boolean
  error?: EntitlementError
}

type Context = ProviderCheckInput & ProviderCheckResult

/** The service and the stored list disagree about a provider, so the list is fetched again, whatever its age. */
export function buildProviderCheck() {
  return setup({
    types: {} as { input: ProviderCheckInput; context: Context; output: ProviderCheckResult },
    actors: {
      fetchProviders,
      endSignIn: step(({ ports: { store }, providerId }: Context) => {
        const tokens = ownTokens(store.read()).filter((token) => token.providerId === providerId)
        return store.update(endUnlisted(store.read(), tokens))
      }),
    },
    guards: {
      isUnlisted: ({ context: { ports, providerId } }) => !!providerId && !findProvider(ports.store.read(), providerId),
    },
    actions: {
      noteGone: assign({ hasGone: true }),
      keepError: assign((_, error: EntitlementError) => ({ error })),
    },
  }).createMachine({
    id: 'provider-check',
    context: ({ input }) => ({ ...input, hasGone: false }),
    output: ({ context: { hasGone, error } }) => ({ hasGone, error }),
    initial: 'fetchingProviders',
    states: {
      fetchingProviders: {
        invoke: {
          src: 'fetchProviders',
          input: portsOnly,
          onDone: [{ guard: 'isUnlisted', target: 'endingSignIn' }, { target: 'listed' }],
          onError: { target: 'unknown', actions: withError('keepError') },
        },
      },
      endingSignIn: { invoke: { src: 'endSignIn', input: fromContext, onDone: 'gone' } },
      listed: { type: 'final' },
      gone: { type: 'final', entry: 'noteGone' },
      unknown: { type: 'final' },
    },
  })
}
