import { createMachine, enqueueActions, type setup as fullSetup } from 'xstate'
import type { ActionFunction, ActorLogic, AnyStateMachine, ContextFrom } from 'xstate'
import type { EventFromLogic, EventObject, InputFrom, MachineContext, OutputFrom, Snapshot, StateValue } from 'xstate'
import { toEntitlementError, type EntitlementError } from './domain/errors.ts'
import type { Ports } from './domain/ports.ts'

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

/** XState's `setup` with `createMachine` alone. The rest of it would bring every built-in action into each app. */
export const setup = ((implementations: object) => ({
  createMachine: (config: AnyStateMachine['config']) => createMachine(config, implementations),
})) as unknown as typeof fullSetup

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

/** For what an earlier state has put in the context, which the types cannot know. */
export function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error('A state of tve-enabler was entered without its data.')
  return value
}

/** Like `sendParent`, but does nothing when the machine runs alone. */
export const tellParent = <Context extends MachineContext, Event extends EventObject>(
  toEvent: (context: Context) => EventObject,
): ActionFunction<Context, Event, Event, undefined, never, never, never, never, never> =>
  enqueueActions(({ context, self, enqueue }) => {
    if (self._parent) enqueue.sendTo(self._parent, toEvent(context))
  })

/**
 * Building every machine at import would be a fifth of a slow TV's launch, which runs only three of them. Pass a
 * `function`: V8 skips its body when it reads the script, and cannot skip an arrow's expression.
 */
export function builtOnFirstUse<Machine>(build: () => Machine): () => Machine {
  let machine: Machine | undefined
  return () => (machine ??= build())
}

/** A machine as its parent's types see it. With all its states and children, the declarations would be a megabyte. */
export interface Child<Input, Event extends EventObject, Context, Output> extends ActorLogic<
  Snapshot<Output> & { context: Context; value: StateValue },
  Event,
  Input
> {
  readonly id?: string
}

type ChildOf<Machine extends AnyStateMachine> = Child<
  InputFrom<Machine>,
  EventFromLogic<Machine>,
  ContextFrom<Machine>,
  OutputFrom<Machine>
>

type Built<Actors> = {
  [Name in keyof Actors]: Actors[Name] extends () => AnyStateMachine ? ChildOf<ReturnType<Actors[Name]>> : Actors[Name]
}

/** The `actors` of a `setup`. A machine among them is built when it is first invoked. */
export function lazyActors<Actors extends Record<string, object>>(actors: Actors): Built<Actors> {
  const lazy = {}
  for (const [name, actor] of Object.entries(actors)) {
    Object.defineProperty(lazy, name, { enumerable: true, get: () => (typeof actor === 'function' ? actor() : actor) })
  }
  return lazy as Built<Actors>
}
