import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate'
import { shorten } from '../trace/scrub.ts'
import { CAPTIONS } from './captions.ts'
import type { Chart, ChartState, ChartTransition } from './chart.ts'

/**
 * Reads a machine's states and transitions into plain data, without running it.
 *
 * @example JSON.stringify(describeMachine(machines.authentication), null, 2)
 */
export function describeMachine(machine: AnyStateMachine): Chart {
  if (!machine?.root) throw new TypeError('Expected an XState 5 machine, such as one from "tve-enabler/machines".')
  const nodes = nodesUnder(machine.root)
  const captions = captionsFor(machine.id, nodes)
  return {
    id: machine.id,
    states: nodes.map((node) => describeState(node, node.description ?? captions.get(node.id))),
    transitions: transitionsOf(machine).map(describeTransition),
  }
}

/** XState's own transition objects, in the order of the chart's `transitions`. */
export function transitionsOf(machine: AnyStateMachine): AnyTransitionDefinition[] {
  return nodesUnder(machine.root).flatMap((node) => [...(node.always ?? []), ...[...node.transitions.values()].flat()])
}

/** A readable name for an event that a machine received. A spawned actor's id may be data, so its machine's stands in. */
export function nameEvent(machine: AnyStateMachine, type: string, sender?: AnyStateMachine): string {
  if (type === 'xstate.init') return 'start'
  if (type === 'xstate.stop') return 'stop'
  const nodes = nodesUnder(machine.root)
  const outcome = outcomeIn(type)
  if (outcome) {
    const invoked = nodes.flatMap((node) => node.invoke).find(({ id }) => id === outcome.id)
    const actor = invoked ? nameActor(invoked) : sender?.id
    return actor ? `${outcome.name} ${actor}` : outcome.name
  }
  const timer = nodes.flatMap((node) => node.after).find(({ eventType }) => eventType === type)
  return timer ? nameDelay(timer.delay) : type
}

function nodesUnder(node: AnyStateNode): AnyStateNode[] {
  return [node, ...Object.values<AnyStateNode>(node.states).flatMap(nodesUnder)]
}

/** An app's machine may share a name with one of the package's, but hardly each state that has a caption. */
function captionsFor(machineId: string, nodes: AnyStateNode[]): Map<string, string> {
  const own = [...CAPTIONS].filter(([id]) => id.startsWith(`${machineId}.`))
  return new Map(own.every(([id]) => nodes.some((node) => node.id === id)) ? own : [])
}

function describeState(node: AnyStateNode, description: string | undefined): ChartState {
  const { parent } = node
  return {
    id: node.id,
    name: node.key,
    ...(parent && { parent: parent.id }),
    type: node.type,
    initial: parent?.type === 'compound' && parent.initial.target.includes(node),
    ...(description && { description: shorten(description) }),
    invokes: node.invoke.map(nameActor),
    entry: nameActions(node.entry),
    exit: nameActions(node.exit),
  }
}

function describeTransition(transition: AnyTransitionDefinition): ChartTransition {
  const { source, eventType } = transition
  const branches = eventType ? source.transitions.get(eventType) : source.always
  const guard = transition.guard ? nameGuard(transition.guard) : branches?.[0] !== transition && 'else'
  return {
    source: source.id,
    targets: (transition.target ?? []).map((target) => target.id),
    event: nameTrigger(transition),
    ...(guard && { guard }),
    actions: nameActions(transition.actions),
  }
}

function nameTrigger(transition: AnyTransitionDefinition): string {
  const { source, eventType } = transition
  if (!eventType) return 'always'
  if ('delay' in transition) return nameDelay(transition.delay)
  if (eventType === `xstate.done.state.${source.id}`) return 'done'
  const outcome = outcomeIn(eventType)
  if (!outcome) return eventType
  const invoked = source.invoke.find(({ id }) => id === outcome.id)
  // A bare "done" is clear only where one thing can finish.
  if (invoked && source.invoke.length === 1 && !source.config.onDone) return outcome.name
  return `${outcome.name} ${invoked ? nameActor(invoked) : outcome.id}`
}

function outcomeIn(type: string): { name: string; id: string } | undefined {
  const [, ending, id] = /^xstate\.(?:(done|error)\.actor|snapshot)\.([^]*)/.exec(type) ?? []
  return id === undefined ? undefined : { name: ending ?? 'snapshot', id }
}

const nameDelay = (delay: unknown): string => `after ${String(delay)}${typeof delay === 'number' ? ' ms' : ''}`

function nameActor({ src, id }: { src: unknown; id: string }): string {
  if (typeof src === 'string' && !src.startsWith('xstate.invoke.')) return src
  return /^\d+\./.test(id) ? 'actor' : id
}

function nameActions(actions: readonly unknown[]): string[] {
  return actions
    .filter((action) => typeof action !== 'function')
    .map((action) => (typeof action === 'string' ? action : (action as { type: string }).type))
}

interface GuardParts {
  type?: string
  check?(snapshot: object, args: object, parts: { guards: (() => boolean)[] }): boolean
  guards?: unknown[]
  stateValue?: unknown
}

function nameGuard(guard: unknown, isOperand = false): string {
  if (typeof guard === 'string') return guard
  const { type, check, guards, stateValue } = guard as GuardParts
  if (stateValue) return `in ${typeof stateValue === 'string' ? stateValue : JSON.stringify(stateValue)}`
  if (!guards) return type ?? 'inline guard'
  // Minifiers rename `and`, `or` and `not`, and a script tag has its own XState, so they are told apart by what they do.
  const holdsFor = (...values: boolean[]): boolean =>
    !!check?.({ machine: { implementations: { guards: {} } } }, {}, { guards: values.map((value) => () => value) })
  const operands = guards.map((operand) => nameGuard(operand, true))
  if (holdsFor(false)) return `not ${operands[0]}`
  const joined = operands.join(holdsFor(true, false) ? ' or ' : ' and ')
  return isOperand && operands.length > 1 ? `(${joined})` : joined
}
