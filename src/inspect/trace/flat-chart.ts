import type { InspectionEvent } from 'xstate'
import type { FlatChart, Taken, Transition } from '../../remote/run-chart.ts'
import { remembered } from '../remembered.ts'

// The remote client runs its chart without XState, and reports the chart's plain config in place of a machine. This
// adds the parts of a machine that the recorder reads, so that an app which records need not load XState either.

type StateConfig = FlatChart['states'][string]
type Branches = NonNullable<StateConfig['always']>

interface FlatActor {
  config?: FlatChart
  getSnapshot(): object
}

interface StateNode {
  id: string
  key: string
  states: Record<string, StateNode>
  always?: object[]
  transitions: Map<string, object[]>
}

const toList = <Item>(items?: Item | readonly Item[]): readonly Item[] => ([] as Item[]).concat(items ?? [])

function toMachine(chart: FlatChart): { id: string; root: StateNode } {
  const { id } = chart
  const newNode = (key: string, nodeId: string): StateNode => ({ id: nodeId, key, states: {}, transitions: new Map() })
  const root = newNode(id, id)
  for (const key of Object.keys(chart.states)) root.states[key] = newNode(key, `${id}.${key}`)

  function fill(source: StateNode, config: StateConfig, rest: object): void {
    function define(eventType: string, branches: Branches, extras?: object): object[] {
      const defined = toList(branches).map((branch) => {
        const { target, guard, actions }: Transition = typeof branch === 'string' ? { target: branch } : branch
        const targets = target && [root.states[target.replace('.', '')]]
        return { source, eventType, guard, target: targets, actions: toList(actions), ...extras }
      })
      if (eventType) source.transitions.set(eventType, defined)
      return defined
    }

    const { on = {}, after = {}, always, entry } = config
    for (const [eventType, branches] of Object.entries(on)) define(eventType, branches)
    const invoke = toList(config.invoke).map(({ src, onDone }) => {
      define(`xstate.done.actor.0.${source.id}`, onDone)
      return { src, id: `0.${source.id}` }
    })
    const timers = Object.entries(after).flatMap(([delay, branches]) =>
      define(`xstate.after.${delay}.${source.id}`, branches, { delay }),
    )
    const parts = {
      config,
      invoke,
      after: timers,
      always: always && define('', always),
      entry: toList(entry),
      exit: [],
    }
    Object.assign(source, parts, rest)
  }

  fill(root, { on: chart.on }, { type: 'compound', initial: { target: [root.states[chart.initial]] } })
  for (const node of Object.values(root.states))
    fill(node, chart.states[node.key] ?? {}, { type: 'atomic', parent: root })
  return { id, root }
}

/** Passes XState's own events on, and those of a flat chart as XState would have sent them. */
export function withFlatCharts(record: (event: InspectionEvent) => void): (event: InspectionEvent) => void {
  const machines = new WeakMap<FlatChart, ReturnType<typeof toMachine>>()
  const underWay = new WeakMap<FlatActor, unknown[]>()

  return (inspected) => {
    const actor: FlatActor = inspected.actorRef
    const { config } = actor
    if (!config) return record(inspected)
    const machine = remembered(machines, config, () => toMachine(config))
    const snapshot = { ...actor.getSnapshot(), machine }
    const tell = (type: string, fields?: object): void =>
      record({ ...inspected, type: `@xstate.${type}`, snapshot, ...fields } as never)

    function definitionOf({ source, eventType, index }: Omit<Taken, 'source'> & { source: { id: string } }): unknown {
      const node = Object.values(machine.root.states).find(({ id }) => id === source.id) ?? machine.root
      return (eventType ? node.transitions.get(eventType) : node.always)?.[index]
    }

    // A step is recorded whole, since the buffer knows a poll's repeat by all the transitions of its first step.
    const taken = remembered(underWay, actor, () => [])
    if (inspected.type === '@xstate.microstep') {
      taken.push(...inspected._transitions.map((transition) => definitionOf(transition as never)))
      return
    }
    underWay.delete(actor)
    if (inspected.type === '@xstate.actor') tell('event', { event: { type: 'xstate.init' } })
    else tell('microstep', { _transitions: taken })
    tell('snapshot')
  }
}
