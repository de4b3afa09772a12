import { assign, setup } from 'xstate'
import { fetchProfiles, holdLock, step } from '../actors.ts'
import { fromContext, portsOnly, required } from '../chart-parts.ts'
import { withError, withOutput, type WithPorts } from '../chart-parts.ts'
import { ASKING_TIMEOUT_MS } from '../domain/durations.ts'
import { endsSignIn, isRefusal, isUnreachable, type EntitlementError } from '../domain/errors.ts'
import { isSharedSinceLogout } from '../domain/passive.ts'
import type { LogoutSteps } from '../domain/ports.ts'
import { remove, type IssuedProfile, type OwedLogout } from '../domain/records.ts'
import { isFromLogin, owedLogouts } from '../domain/validity.ts'

/** What the owed-logouts machine starts with. */
export interface OwedLogoutsInput extends WithPorts {
  /** The login that is about to begin. With no provider, the phone may choose any. */
  login?: { providerId?: string }
}

/** `error` is set when a logout that the service has not taken bars that login. */
export interface OwedLogoutsResult {
  steps?: LogoutSteps
  error?: EntitlementError
}

/** What the owed-logouts machine remembers. */
export interface OwedLogoutsContext extends OwedLogoutsInput, OwedLogoutsResult {
  owed?: OwedLogout
  /** The providers whose logout has failed in this run, and the latest failure. */
  failed: readonly string[]
  setback?: EntitlementError
}

type Context = OwedLogoutsContext

/** The service would take the sign-in that it still holds for a new one, and ask for no password. */
const concernsLogin = ({ login }: Context, { providerId }: OwedLogout): boolean =>
  !!login && (login.providerId ?? providerId) === providerId

/** While the service gives no answer, only a logout that a login waits for is worth another wait. */
const nextOwed = (context: Context): OwedLogout | undefined =>
  owedLogouts(context.ports.store.read()).find(
    (owed) =>
      !context.failed.includes(owed.providerId) && (!isUnreachable(context.setback) || concernsLogin(context, owed)),
  )

function tellService(
  { ports: { service, store, clock }, owed, login }: Context,
  signal: AbortSignal,
): Promise<LogoutSteps> {
  const { providerId, withIdentity } = required(owed)
  // A login that waits must have time left to ask whether there is anything to end.
  const lastTryAt = login ? clock.now() + ASKING_TIMEOUT_MS : Infinity
  const isStillOwed = (): boolean =>
    clock.now() < lastTryAt && owedLogouts(store.read()).some((other) => other.providerId === providerId)
  return service.logout(providerId, withIdentity, signal, () => store.load().then(isStillOwed))
}

/** Tells the service of each logout that it has not heard of yet. */
export function buildOwedLogouts() {
  return setup({
    types: {} as {
      input: OwedLogoutsInput
      context: Context
      events: { type: 'lock.taken' }
      output: OwedLogoutsResult
    },
    actors: {
      holdLock: holdLock('holdLogoutTurn'),
      tellService: step(tellService),
      fetchProfiles,
      strikeOwed: step(({ ports, owed }: Context) => ports.store.update(remove(required(owed)))),
    },
    guards: {
      owesLogout: ({ context }) => !context.error && !!nextOwed(context),
      isRefused: (_, error: EntitlementError) => isRefusal(error),
      hasLapsed: ({ context }) => context.ports.clock.now() >= required(context.owed).expiresAt,
      concernsLogin: ({ context }) => concernsLogin(context, required(context.owed)),
      isStillHeld: ({ context }, profiles: IssuedProfile[]) =>
        profiles.some((profile) => isFromLogin(profile) && !isSharedSinceLogout(context.ports.store.read(), profile)),
      isNotHeld: (_, error: EntitlementError) => endsSignIn(error),
    },
    actions: {
      takeOwed: assign({ owed: ({ context }) => nextOwed(context) }),
      keepSteps: assign(({ context }, steps: LogoutSteps) => (context.steps?.url ? {} : { steps })),
      noteFailure: assign(({ context }, setback: EntitlementError) => ({
        setback,
        failed: [...context.failed, required(context.owed).providerId],
      })),
      barLogin: assign({ error: ({ context }) => context.setback }),
      reportRefusal: ({ context }, error: EntitlementError) => context.ports.notify({ type: 'logout.refused', error }),
      pointToPartnerSettings: ({ context }, steps: LogoutSteps) => {
        if (steps.inPartnerSettings) context.ports.notify({ type: 'advisory', id: 'VSA203' })
      },
    },
  }).createMachine({
    id: 'owed-logouts',
    context: ({ input }) => ({ ...input, failed: [] }),
    output: ({ context: { steps, error } }) => ({ steps, error }),
    initial: 'findingNext',
    states: {
      findingNext: { always: [{ guard: 'owesLogout', target: 'locked' }, { target: 'done' }] },
      // Otherwise another tab could tell the service and log in, and a retry here would end that login.
      // One tab at a time.
      locked: {
        invoke: { src: 'holdLock', input: portsOnly },
        onDone: 'findingNext',
        initial: 'awaitingLock',
        states: {
          awaitingLock: {
            on: {
              'lock.taken': [
                { guard: 'owesLogout', target: 'tellingService', actions: 'takeOwed' },
                { target: 'over' },
              ],
            },
          },
          tellingService: {
            invoke: {
              src: 'tellService',
              input: fromContext,
              onDone: { target: 'striking', actions: [withOutput('keepSteps'), withOutput('pointToPartnerSettings')] },
              onError: [
                { guard: withError('isRefused'), target: 'striking', actions: withError('reportRefusal') },
                { guard: 'hasLapsed', target: 'striking' },
                { guard: 'concernsLogin', target: 'askingForProfile', actions: withError('noteFailure') },
                { target: 'over', actions: withError('noteFailure') },
              ],
            },
          },
          // Is there anything left to end?
          askingForProfile: {
            invoke: {
              src: 'fetchProfiles',
              input: ({ context: { ports, owed } }) => ({ ports, providerId: owed?.providerId }),
              onDone: [
                { guard: withOutput('isStillHeld'), target: 'over', actions: 'barLogin' },
                { target: 'striking' },
              ],
              onError: [
                { guard: withError('isNotHeld'), target: 'striking' },
                { target: 'over', actions: 'barLogin' },
              ],
            },
          },
          striking: { invoke: { src: 'strikeOwed', input: fromContext, onDone: 'over' } },
          over: { type: 'final' },
        },
      },
      done: { type: 'final' },
    },
  })
}
