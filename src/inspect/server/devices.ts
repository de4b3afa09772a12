import { restartMark } from '../trace/buffer.ts'
import { createCatalog } from '../trace/catalog.ts'
import { EMPTY_TRACE, itemsOf, MAX_TRACE_ENTRIES, splitItems, type Trace, type TraceItem } from '../trace/trace.ts'
import { MAX_CHARTS } from '../trace/validate.ts'
import { applyMessage, MAX_CHARACTERS, parseMessage, type Recording } from './recording.ts'
import { Refusal } from './refusal.ts'

const MAX_DEVICES = 20
const MAX_RECORDINGS = 20

/** A device as the page lists it. */
export interface DeviceInfo {
  id: number
  name: string
  address: string
  /** Rises with each change of its trace. */
  revision: number
  /** The time on its clock when it last called. */
  now: number
  silentMs: number
}

/** What is known of a request's origin besides its body. */
export interface Peer {
  address: string
  userAgent: string
}

export interface Devices {
  /** Applies a device's message, or throws a {@link Refusal} and changes nothing. */
  receive(json: string, peer: Peer): void
  list(): DeviceInfo[]
  /** All that a device has sent, across its loads. */
  traceOf(id: number): Trace | undefined
}

interface Device extends Omit<DeviceInfo, 'silentMs'> {
  heardAt: number
  /** Oldest first. Each load of an app with no storage adds one. */
  recordings: Recording[]
}

/** Holds the traces that devices relay, within bounds. `onArrival` hears of each new device. */
export function createDevices(now: () => number, onArrival: (device: DeviceInfo) => void): Devices {
  /** In the order in which they were last heard from. */
  const devices = new Map<string, Device>()
  let nextId = 1

  const infoOf = ({ heardAt, recordings, ...device }: Device): DeviceInfo => ({ ...device, silentMs: now() - heardAt })

  function receive(json: string, { address, userAgent }: Peer): void {
    const message = parseMessage(json)
    const key = JSON.stringify([message.name, address, userAgent])
    const known = devices.get(key)
    const held = known?.recordings.find(({ sender }) => sender === message.sender)
    if (held && message.sequence <= held.sequence) return
    if (!held && !message.isFirst) throw new Refusal(409, 'Send the trace from its start.')
    const recording = applyMessage(message.isFirst ? undefined : held, message)

    const name = message.name || kindOf(userAgent)
    const device = known ?? { id: nextId++, name, address, revision: 0, now: 0, heardAt: 0, recordings: [] }
    device.now = message.now
    device.heardAt = now()
    device.recordings = withinBounds(replaceIn(device.recordings, recording))
    if (recording.trace !== held?.trace) device.revision++
    devices.delete(key)
    devices.set(key, device)
    const [quietest = key] = devices.keys()
    if (devices.size > MAX_DEVICES) devices.delete(quietest)
    if (!known) onArrival(infoOf(device))
  }

  return {
    receive,
    list: () => [...devices.values()].map(infoOf).sort((a, b) => a.id - b.id),
    traceOf(id) {
      const device = [...devices.values()].find((candidate) => candidate.id === id)
      return device && join(device.recordings.map(({ trace }) => trace))
    },
  }
}

/** A load that found its past in storage brings all of it along, so it takes the place of the load before. */
function replaceIn(recordings: Recording[], latest: Recording): Recording[] {
  const isReplaced = ({ id, sender }: Recording): boolean => id === latest.id || sender === latest.sender
  if (!recordings.some(isReplaced)) return [...recordings, latest]
  return [...new Set(recordings.map((recording) => (isReplaced(recording) ? latest : recording)))]
}

/** Leaves out the oldest loads until the rest, joined, is a trace that can be exported and opened again. */
function withinBounds(recordings: Recording[]): Recording[] {
  const total = (measure: (recording: Recording) => number): number =>
    recordings.reduce((sum, recording) => sum + measure(recording), 0)
  const fits =
    recordings.length <= MAX_RECORDINGS &&
    total(({ size }) => size) <= MAX_CHARACTERS &&
    total(({ trace }) => trace.earlier.length + itemsOf(trace).length + 1) <= MAX_TRACE_ENTRIES &&
    (total(({ trace }) => trace.charts.length) <= MAX_CHARTS || distinctCharts(recordings) <= MAX_CHARTS)
  return fits || recordings.length === 1 ? recordings : withinBounds(recordings.slice(1))
}

const distinctCharts = (recordings: Recording[]): number =>
  new Set(recordings.flatMap(({ trace }) => trace.charts.map((chart) => JSON.stringify(chart)))).size

function join(traces: Trace[]): Trace {
  const catalog = createCatalog()
  let items: TraceItem[] = []
  let earlier: Trace['earlier'] = []
  for (const trace of traces) {
    const last = items.at(-1) ?? earlier.at(-1)
    const adopted = catalog.adopt(trace, last ? last.id + 2 : 0)
    if (last) {
      const own = [...adopted.earlier, ...itemsOf(adopted)]
      items = [...items, restartMark(last.id + 1, own[0]?.time ?? last.time), ...own]
    } else {
      earlier = adopted.earlier
      items = [...itemsOf(adopted)]
    }
  }
  const dropped = traces.reduce((sum, trace) => sum + trace.dropped, 0)
  return { ...EMPTY_TRACE, charts: catalog.charts, dropped, earlier, ...splitItems(items) }
}

/** The first match counts: nearly every browser also calls itself Chrome and Safari. */
const KINDS: [sign: RegExp, kind: string][] = [
  [/Tizen/, 'Samsung TV'],
  [/Web[0O]S/i, 'LG TV'],
  [/\bAFT/, 'Fire TV'],
  [/Android|okhttp/, 'Android'],
  [/iPhone|iPad|CFNetwork/, 'Apple device'],
  [/Firefox/, 'Firefox'],
  [/Chrom/, 'Chrome'],
  [/Safari/, 'Safari'],
]

const kindOf = (userAgent: string): string => KINDS.find(([sign]) => sign.test(userAgent))?.[1] ?? 'Device'
