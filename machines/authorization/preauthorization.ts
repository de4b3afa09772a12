import { assign, enqueueActions, setup, type DoneActorEvent } from 'xstate'
import { dropToken, step, withProvider } from '../actors.ts'
import { fromContext, required, withOutput, type Outcome, type WithPorts } from '../chart-parts.ts'
import { buildProviderCheck, type ProviderCheckResult } from '../checks/provider-check.ts'
import { endsSignIn, isNotIntegrated, notAuthenticated, toEntitlementError } from '../domain/errors.ts'
import type { EntitlementError } from '../domain/errors.ts'
import { BATCHES_IN_FLIGHT, FAILURES_OF_AN_OUTAGE } from '../domain/limits.ts'
import { nameSignIn, recallPermits, rememberPermits } from '../domain/permits.ts'
import type { Verdict } from '../domain/ports.ts'
import type { AuthenticationToken } from '../domain/records.ts'
import type { Preauthorization } from '../domain/types.ts'
import { currentToken } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'

/** What the preauthorization machine starts with. */
export interface PreauthorizationInput extends WithPorts {
  resources: readonly string[]
  /** Whether permits from earlier calls may answer. */
  cache: boolean
}

/** What the preauthorization machine remembers. */
export interface PreauthorizationContext extends PreauthorizationInput {
  token?: AuthenticationToken
  signIn: string
  /** The resources that the service must be asked about, and how many of them have been sent. */
  unknown: readonly string[]
  sent: number
  inFlight: number
  batches: readonly (readonly Verdict[])[]
  failuresInARow: number
  /** A failure that the remaining batches would only repeat. */
  outage?: EntitlementError
  error?: EntitlementError
}

/** The answer to one batch. `error` is set when the whole request failed. */
export interface BatchResult {
  verdicts: Verdict[]
  error?: EntitlementError
}

function inOrderAsked({ resources, unknown, batches, outage }: PreauthorizationContext): Preauthorization[] {
  const errors = new Map<string, EntitlementError | undefined>(unknown.map((resource) => [resource, outage]))
  for (const batch of batches) for (const { resource, error } of batch) errors.set(resource, error)
  return resources.map((resource) => {
    const error = errors.get(resource)
    return { resource, authorized: !error, ...(error && { error: error.toJSON() }) }
  })
}

const notIntegratedIn = ({ batches }: PreauthorizationContext): EntitlementError | undefined =>
  batches.flatMap((batch) => batch.map(({ error }) => error)).find(isNotIntegrated)

/** The padlocks of a channel guide: asks in batches about the resources that have no permit in memory. */
export function buildPreauthorization() {
  return setup({
    types: {} as {
      input: PreauthorizationInput
      context: PreauthorizationContext
      events: DoneActorEvent<BatchResult>
      output: Outcome<Preauthorization[]>
    },
    actors: lazyActors({
      askAboutBatch: step(({ ports, token, resources }: PreauthorizationContext, signal) =>
        ports.service.preauthorize(required(token), resources, signal).then(
          (verdicts): BatchResult => ({ verdicts }),
          (thrown): BatchResult => {
            const error = toEntitlementError(thrown)
            return { verdicts: resources.map((resource) => ({ resource, error })), error }
          },
        ),
      ),
      dropToken,
      providerCheck: buildProviderCheck,
    }),
    guards: {
      lacksSignIn: ({ context }) => !context.token && context.resources.length > 0,
      canSendBatch: ({ context: { unknown, sent, inFlight, outage } }) =>
        sent < unknown.length && inFlight < BATCHES_IN_FLIGHT && !outage,
      hasAllAnswers: ({ context }) => !context.inFlight,
      isNotIntegrated: ({ context }) => !!notIntegratedIn(context),
      providerHasGone: (_, result: ProviderCheckResult) => result.hasGone,
      endsSignIn: ({ event }) => event.output.verdicts.every(({ error }) => error && endsSignIn(error)),
    },
    actions: {
      recallPermits: assign({
        unknown: ({ context: { ports, signIn, resources, cache } }) => {
          const isPermitted = recallPermits(ports.permits, signIn, ports.clock.now())
          return [...new Set(resources)].filter((resource) => !(cache && isPermitted(resource)))
        },
      }),
      sendBatch: enqueueActions(({ context, enqueue }) => {
        const sent = context.sent + context.ports.preauthorizationBatchSize
        const input = { ...context, resources: context.unknown.slice(context.sent, sent) }
        enqueue.spawnChild('askAboutBatch', { id: `batch-${sent}`, input })
        enqueue.assign({ sent, inFlight: context.inFlight + 1 })
      }),
      keepVerdicts: enqueueActions(
        ({ context: { ports, signIn, batches, inFlight, failuresInARow, outage }, event, enqueue }) => {
          const { verdicts, error } = event.output
          enqueue.stopChild(event.actorId)
          enqueue(() => rememberPermits(ports.permits, signIn, verdicts))
          enqueue.assign({
            batches: [...batches, verdicts],
            inFlight: inFlight - 1,
            failuresInARow: error ? failuresInARow + 1 : 0,
            outage: error && (error.action === 'retry' || failuresInARow + 1 >= FAILURES_OF_AN_OUTAGE) ? error : outage,
          })
        },
      ),
      keepError: assign({ error: ({ event }) => event.output.verdicts[0]?.error }),
      keepProvidersError: assign({ error: ({ context }) => notIntegratedIn(context) }),
      noteSignedOut: assign({ error: notAuthenticated }),
    },
  }).createMachine({
    id: 'preauthorization',
    context: ({ input }) => {
      const stored = input.ports.store.read()
      return {
        ...input,
        token: currentToken(stored),
        signIn: nameSignIn(stored),
        unknown: [],
        sent: 0,
        inFlight: 0,
        failuresInARow: 0,
        batches: [],
      }
    },
    output: ({ context }) => (context.error ? { error: context.error } : { value: inOrderAsked(context) }),
    initial: 'checkingSignIn',
    states: {
      checkingSignIn: {
        always: [
          { guard: 'lacksSignIn', target: 'failed', actions: 'noteSignedOut' },
          { target: 'asking', actions: 'recallPermits' },
        ],
      },
      asking: {
        always: [
          { guard: 'canSendBatch', actions: 'sendBatch' },
          { guard: 'hasAllAnswers', target: 'weighingAnswers' },
        ],
        on: {
          'xstate.done.actor.*': [
            { guard: 'endsSignIn', target: 'droppingToken', actions: 'keepError' },
            { actions: 'keepVerdicts' },
          ],
        },
      },
      droppingToken: {
        invoke: {
          src: 'dropToken',
          input: fromContext,
          onDone: 'failed',
        },
      },
      weighingAnswers: { always: [{ guard: 'isNotIntegrated', target: 'checkingProvider' }, { target: 'answered' }] },
      checkingProvider: {
        invoke: {
          src: 'providerCheck',
          input: withProvider,
          onDone: [
            { guard: withOutput('providerHasGone'), target: 'failed', actions: 'keepProvidersError' },
            { target: 'answered' },
          ],
        },
      },
      answered: { type: 'final' },
      failed: { type: 'final' },
    },
  })
}
