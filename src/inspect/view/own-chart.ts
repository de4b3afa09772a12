import { machines } from '../../machines.ts'
import type { Chart } from '../chart/chart.ts'
import { describeMachine } from '../chart/describe.ts'
import { remembered } from '../remembered.ts'
import type { RunAtMoment } from './moment.ts'

const ownCharts = new Map<string, Chart>()

/** Puts a gateway's states on this release's chart. Those of a release with other states are shown alone. */
export function onOwnChart(run: RunAtMoment): RunAtMoment {
  const [, machine] = Object.entries(machines).find(([id]) => id === run.chart.id) ?? []
  if (!machine) return run
  const chart = remembered(ownCharts, run.chart.id, () => describeMachine(machine))
  // A state may have an id of its own, so each is found by its name and its parent.
  const ids = new Map<string | undefined, string>()
  for (const { id, name, parent } of run.chart.states) {
    const own = chart.states.find((state) => state.name === name && state.parent === ids.get(parent))
    if (!own) return run
    ids.set(id, own.id)
  }
  return { ...run, chart, step: { ...run.step, states: [...ids.values()] } }
}
