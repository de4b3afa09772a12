import type { ActorLogic, AnyStateMachine, ContextFrom, EventFromLogic, EventObject } from 'xstate'
import type { InputFrom, OutputFrom, Snapshot, StateValue } from 'xstate'

// A launch runs three of the charts, and building the others too would add a fifth to a slow TV's cold start. So each
// chart's file exports a function that builds it, and only this file knows when that is called.

const charts = new Map<() => AnyStateMachine, AnyStateMachine>()

/** The one instance of a chart. */
export function built<Machine extends AnyStateMachine>(build: () => Machine): Machine {
  if (!charts.has(build)) charts.set(build, build())
  return charts.get(build) as Machine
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
    const get = (): object => (typeof actor === 'function' ? built(actor as () => AnyStateMachine) : actor)
    Object.defineProperty(lazy, name, { enumerable: true, get })
  }
  return lazy as Built<Actors>
}
