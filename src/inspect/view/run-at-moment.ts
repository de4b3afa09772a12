import type { Chart } from '../chart/chart.ts'
import type { TraceStep } from '../trace/trace.ts'

/** One run of a machine, as it stood at some entry of the timeline. */
export interface RunAtMoment {
  chart: Chart
  /** Its latest step. */
  step: TraceStep
  /** The transitions of its latest step that took any. */
  taken: readonly number[]
  startedAt: number
  /** The id of its latest step that changed its state, or -1. */
  movedAt: number
  /** It ran on the gateway, whose answer told only its state. */
  isOnGateway?: boolean
}
