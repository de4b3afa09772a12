import { assign, setup } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, required, withError, withOutput } from '../chart-parts.ts'
import { EntitlementError, invalidArgument } from '../domain/errors.ts'
import type { ActivationService, ActivationSession } from '../domain/ports.ts'
import type { Provider } from '../domain/types.ts'
import { toProvider } from '../domain/validity.ts'

/** What the activation machine starts with. */
export interface ActivationInput {
  ports: { service: ActivationService; prepare(): Promise<void> }
}

/** What the activation machine reacts to. */
export type ActivationEvent =
  | { type: 'code.submitted'; code: string }
  | { type: 'provider.selected'; providerId: string }
  | { type: 'selection.cancelled' }

/** What the activation machine remembers. */
export interface ActivationContext extends ActivationInput, ActivationSession {
  code: string
  providers?: readonly Provider[]
  error?: EntitlementError
}

/** Phones add spaces, dashes of every length, invisible marks and full-width letters. */
const tidy = (typed: string): string =>
  typed
    .normalize('NFKC')
    .replace(/[\s\u00ad\u200b-\u2015\u2060\u2212-]/g, '')
    .toUpperCase()

/** The phone's side of a second-screen login: check the TV's code, pick a provider if the TV did not, go to the login. */
export function buildActivation() {
  return setup({
    types: {} as { input: ActivationInput; context: ActivationContext; events: ActivationEvent },
    actors: {
      prepare: step(({ ports }: ActivationContext) => ports.prepare()),
      findSession: step(({ ports, code }: ActivationContext, signal) => ports.service.findSession(code, signal)),
      fetchProviders: step(({ ports }: ActivationContext, signal) => ports.service.getProviders(signal)),
      resumeSession: step(({ ports, code, providerId }: ActivationContext, signal) =>
        ports.service.resumeSession(code, required(providerId), signal),
      ),
    },
    guards: {
      looksLikeCode: ({ event }) => 'code' in event && /^[A-Z\d]{1,32}$/.test(tidy(event.code)),
      hasLoginPage: (_, session: ActivationSession) => !!session.url,
      hasProvider: (_, session: ActivationSession) => !!session.providerId,
      isListed: ({ context, event }) =>
        required(context.providers).some(({ id }) => 'providerId' in event && id === event.providerId),
    },
    actions: {
      startOver: assign({ code: '', providerId: undefined, providers: undefined, url: undefined, error: undefined }),
      keepCode: assign({ code: ({ event }) => ('code' in event ? tidy(event.code) : '') }),
      keepSession: assign((_, session: ActivationSession) => session),
      keepProviders: assign((_, providers: Provider[]) => ({ providers: providers.map(toProvider) })),
      keepChoice: assign({ providerId: ({ event }) => ('providerId' in event ? event.providerId : undefined) }),
      keepError: assign((_, error: EntitlementError) => ({ error })),
      noteMalformedCode: assign({ error: () => invalidArgument('A code has letters and digits only. Type it again.') }),
      noteUnknownProvider: assign({
        error: () => new EntitlementError('unknown_provider', 'That provider is not listed. Use an id from the list.'),
      }),
    },
  }).createMachine({
    id: 'activation',
    context: ({ input }) => ({ ...input, code: '' }),
    on: {
      'code.submitted': [
        { guard: 'looksLikeCode', target: '.checking.preparing', actions: ['startOver', 'keepCode'] },
        { target: '.enteringCode', actions: ['startOver', 'noteMalformedCode'] },
      ],
      'selection.cancelled': { target: '.enteringCode', actions: 'startOver' },
    },
    initial: 'enteringCode',
    states: {
      enteringCode: {
        // The root would do the same. Here, it draws the usual way on.
        on: {
          'code.submitted': {
            guard: 'looksLikeCode',
            target: 'checking.preparing',
            actions: ['startOver', 'keepCode'],
          },
        },
      },
      checking: {
        initial: 'preparing',
        states: {
          preparing: {
            invoke: {
              src: 'prepare',
              input: fromContext,
              onDone: 'findingSession',
              onError: { target: '#activation.enteringCode', actions: withError('keepError') },
            },
          },
          findingSession: {
            invoke: {
              src: 'findSession',
              input: fromContext,
              onDone: [
                {
                  guard: withOutput('hasLoginPage'),
                  target: '#activation.navigating',
                  actions: withOutput('keepSession'),
                },
                {
                  guard: withOutput('hasProvider'),
                  target: 'resumingSession',
                  actions: withOutput('keepSession'),
                },
                { target: 'fetchingProviders' },
              ],
              onError: { target: '#activation.enteringCode', actions: withError('keepError') },
            },
          },
          fetchingProviders: {
            invoke: {
              src: 'fetchProviders',
              input: fromContext,
              onDone: { target: '#activation.choosingProvider', actions: withOutput('keepProviders') },
              onError: { target: '#activation.enteringCode', actions: withError('keepError') },
            },
          },
          resumingSession: {
            invoke: {
              src: 'resumeSession',
              input: fromContext,
              onDone: [
                {
                  guard: withOutput('hasLoginPage'),
                  target: '#activation.navigating',
                  actions: withOutput('keepSession'),
                },
                { target: '#activation.activated' },
              ],
              onError: { target: '#activation.enteringCode', actions: withError('keepError') },
            },
          },
        },
      },
      choosingProvider: {
        on: {
          'provider.selected': [
            { guard: 'isListed', target: 'checking.resumingSession', actions: 'keepChoice' },
            { target: 'enteringCode', actions: 'noteUnknownProvider' },
          ],
        },
      },
      navigating: {},
      activated: {},
    },
  })
}
