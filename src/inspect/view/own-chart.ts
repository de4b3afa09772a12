import type { AnyStateMachine } from 'xstate'
import { built } from '../../../machines/first-use.ts'
import { buildSystem } from '../../../machines/system/system.ts'
import type { Chart } from '../chart/chart.ts'
import { describeMachine } from '../chart/describe.ts'
import { remembered } from '../remembered.ts'
import type { RunAtMoment } from './moment.ts'

const ownCharts = new Map<string, Chart>()

/** Searches from the root, so that no machine is built until a gateway's is shown. */
function machineNamed(id: string, parent: AnyStateMachine): AnyStateMachine | undefined {
  if (parent.id === id) return parent
  const children = Object.values(parent.implementations.actors).filter((actor) => 'root' in Object(actor))
  return children.map((child) => machineNamed(id, child as AnyStateMachine)).find(Boolean)
}

/** Puts a gateway's states on this release's chart. Those of a release with other states are shown alone. */
export function onOwnChart(run: RunAtMoment): RunAtMoment {
  const machine = machineNamed(run.chart.id, built(buildSystem))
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
