// Runs a flat statechart in XState's format, in a twentieth of the bytes of XState's own runtime.
import type { Steps } from '../../machines/remote/steps.ts'

type OneOrMore<Item> = Item | readonly Item[]

export interface Transition {
  guard?: string
  target?: string
  actions?: OneOrMore<string>
}

type Transitions = OneOrMore<Transition | string>

interface State {
  entry?: string
  always?: Transitions
  after?: Record<string, Transitions>
  invoke?: { src: string; onDone: Transitions }
  on?: Record<string, Transitions>
}

export interface FlatChart extends Pick<State, 'on'> {
  id: string
  initial: string
  states: Record<string, State>
}

export interface ChartEvent {
  type: string
}

/** A transition that was taken, by its place in the chart. One of the root has no `source`. */
export interface Taken extends Transition {
  source?: string
  /** Empty for an eventless one. */
  eventType: string
  index: number
}

export interface ChartHost {
  /** Returns the function that cancels the timer. */
  after(ms: number, run: () => void): () => void
  onTransition(taken: Taken, event: ChartEvent): void
  /** Called when an event has been dealt with. */
  onRest(event: ChartEvent): void
}

export interface RunningChart<Context> {
  send(event: ChartEvent): void
  read(): { value: string; context: Context; isStopped: boolean }
  stop(): void
}

const toList = <Item>(items?: OneOrMore<Item>): readonly Item[] => ([] as Item[]).concat(items ?? [])

/** No action may call `send` before it returns. Each transition with a target leaves its state and enters that one. */
export function runChart<Context>(
  chart: FlatChart,
  steps: Steps<Context>,
  context: Context,
  host: ChartHost,
): RunningChart<Context> {
  let value = chart.initial
  let isStopped = false
  /** Ends the timer and the actor of the state. It is absent until they have been started. */
  let leave: (() => void) | undefined
  const state = (): State => chart.states[value]!

  function choose(
    source: string | undefined,
    eventType: string,
    given: Transitions | undefined,
    event: ChartEvent,
  ): Taken | undefined {
    return toList(given)
      .map((transition, index): Taken => ({
        ...(typeof transition === 'string' ? { target: transition } : transition),
        source,
        eventType,
        index,
      }))
      .find(({ guard }) => !guard || steps.guards[guard]!(context, event as never))
  }

  function act(names: OneOrMore<string> | undefined, event: ChartEvent): void {
    context = { ...context }
    for (const name of toList(names)) steps.actions[name]!(context, event as never, send)
  }

  function start(): () => void {
    const { after = {}, invoke } = state()
    let isActive = true
    const deliver = (transitions: Transitions | undefined, event: ChartEvent): unknown =>
      isActive && run(choose(value, event.type, transitions, event), event)
    const cancels = Object.keys(after).map((name) => {
      const ms = steps.delays[name]!(context)
      const type = `xstate.after.${name}.${chart.id}.${value}`
      return ms === undefined ? undefined : host.after(ms, () => deliver(after[name], { type }))
    })
    if (invoke) {
      const type = `xstate.done.actor.0.${chart.id}.${value}`
      void steps.actors[invoke.src]!(context, () => isActive).then((output) =>
        deliver(invoke.onDone, { type, output } as ChartEvent),
      )
    }
    return () => {
      isActive = false
      for (const cancel of cancels) cancel?.()
    }
  }

  function run(first: Taken | undefined, event: ChartEvent): void {
    for (let taken = first; taken; taken = choose(value, '', state().always, event)) {
      if (taken.target) leave = void leave?.()
      act(taken.actions, event)
      if (taken.target) {
        value = taken.target.replace('.', '')
        act(state().entry, event)
      }
      host.onTransition(taken, event)
    }
    leave ??= start()
    host.onRest(event)
  }

  function send(event: ChartEvent): void {
    if (isStopped) return
    const wildcard = event.type.replace(/\..*/, '.*')
    const chooseIn = (source: string | undefined, { on = {} }: State): Taken | undefined => {
      const eventType = on[event.type] ? event.type : wildcard
      return choose(source, eventType, on[eventType], event)
    }
    run(chooseIn(value, state()) ?? chooseIn(undefined, chart), event)
  }

  return {
    send,
    read: () => ({ value, context, isStopped }),
    stop() {
      isStopped = true
      leave?.()
    },
  }
}
