import { enqueueActions, fromCallback, fromPromise } from 'xstate'
import type { ActionFunction, CallbackActorLogic, EventObject, MachineContext, PromiseActorLogic } from 'xstate'
import type { EntitlementError } from './domain/errors.ts'
import { MAX_TIMER_MS } from './domain/limits.ts'
import type { Ports } from './domain/ports.ts'

/** The part of its context, and of its input, that each machine has. */
export interface WithPorts {
  ports: Ports
}

/** How a machine that serves one call ends. */
export interface Outcome<Value> {
  value?: Value
  error?: EntitlementError
}

/** An actor that does one step of I/O through a port. Leaving its state aborts it. */
export const step = <Input, Output>(
  run: (input: Input, signal: AbortSignal) => Promise<Output>,
): PromiseActorLogic<Output, Input> => fromPromise(({ input, signal }) => run(input, signal))

/** Steps read what they need from their machine's context. */
export const fromContext = <Context>({ context }: { context: Context }): Context => context

export const outputOf = <Output>({ event }: { event: { output: Output } }): Output => event.output

/** The transition action for a failed step; each machine defines `keepError`. */
export const keepError = {
  type: 'keepError',
  params: ({ event }: { event: { error: unknown } }): unknown => event.error,
} as const

/** Like `sendParent`, but does nothing when the machine runs alone. */
export const tellParent = <Context extends MachineContext, Event extends EventObject>(
  toEvent: (context: Context) => EventObject,
): ActionFunction<Context, Event, Event, undefined, never, never, never, never, never> =>
  enqueueActions(({ context, self, enqueue }) => {
    if (self._parent) enqueue.sendTo(self._parent, toEvent(context))
  })

export const loadStore = step(({ ports }: WithPorts) => ports.store.load())

export const fetchProviders = step(({ ports }: WithPorts, signal) =>
  ports.service.getProviders(signal).then(ports.store.saveProviders),
)

export const watchStore: CallbackActorLogic<EventObject, WithPorts> = fromCallback(({ input, sendBack }) =>
  input.ports.store.subscribe(() => sendBack({ type: 'signIn.mayHaveChanged' })),
)

/**
 * Rings at an instant. `after` cannot do this: a profile outlasts the longest timer, the clock may be set meanwhile,
 * and the timer must not keep a Node process alive.
 */
export const alarm: CallbackActorLogic<EventObject, WithPorts & { at: number }> = fromCallback(
  ({ input: { ports, at }, sendBack }) => {
    const { clock } = ports
    let timer: unknown
    const arm = (): void => {
      timer = clock.setTimeout(
        () => (clock.now() < at ? arm() : sendBack({ type: 'signIn.mayHaveChanged' })),
        Math.min(Math.max(at - clock.now(), 0), MAX_TIMER_MS),
      )
      ;(timer as { unref?(): void } | undefined)?.unref?.()
    }
    arm()
    return () => clock.clearTimeout(timer)
  },
)
