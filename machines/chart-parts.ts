import { enqueueActions, type ActionFunction, type EventObject, type MachineContext } from 'xstate'
import { toEntitlementError, type EntitlementError } from './domain/errors.ts'
import type { Ports } from './domain/ports.ts'

export { required } from './domain/required.ts'

// The small pieces that the charts are written with.

/** The part of its context, and of its input, that each machine has. */
export interface WithPorts {
  ports: Ports
}

/** How a machine that serves one call ends. */
export interface Outcome<Value> {
  value?: Value
  error?: EntitlementError
}

/** Steps read what they need from their machine's context. */
export const fromContext = <Context>({ context }: { context: Context }): Context => context

/** The input of a child that needs nothing else. */
export const portsOnly = ({ context: { ports } }: { context: WithPorts }): WithPorts => ({ ports })

const outputOf = <Output>({ event }: { event: { output: Output } }): Output => event.output
const eventOf = <Event>({ event }: { event: Event }): Event => event
const errorOf = ({ event }: { event: { error: unknown } }): EntitlementError => toEntitlementError(event.error)

/** Names a guard or an action of `onDone`, and hands it the actor's output. */
export const withOutput = <Name extends string>(type: Name): { type: Name; params: typeof outputOf } => ({
  type,
  params: outputOf,
})

/** Names a guard or an action of `onError`, and hands it the error. */
export const withError = <Name extends string>(type: Name): { type: Name; params: typeof errorOf } => ({
  type,
  params: errorOf,
})

/** Names a guard or an action of `on`, and hands it the event, typed as that transition's. */
export const withEvent = <Name extends string>(type: Name): { type: Name; params: typeof eventOf } => ({
  type,
  params: eventOf,
})

/** Like `sendParent`, but does nothing when the machine runs alone. */
export const tellParent = <Context extends MachineContext, Event extends EventObject>(
  toEvent: (context: Context) => EventObject,
): ActionFunction<Context, Event, Event, undefined, never, never, never, never, never> =>
  enqueueActions(({ context, self, enqueue }) => {
    if (self._parent) enqueue.sendTo(self._parent, toEvent(context))
  })
