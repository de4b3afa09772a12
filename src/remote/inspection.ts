import type { DeviceContext } from '../../machines/remote/context.ts'
import { DEVICE_CHART } from '../../machines/remote/device.ts'
import { logThrow } from '../client/listeners.ts'
import type { ChartEvent, RunningChart, Taken } from './run-chart.ts'
import type { RemoteOptions } from './types.ts'

/** Tells `inspect` of one step, in the shape of XState's own inspection events. */
export type Report = (type: 'actor' | 'microstep' | 'snapshot', event?: ChartEvent, taken?: Taken) => void

const { id } = DEVICE_CHART

export function createReport(inspect: RemoteOptions['inspect'], read: RunningChart<DeviceContext>['read']): Report {
  function getSnapshot(): object {
    const { value, context, isStopped } = read()
    return { value, context, status: isStopped ? 'stopped' : 'active', _nodes: [{ id }, { id: `${id}.${value}` }] }
  }
  const actorRef = { id, config: DEVICE_CHART, getSnapshot }

  return (type, event, taken) => {
    if (!inspect) return
    const _transitions = taken && [{ ...taken, source: { id: taken.source ? `${id}.${taken.source}` : id } }]
    const inspected = { type: `@xstate.${type}`, actorRef, event, snapshot: getSnapshot(), _transitions } as never
    try {
      if (typeof inspect === 'function') inspect(inspected)
      else inspect.next?.(inspected)
    } catch (thrown) {
      logThrow(thrown)
    }
  }
}
