import type { Chart } from '../chart/chart.ts'
import { remembered } from '../remembered.ts'
import { itemsOf, splitItems, type Trace, type TraceItem, type TraceStep } from './trace.ts'

/** The charts and runs that the steps of one trace refer to by number. */
export interface Catalog {
  readonly charts: readonly Chart[]
  /** Adds the chart unless an equal one is there: each `provide` makes a new machine with the same chart. */
  indexOf(chart: Chart): number
  newRun(): number
  /** Takes in the charts that another trace uses, and returns that trace with this catalog's numbers. */
  adopt(trace: Trace, idOffset?: number): Trace
}

export function createCatalog(): Catalog {
  const charts: Chart[] = []
  const indexes = new Map<string, number>()
  let runCount = 0

  const newRun = (): number => runCount++
  const indexOf = (chart: Chart): number => remembered(indexes, JSON.stringify(chart), () => charts.push(chart) - 1)

  function adopt(trace: Trace, idOffset = 0): Trace {
    const runs = new Map<number, number>()
    const adopted = new Map<number, number>()

    const adoptStep = (step: TraceStep): TraceStep => ({
      ...step,
      id: step.id + idOffset,
      ...(step.parent !== undefined && { parent: remembered(runs, step.parent, newRun) }),
      run: remembered(runs, step.run, newRun),
      chart: remembered(adopted, step.chart, () => indexOf(chartOf(trace, step))),
    })
    const adoptItem = (item: TraceItem): TraceItem =>
      item.kind === 'step' ? adoptStep(item) : { ...item, id: item.id + idOffset }

    return { ...trace, earlier: trace.earlier.map(adoptStep), ...splitItems(itemsOf(trace).map(adoptItem)), charts }
  }

  return { charts, indexOf, newRun, adopt }
}

export function chartOf({ charts }: Trace, step: TraceStep): Chart {
  const chart = charts[step.chart]
  if (!chart) throw new RangeError(`Entry ${step.id} names a chart that is not in the trace.`)
  return chart
}
