import { assign, fromPromise, setup } from 'xstate'
import { fetchProviders } from '../actors.ts'
import { portsOnly, withError, withOutput, type WithPorts } from '../chart-parts.ts'
import { EntitlementError, unknownProvider } from '../domain/errors.ts'
import type { StoreView } from '../domain/records.ts'
import type { Provider } from '../domain/types.ts'
import { cachedProviderId, findProvider, isProviderListStale, toProvider } from '../domain/validity.ts'
import type { PartnerResult } from './partner-sso.ts'

/** What the provider-choice machine starts with. */
export interface ProviderChoiceInput extends WithPorts {
  /** The app's choice. */
  providerId?: string
  skipPicker?: boolean
}

/** With `providers`, the viewer has to pick one. With nothing at all, the phone will. */
export interface ProviderChoiceResult extends PartnerResult {
  providers?: readonly Provider[]
  error?: EntitlementError
}

type Context = ProviderChoiceInput & ProviderChoiceResult

const stored = (context: Context): StoreView => context.ports.store.read()
const knownProviderId = (context: Context): string | undefined =>
  context.providerId ?? (context.skipPicker ? undefined : cachedProviderId(stored(context)))
const isUnlisted = (context: Context): boolean =>
  !!context.providerId && !findProvider(stored(context), context.providerId)
const canSkipPicker = (context: Context): boolean => !!(knownProviderId(context) ?? context.skipPicker)

/** Finds the provider of a login: the app's choice, Apple's, or the last one. Failing that, it lists them. */
export function buildProviderChoice() {
  return setup({
    types: {} as { input: ProviderChoiceInput; context: Context; output: ProviderChoiceResult },
    actors: {
      fetchProviders,
      // `appleSso` provides its machine here, which keeps that machine out of every other app's bundle.
      partnerSso: fromPromise<PartnerResult, WithPorts>(() => Promise.resolve({})),
    },
    guards: {
      canAskPartner: ({ context }) => !!context.ports.partner && !context.providerId && !context.skipPicker,
      partnerWentOn: (_, { profile, session }: PartnerResult) => !!(profile ?? session),
      needsFreshList: ({ context }) =>
        isProviderListStale(stored(context)) && (isUnlisted(context) || !canSkipPicker(context)),
      hasList: ({ context }) => stored(context).providersFetchedAt !== undefined,
      hasProviders: ({ context }) => stored(context).providers.length > 0,
      isUnlisted: ({ context }) => isUnlisted(context),
      canSkipPicker: ({ context }) => canSkipPicker(context),
    },
    actions: {
      keepPartnerResult: assign((_, result: PartnerResult) => result),
      takeKnownProvider: assign({ providerId: ({ context }) => knownProviderId(context) }),
      listProviders: assign({ providers: ({ context }) => stored(context).providers.map(toProvider) }),
      keepError: assign((_, error: EntitlementError) => ({ error })),
      noteUnknownProvider: assign({
        error: ({ context }) => unknownProvider(context.ports.requestorId, context.providerId),
      }),
      noteNoProviders: assign({
        error: ({ context }) =>
          new EntitlementError(
            'unknown_provider',
            `${context.ports.requestorId} has no providers. Turn one on in Adobe's dashboard.`,
          ),
      }),
    },
  }).createMachine({
    id: 'provider-choice',
    context: ({ input }) => input,
    output: ({ context: { providerId, providers, session, profile, error } }) => ({
      providerId,
      providers,
      session,
      profile,
      error,
    }),
    initial: 'starting',
    states: {
      starting: { always: [{ guard: 'canAskPartner', target: 'askingPartner' }, { target: 'checkingList' }] },
      askingPartner: {
        invoke: {
          src: 'partnerSso',
          input: portsOnly,
          onDone: [
            { guard: withOutput('partnerWentOn'), target: 'chosen', actions: withOutput('keepPartnerResult') },
            { target: 'checkingList', actions: withOutput('keepPartnerResult') },
          ],
        },
      },
      checkingList: {
        always: [{ guard: 'needsFreshList', target: 'refreshingList' }, { target: 'deciding' }],
      },
      refreshingList: {
        invoke: {
          src: 'fetchProviders',
          input: portsOnly,
          onDone: 'deciding',
          // An old list is better than no picker.
          onError: [
            { guard: 'hasList', target: 'deciding' },
            { target: 'failed', actions: withError('keepError') },
          ],
        },
      },
      deciding: {
        always: [
          { guard: 'isUnlisted', target: 'failed', actions: 'noteUnknownProvider' },
          { guard: 'canSkipPicker', target: 'chosen', actions: 'takeKnownProvider' },
          { guard: 'hasProviders', target: 'pickerNeeded', actions: 'listProviders' },
          { target: 'failed', actions: 'noteNoProviders' },
        ],
      },
      chosen: { type: 'final' },
      pickerNeeded: { type: 'final' },
      failed: { type: 'final' },
    },
  })
}
