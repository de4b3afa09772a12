import type { ChartState } from '../chart/chart.ts'
import { remembered } from '../remembered.ts'
import { fieldOf, type TraceData, type TraceRequest, type TraceStep } from '../trace/trace.ts'
import type { RunAtMoment } from './run-at-moment.ts'

// A gateway's answer names its machines' states and no more, and an app that runs no machine has no chart to record.

/** Far more than a gateway runs for one device, and few enough to draw. */
const MAX_MACHINES = 10
const MAX_STATES = 30

const answers = new WeakMap<TraceRequest, RunAtMoment[]>()

export const hasGatewayStates = ({ received }: TraceRequest): boolean => isNested(fieldOf(received, 'states'))

/** The machines that the gateway left running for this answer. Their numbers are below zero, as no recorded run's is. */
export function gatewayRunsOf(request: TraceRequest): RunAtMoment[] {
  return remembered(answers, request, () =>
    Object.entries(fieldOf(request.received, 'states') ?? {})
      .slice(0, MAX_MACHINES)
      .map(([id, value], index) => {
        const states = statesIn(value, { id, name: id }).slice(0, MAX_STATES)
        const step: TraceStep = {
          ...{ kind: 'step', id: request.id, time: request.time, run: -1 - index, chart: -1, event: '' },
          ...{ transitions: [], states: states.map((state) => state.id), status: 'active' },
        }
        const chart = { id, states, transitions: [] }
        return { chart, step, taken: [], startedAt: request.id, movedAt: -1, isOnGateway: true }
      }),
  )
}

const isNested = (value: TraceData | undefined): value is Record<string, TraceData> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** The active states, parents first, as a chart that has no others. */
function statesIn(value: TraceData, place: Pick<ChartState, 'id' | 'name' | 'parent'>): ChartState[] {
  const children = Object.entries(isNested(value) ? value : typeof value === 'string' ? { [value]: {} } : {})
  const type = children.length > 1 ? 'parallel' : children.length ? 'compound' : 'atomic'
  return [
    { ...place, type, initial: false, invokes: [], entry: [], exit: [] },
    ...children.flatMap(([name, inner]) => statesIn(inner, { id: `${place.id}.${name}`, name, parent: place.id })),
  ]
}
