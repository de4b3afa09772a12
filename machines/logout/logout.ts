import { assign, setup } from 'xstate'
import { step } from '../actors.ts'
import { portsOnly, required, withEvent, withOutput, type WithPorts } from '../chart-parts.ts'
import { buildOwedLogouts, type OwedLogoutsResult } from '../checks/owed-logouts.ts'
import type { LogoutPage } from '../domain/bookmark.ts'
import type { ReceivedUrl } from '../domain/calls.ts'
import { logOut } from '../domain/changes.ts'
import { PROVIDER_PAGE_TIMEOUT_MS } from '../domain/durations.ts'
import { isReturnTo } from '../domain/redirect.ts'
import { lazyActors } from '../first-use.ts'

/** What the logout machine starts with, and remembers. */
export interface LogoutContext extends WithPorts {
  /** Given at the start, it is all that is left of the logout. */
  page?: LogoutPage
}

/** Ends the sign-in: here first, so that it holds offline; then at the service; then on the provider's page. */
export function buildLogout() {
  return setup({
    types: {} as {
      input: LogoutContext
      context: LogoutContext
      events: ReceivedUrl | { type: 'app.shown' }
    },
    actors: lazyActors({
      clearStore: step(({ ports: { store } }: WithPorts) =>
        store.update(logOut(store.read())).then(() => store.clearAuthorizations()),
      ),
      owedLogouts: buildOwedLogouts,
    }),
    guards: {
      isOnPage: ({ context }) => !!context.page,
      canOpenProviderPage: ({ context }, { steps }: OwedLogoutsResult) =>
        context.ports.flow === 'redirect' && !!steps?.url,
      isRedirectUrl: ({ context }, { url }: ReceivedUrl) => isReturnTo(url, required(context.page).redirectUrl),
    },
    actions: {
      keepPage: assign(({ context }, { steps }: OwedLogoutsResult) => ({
        page: { ...required(steps), endsAt: context.ports.clock.now() + PROVIDER_PAGE_TIMEOUT_MS },
      })),
      navigate: ({ context: { ports, page } }) =>
        ports.notify({ type: 'navigation.needed', url: required(page?.url), purpose: 'logout' }),
      acceptUrl: ({ context }, { callId }: ReceivedUrl) =>
        context.ports.notify({ type: 'call.settled', callId, value: true }),
      refuseUrl: ({ context }, { callId }: ReceivedUrl) =>
        context.ports.notify({ type: 'call.settled', callId, value: false }),
    },
    delays: {
      providerPageTimeout: ({ context: { ports, page } }) =>
        Math.min(required(page).endsAt - ports.clock.now(), PROVIDER_PAGE_TIMEOUT_MS),
    },
  }).createMachine({
    id: 'logout',
    context: ({ input }) => input,
    on: { 'url.received': { actions: withEvent('refuseUrl') } },
    initial: 'starting',
    states: {
      starting: { always: [{ guard: 'isOnPage', target: 'onProviderPage' }, { target: 'clearingStore' }] },
      clearingStore: { invoke: { src: 'clearStore', input: portsOnly, onDone: 'tellingService' } },
      tellingService: {
        invoke: {
          src: 'owedLogouts',
          input: portsOnly,
          onDone: [
            {
              guard: withOutput('canOpenProviderPage'),
              target: 'onProviderPage',
              actions: [withOutput('keepPage'), 'navigate'],
            },
            { target: 'done' },
          ],
        },
      },
      onProviderPage: {
        on: {
          'url.received': { guard: withEvent('isRedirectUrl'), target: 'done', actions: withEvent('acceptUrl') },
          // The viewer pressed Back, or switched to the app.
          'app.shown': 'done',
        },
        after: { providerPageTimeout: 'done' },
      },
      done: { type: 'final' },
    },
  })
}
