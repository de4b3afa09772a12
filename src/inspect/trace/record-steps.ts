import type { AnyEventObject, AnyMachineSnapshot, AnyStateMachine } from 'xstate'
import type { InspectedMicrostepEvent, InspectionEvent } from 'xstate'
import type { Chart } from '../chart/chart.ts'
import { describeMachine, nameEvent, transitionsOf } from '../chart/describe.ts'
import type { TraceBuffer } from './buffer.ts'
import type { Redactor } from './redact.ts'
import type { TraceStep } from './trace.ts'

const MAX_TRANSITIONS_A_STEP = 100

type Actor = InspectionEvent['actorRef']

interface Run {
  number: number
  machine: AnyStateMachine
  /** The transitions of the step under way. */
  taken: number[]
  amend?: (changes: Partial<TraceStep>) => void
  /** Its context as last recorded, in JSON. */
  context?: string
}

/** Recorders share each machine's chart, so that a page with several lays it out once. */
const described = new WeakMap<AnyStateMachine, Chart>()

/** Turns XState's inspection events into steps, and adds each machine that it meets to `charts`. */
export function recordSteps(buffer: TraceBuffer, redact: Redactor, charts: Chart[]): (event: InspectionEvent) => void {
  const runs = new WeakMap<Actor, Run>()
  const chartIndexes = new WeakMap<AnyStateMachine, number>()
  const senders = new WeakMap<AnyEventObject, Run | undefined>()
  let runCount = 0

  function runOf(actor: Actor | undefined): Run | undefined {
    const machine = (actor as { logic?: AnyStateMachine } | undefined)?.logic
    if (!actor || !machine?.root) return undefined
    if (!runs.has(actor)) runs.set(actor, { number: runCount++, machine, taken: [] })
    return runs.get(actor)
  }

  function chartOf(machine: AnyStateMachine): number {
    if (!chartIndexes.has(machine)) {
      const chart = described.get(machine) ?? describeMachine(machine)
      described.set(machine, chart)
      // Each `provide` makes a new machine with the same chart.
      const known = charts.findIndex((other) => JSON.stringify(other) === JSON.stringify(chart))
      chartIndexes.set(machine, known < 0 ? charts.push(chart) - 1 : known)
    }
    return chartIndexes.get(machine)!
  }

  function outcomeOf(run: Run, snapshot: unknown): Pick<TraceStep, 'transitions' | 'states' | 'status' | 'context'> {
    const { _nodes: nodes = [], status, context = null } = snapshot as Partial<AnyMachineSnapshot>
    const states = nodes.map((node) => node.id)
    const kept = redact.data(context)
    run.context = JSON.stringify(kept)
    return { transitions: [...run.taken], states, status: status!, context: kept }
  }

  /** A parent that watches a child hears of each of its steps. Only those that change the parent are news. */
  function isEcho(run: Run, { event, snapshot, _transitions }: InspectedMicrostepEvent): boolean {
    if (!event.type.startsWith('xstate.snapshot.') || _transitions.some(({ target }) => target?.length)) return false
    return JSON.stringify(redact.data((snapshot as AnyMachineSnapshot).context ?? null)) === run.context
  }

  function begin(run: Run, event: AnyEventObject, snapshot: unknown): void {
    // An actor's id may be made from data, and a child's snapshot is already in the child's own step.
    const { type, actorId, snapshot: childSnapshot, ...payload } = event
    const outcome = outcomeOf(run, snapshot)
    run.amend = buffer.add<TraceStep>({
      kind: 'step',
      run: run.number,
      chart: chartOf(run.machine),
      event: nameEvent(run.machine, type, senders.get(event)?.machine),
      ...(Object.values(payload).some((value) => value !== undefined) && { data: redact.data(payload) }),
      ...outcome,
    })
  }

  function end(run: Run, snapshot: unknown): void {
    run.amend?.(outcomeOf(run, snapshot))
    run.amend = undefined
    run.taken = []
  }

  /** A machine that throws in a guard or an action sends no snapshot. Its parent is told, and that shows it. */
  function noteCrash(source: Actor | undefined, { type, error }: AnyEventObject): void {
    const run = type.startsWith('xstate.error.actor.') && runOf(source)
    if (!run) return
    if (!run.amend) begin(run, { type: 'error', error }, source!.getSnapshot())
    end(run, source!.getSnapshot())
  }

  // XState reports a snapshot only after the children and the parent have handled what the step sent them. To keep
  // causes before effects, a step takes its place at its first microstep, and is completed at the snapshot.
  return (inspected) => {
    if (inspected.type === '@xstate.event') {
      senders.set(inspected.event, runOf(inspected.sourceRef))
      noteCrash(inspected.sourceRef, inspected.event)
    }
    const run = runOf(inspected.actorRef)
    if (!run) return
    if (inspected.type === '@xstate.event' && inspected.event.type === 'xstate.init') {
      begin(run, inspected.event, inspected.actorRef.getSnapshot())
    } else if (inspected.type === '@xstate.microstep') {
      const all = transitionsOf(run.machine)
      const taken = inspected._transitions.map((transition) => all.indexOf(transition)).filter((index) => index >= 0)
      run.taken = [...run.taken, ...taken].slice(-MAX_TRANSITIONS_A_STEP)
      // A machine takes its first eventless transitions when it is created, before it is started.
      if (run.amend || !hasSnapshot(inspected.actorRef) || isEcho(run, inspected)) return
      begin(run, inspected.event, inspected.snapshot)
    } else if (inspected.type === '@xstate.snapshot') {
      end(run, inspected.actorRef.getSnapshot())
    }
  }
}

function hasSnapshot(actor: Actor): boolean {
  try {
    return !!actor.getSnapshot()
  } catch {
    // XState's development build throws while the actor is being created.
    return false
  }
}
