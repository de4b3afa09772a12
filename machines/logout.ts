import { assign, fromCallback, setup, type EventObject } from 'xstate'
import { fromContext, keepError, outputOf, step, type Outcome, type WithPorts } from './actors.ts'
import { logOut, remove } from './domain/changes.ts'
import { isRefusal, toEntitlementError, type EntitlementError } from './domain/errors.ts'
import type { LogoutSteps } from './domain/ports.ts'
import type { OwedLogout } from './domain/records.ts'
import { isReturnTo } from './domain/redirect.ts'
import { owedLogouts } from './domain/validity.ts'

const PROVIDER_PAGE_TIMEOUT_MS = 30_000

/** What the logout machine starts with. */
export interface LogoutInput extends WithPorts {
  /** Only tell the service of earlier logouts, as a login must before it starts. */
  onlyOwed?: boolean
}

/** What the logout machine remembers. */
export interface LogoutContext extends LogoutInput {
  owed?: OwedLogout
  steps?: LogoutSteps
  error?: EntitlementError
}

const nextOwed = ({ ports }: LogoutContext): OwedLogout | undefined => owedLogouts(ports.store.read())[0]

/**
 * Ends the sign-in: here first, so that it holds offline; then at the service; then on the provider's page.
 * Its output has an error when the service is still to be told.
 */
export const logoutMachine = setup({
  types: {} as {
    input: LogoutInput
    context: LogoutContext
    events: { type: 'url.received'; url: string; callId: number } | { type: 'turn.taken' }
    output: Outcome<void>
  },
  actors: {
    wipeSignIns: step(({ ports: { store } }: LogoutContext) => store.update(logOut(store.read()))),
    wipeAuthorizations: step(({ ports }: LogoutContext) => ports.store.clearAuthorizations()),
    holdTurn: fromCallback<EventObject, WithPorts>(({ input, sendBack }) =>
      input.ports.store.holdLogoutTurn(() => sendBack({ type: 'turn.taken' })),
    ),
    tellService: step(({ ports, owed }: LogoutContext, signal) =>
      ports.service.logout(owed!.providerId, owed!.withIdentity, signal),
    ),
    strikeOwed: step(({ ports, owed }: LogoutContext) => ports.store.update(remove(owed!))),
  },
  guards: {
    sendsOnlyOwed: ({ context }) => !!context.onlyOwed,
    owesLogout: ({ context }) => !context.error && !!nextOwed(context),
    isFutile: ({ context: { ports, owed } }, error: unknown) =>
      isRefusal(toEntitlementError(error)) || ports.clock.now() >= owed!.expiresAt,
    canOpenProviderPage: ({ context: { ports, onlyOwed, steps } }) =>
      !onlyOwed && ports.flow === 'redirect' && !!steps?.url,
    isRedirectUrl: ({ context, event }) => 'url' in event && isReturnTo(event.url, context.steps!.redirectUrl),
  },
  actions: {
    takeOwed: assign({ owed: ({ context }) => nextOwed(context) }),
    keepSteps: assign(({ context }, steps: LogoutSteps) => (context.steps?.url ? {} : { steps })),
    keepError: assign((_, error: unknown) => ({ error: toEntitlementError(error) })),
    pointToPartnerSettings: ({ context }, steps: LogoutSteps) => {
      if (steps.inPartnerSettings) context.ports.notify({ type: 'advisory', id: 'VSA203' })
    },
    navigate: ({ context: { ports, steps } }) =>
      ports.notify({ type: 'navigation.needed', url: steps!.url!, purpose: 'logout' }),
    answerUrl: ({ context, event }, value: boolean) =>
      context.ports.notify({ type: 'call.settled', callId: (event as { callId: number }).callId, value }),
  },
  delays: { providerPageTimeout: PROVIDER_PAGE_TIMEOUT_MS },
}).createMachine({
  id: 'logout',
  context: ({ input }) => input,
  output: ({ context }) => ({ error: context.error }),
  initial: 'starting',
  on: { 'url.received': { actions: { type: 'answerUrl', params: false } } },
  states: {
    starting: {
      always: [{ guard: 'sendsOnlyOwed', target: 'findingWhatIsOwed' }, { target: 'wipingSignIns' }],
    },
    wipingSignIns: {
      invoke: { src: 'wipeSignIns', input: fromContext, onDone: 'wipingAuthorizations' },
    },
    wipingAuthorizations: {
      invoke: { src: 'wipeAuthorizations', input: fromContext, onDone: 'findingWhatIsOwed' },
    },
    findingWhatIsOwed: {
      always: [
        { guard: 'owesLogout', target: 'settlingOwed' },
        { guard: 'canOpenProviderPage', target: 'onProviderPage' },
        { target: 'done' },
      ],
    },
    // One tab at a time. Otherwise another could tell the service and log in, and a retry here would end that login.
    settlingOwed: {
      invoke: { src: 'holdTurn', input: fromContext },
      initial: 'awaitingTurn',
      states: {
        awaitingTurn: {
          on: {
            'turn.taken': [
              { guard: 'owesLogout', target: 'tellingService', actions: 'takeOwed' },
              { target: '#logout.findingWhatIsOwed' },
            ],
          },
        },
        tellingService: {
          invoke: {
            src: 'tellService',
            input: fromContext,
            onDone: {
              target: 'strikingOwed',
              actions: [
                { type: 'keepSteps', params: outputOf },
                { type: 'pointToPartnerSettings', params: outputOf },
              ],
            },
            onError: [
              // A logout that the service will never accept, or no longer needs, must not bar later logins.
              { guard: { type: 'isFutile', params: keepError.params }, target: 'strikingOwed' },
              { target: '#logout.findingWhatIsOwed', actions: keepError },
            ],
          },
        },
        strikingOwed: {
          invoke: { src: 'strikeOwed', input: fromContext, onDone: '#logout.findingWhatIsOwed' },
        },
      },
    },
    onProviderPage: {
      entry: 'navigate',
      on: { 'url.received': { guard: 'isRedirectUrl', target: 'done', actions: { type: 'answerUrl', params: true } } },
      after: { providerPageTimeout: 'done' },
    },
    done: { type: 'final' },
  },
})
