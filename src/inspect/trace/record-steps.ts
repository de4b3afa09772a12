import type { AnyActor, AnyEventObject, AnyMachineSnapshot, AnyStateMachine } from 'xstate'
import type { InspectedMicrostepEvent, InspectionEvent } from 'xstate'
import type { Chart } from '../chart/chart.ts'
import { describeMachine, nameEvent, transitionsOf } from '../chart/describe.ts'
import { remembered } from '../remembered.ts'
import type { TraceBuffer } from './buffer.ts'
import type { Catalog } from './catalog.ts'
import type { Redactor } from './redact.ts'
import type { TraceStep } from './trace.ts'

const MAX_TRANSITIONS_A_STEP = 100

type Actor = InspectionEvent['actorRef']

interface Run {
  number: number
  parent?: number
  machine: AnyStateMachine
  /** The transitions of the step under way. */
  taken: number[]
  amend?: (changes: Partial<TraceStep>) => void
  /** Its context as last recorded, in JSON. */
  context?: string
}

/** Recorders share each machine's chart, so that a page with several lays it out once. */
const described = new WeakMap<AnyStateMachine, Chart>()

/** Turns XState's inspection events into steps, and adds each machine that it meets to the catalog. */
export function recordSteps(buffer: TraceBuffer, redact: Redactor, catalog: Catalog): (event: InspectionEvent) => void {
  const runs = new WeakMap<Actor, Run>()
  const chartIndexes = new WeakMap<AnyStateMachine, number>()
  const senders = new WeakMap<AnyEventObject, Run | undefined>()

  function runOf(actor: Actor | undefined, snapshot?: unknown): Run | undefined {
    if (!actor) return undefined
    const known = runs.get(actor)
    if (known) return known
    // The snapshot names the machine even where the actor's logic only stands in for one that is built on first use.
    // One that crashed as it was created has no snapshot to tell by.
    const machine = machineIn(snapshot ?? snapshotOf(actor)) ?? machineIn({ machine: (actor as AnyActor).logic })
    if (!machine) return undefined
    const run = { number: catalog.newRun(), machine, taken: [] }
    runs.set(actor, run)
    return run
  }

  function chartOf(machine: AnyStateMachine): number {
    const describe = (): Chart => remembered(described, machine, () => describeMachine(machine))
    return remembered(chartIndexes, machine, () => catalog.indexOf(describe()))
  }

  function outcomeOf(run: Run, snapshot: unknown): Pick<TraceStep, 'transitions' | 'states' | 'status' | 'context'> {
    const { _nodes: nodes = [], status = 'active', context = null } = snapshot as Partial<AnyMachineSnapshot>
    const states = nodes.map((node) => node.id)
    const kept = redact.data(context)
    run.context = JSON.stringify(kept)
    return { transitions: [...run.taken], states, status, context: kept }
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
      ...(run.parent !== undefined && { parent: run.parent }),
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
    if (!source || !run) return
    if (!run.amend) begin(run, { type: 'error', error }, source.getSnapshot())
    end(run, source.getSnapshot())
  }

  // XState reports a snapshot only after the children and the parent have handled what the step sent them. To keep
  // causes before effects, a step takes its place at its first microstep, and is completed at the snapshot.
  return (inspected) => {
    if (inspected.type === '@xstate.event') {
      senders.set(inspected.event, runOf(inspected.sourceRef))
      noteCrash(inspected.sourceRef, inspected.event)
    }
    const run = runOf(inspected.actorRef, 'snapshot' in inspected ? inspected.snapshot : undefined)
    if (!run) return
    if (inspected.type === '@xstate.event' && inspected.event.type === 'xstate.init') {
      run.parent = runOf(inspected.sourceRef)?.number
      begin(run, inspected.event, inspected.actorRef.getSnapshot())
    } else if (inspected.type === '@xstate.microstep') {
      const all = transitionsOf(run.machine)
      const taken = inspected._transitions.map((transition) => all.indexOf(transition)).filter((index) => index >= 0)
      run.taken = [...run.taken, ...taken].slice(-MAX_TRANSITIONS_A_STEP)
      // A machine takes its first eventless transitions when it is created, before it is started.
      if (run.amend || !snapshotOf(inspected.actorRef) || isEcho(run, inspected)) return
      begin(run, inspected.event, inspected.snapshot)
    } else if (inspected.type === '@xstate.snapshot') {
      end(run, inspected.actorRef.getSnapshot())
    }
  }
}

function machineIn(snapshot: unknown): AnyStateMachine | undefined {
  const machine = (snapshot as Partial<AnyMachineSnapshot> | undefined)?.machine
  return machine?.root ? machine : undefined
}

function snapshotOf(actor: Actor): unknown {
  try {
    return actor.getSnapshot()
  } catch {
    // XState's development build throws while the actor is being created.
    return undefined
  }
}
