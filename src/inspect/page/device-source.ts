import type { Chart } from '../chart/chart.ts'
import { remembered } from '../remembered.ts'
import type { DeviceInfo } from '../server/devices.ts'
import { EMPTY_TRACE, type Trace } from '../trace/trace.ts'
import type { TraceSource } from '../view/mount.ts'

/** A relay calls every five seconds. Past this it has gone, and its clock is held, since nothing more is known. */
export const GONE_AFTER_MS = 12_000

export async function fetchJson<Answer>(path: string): Promise<Answer> {
  const response = await fetch(path)
  if (!response.ok) throw new Error(`${path} answered with HTTP ${response.status}.`)
  return response.json()
}

export interface DeviceSource extends TraceSource {
  /** Fetches the device's trace, if it has changed. */
  refresh(device: DeviceInfo): Promise<void>
}

/** A relaying device's trace, as the view follows it. */
export function createDeviceSource(): DeviceSource {
  const listeners = new Set<() => void>()
  let charts = new Map<string, Chart>()
  let trace = EMPTY_TRACE
  let revision: number | undefined
  let now = 0

  async function refresh(device: DeviceInfo): Promise<void> {
    now = device.now + Math.min(device.silentMs, GONE_AFTER_MS)
    if (device.revision === revision) return
    const fetched = await fetchJson<Trace>(`/devices/${device.id}`)
    // The view lays each chart object out once, so equal charts must stay the same object.
    const known = charts
    charts = new Map()
    const same = (chart: Chart, json = JSON.stringify(chart)): Chart =>
      remembered(charts, json, () => known.get(json) ?? chart)
    trace = { ...fetched, charts: fetched.charts.map((chart) => same(chart)) }
    revision = device.revision
    for (const listener of listeners) listener()
  }

  return {
    refresh,
    getTrace: () => trace,
    now: () => now,
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}
