import { assign, setup } from 'xstate'
import { step } from '../actors.ts'
import { portsOnly, required, withOutput, type WithPorts } from '../chart-parts.ts'
import { buildOwedLogouts, type OwedLogoutsResult } from '../checks/owed-logouts.ts'
import type { ReceivedUrl } from '../domain/calls.ts'
import { logOut } from '../domain/changes.ts'
import { PROVIDER_PAGE_TIMEOUT_MS } from '../domain/durations.ts'
import type { LogoutSteps } from '../domain/ports.ts'
import { isReturnTo } from '../domain/redirect.ts'
import { lazyActors } from '../first-use.ts'

/** What the logout machine remembers. */
export interface LogoutContext extends WithPorts {
  steps?: LogoutSteps
}

/** Ends the sign-in: here first, so that it holds offline; then at the service; then on the provider's page. */
export function buildLogout() {
  return setup({
    types: {} as {
      input: WithPorts
      context: LogoutContext
      events: ReceivedUrl
    },
    actors: lazyActors({
      clearStore: step(({ ports: { store } }: WithPorts) =>
        store.update(logOut(store.read())).then(() => store.clearAuthorizations()),
      ),
      owedLogouts: buildOwedLogouts,
    }),
    guards: {
      canOpenProviderPage: ({ context }, { steps }: OwedLogoutsResult) =>
        context.ports.flow === 'redirect' && !!steps?.url,
      isRedirectUrl: ({ context, event }) => isReturnTo(event.url, required(context.steps).redirectUrl),
    },
    actions: {
      keepSteps: assign((_, { steps }: OwedLogoutsResult) => ({ steps })),
      navigate: ({ context: { ports, steps } }) =>
        ports.notify({ type: 'navigation.needed', url: required(steps?.url), purpose: 'logout' }),
      answerUrl: ({ context, event }, isOurs: boolean) =>
        context.ports.notify({ type: 'call.settled', callId: event.callId, value: isOurs }),
    },
    delays: { providerPageTimeout: PROVIDER_PAGE_TIMEOUT_MS },
  }).createMachine({
    id: 'logout',
    context: ({ input }) => input,
    on: { 'url.received': { actions: { type: 'answerUrl', params: false } } },
    initial: 'clearingStore',
    states: {
      clearingStore: { invoke: { src: 'clearStore', input: portsOnly, onDone: 'tellingService' } },
      tellingService: {
        invoke: {
          src: 'owedLogouts',
          input: portsOnly,
          onDone: [
            { guard: withOutput('canOpenProviderPage'), target: 'onProviderPage', actions: withOutput('keepSteps') },
            { target: 'done' },
          ],
        },
      },
      onProviderPage: {
        entry: 'navigate',
        on: {
          'url.received': { guard: 'isRedirectUrl', target: 'done', actions: { type: 'answerUrl', params: true } },
        },
        after: { providerPageTimeout: 'done' },
      },
      done: { type: 'final' },
    },
  })
}
