import { errorOf, isUnderWay } from '../../inspect/trace/likeness.ts'
import { CANCELLED } from '../../inspect/trace/record-requests.ts'
import { fieldOf, itemsOf, statusOf } from '../../inspect/trace/trace.ts'
import type { Trace, TraceData, TraceRequest, TraceStep } from '../../inspect/trace/trace.ts'

/** What the app was showing. */
export interface Shown {
  status: string
  /** The code of the snapshot's error. */
  error?: string
  reason?: string
  providerId?: string
  isPass?: boolean
  profileType?: string
  expiresAt?: number
  hasUrl: boolean
}

/** One call of the app's, by the name of its event. */
export interface Call {
  name: string
  /** `null` cancels. */
  providerId?: string | null
  resource?: string
  requestorId?: string
  force: boolean
  skipPicker: boolean
  maySignIn: boolean
  /** A playback makes it, and asks for the token in a second call. */
  withoutToken: boolean
}

/** What a trace says of the viewer and the world, in words that are the same for each release and client. */
export type Signal = { time: number } & (
  | { kind: 'start'; isMidway: boolean }
  | { kind: 'call'; call: Call }
  | { kind: 'shown'; shown: Shown }
  | { kind: 'answer'; call: Call; error?: string; hasValue: boolean }
  /** `status` is 0 where no answer came. */
  | { kind: 'request'; status: number; durationMs: number; endsSignIn: boolean }
  | { kind: 'work'; isWorking: boolean }
  | { kind: 'stream'; event: string }
  | { kind: 'stranger' }
)

/** The client's, for one request. */
const TIMEOUT_MS = 15_000
const ROUTE_CALLS = new Map<unknown, string>([
  ['play', 'authorize'],
  ['resume', 'resumeAuthorization'],
])
const STREAM_EVENTS = ['stop.requested', 'takeOver.requested', 'session.blocked', 'session.takenOver']

const textAt = (data: TraceData | undefined, ...path: string[]): string | undefined => {
  const value = fieldOf(data, ...path)
  return typeof value === 'string' ? value : undefined
}

function shownIn(step: TraceStep): Shown {
  const snapshot = fieldOf(step.context, 'snapshot')
  return {
    status: statusOf(step) ?? 'idle',
    error: textAt(snapshot, 'error', 'code'),
    reason: textAt(snapshot, 'reason'),
    providerId: textAt(snapshot, 'provider', 'id'),
    isPass: fieldOf(snapshot, 'provider', 'isTempPass') === true,
    profileType: textAt(snapshot, 'profile', 'type'),
    expiresAt: Number(fieldOf(snapshot, 'profile', 'expiresAt')) || undefined,
    hasUrl: !!textAt(snapshot, 'url'),
  }
}

const callIn = ({ event, data }: TraceStep): Call => ({
  name: event.slice('call.'.length),
  providerId: fieldOf(data, 'providerId') === null ? null : textAt(data, 'providerId'),
  resource: textAt(data, 'resource'),
  requestorId: textAt(data, 'requestorId'),
  force: fieldOf(data, 'force') === true,
  skipPicker: fieldOf(data, 'skipPicker') === true,
  maySignIn: fieldOf(data, 'maySignIn') === true,
  withoutToken: fieldOf(data, 'withoutToken') === true,
})

const workersIn = ({ context }: TraceStep): unknown[] =>
  [fieldOf(context, 'workers') ?? []].flat().map((worker) => fieldOf(worker, 'callId'))

const OUTAGE_CODES = ['network_error', 'timeout']

/** The HTTP status behind an error, which is 0 if no answer came. */
const statusBehind = (error: TraceData | undefined): number | undefined =>
  OUTAGE_CODES.includes(textAt(error, 'code') ?? '') ? 0 : Number(fieldOf(error, 'status')) || undefined

function fromRequest(request: TraceRequest): Signal[] {
  const { time, status = 0, failure, durationMs = 0, received } = request
  // The client gives up on an answer that it no longer needs, and that says nothing about the service.
  const isGivenUp = failure === CANCELLED ? durationMs < TIMEOUT_MS : failure?.startsWith('The app left')
  if (isUnderWay(request) || isGivenUp) return []
  const isGarbled = status === 200 && (typeof received !== 'object' || !received)
  // A gateway's answer tells what it met itself.
  const isPolling = textAt(received, 'snapshot', 'status') === 'awaitingSecondScreen'
  const behind = statusBehind(isPolling ? fieldOf(received, 'snapshot', 'error') : fieldOf(received, 'error'))
  const endsSignIn = errorOf(request)?.action === 'authentication'
  return [{ kind: 'request', time, status: isGarbled ? 502 : (behind ?? status), durationMs, endsSignIn }]
}

/** A trace without requests still has the errors that they ended in. */
function fromError(step: TraceStep): Signal[] {
  if (!step.event.startsWith('error ')) return []
  const status = statusBehind(fieldOf(step.data, 'error')) ?? 200
  return [
    { kind: 'request', time: step.time, status, durationMs: 0, endsSignIn: errorOf(step)?.action === 'authentication' },
  ]
}

/** A gateway's plays are answered on the wire, where the client's are in its chart. */
function answerOfGateway({ url, time, received, failure }: TraceRequest, calls: readonly Call[]): Signal[] {
  const name = ROUTE_CALLS.get(/\/v1\/requestors\/[^/]+\/(\w+)/.exec(url)?.[1])
  const call = calls.filter((made) => made.name === name).at(-1)
  const error = failure && failure !== CANCELLED ? 'network_error' : textAt(received, 'error', 'code')
  return call ? [{ kind: 'answer', time, call, error, hasValue: !!fieldOf(received, 'result') }] : []
}

/** Reads the steps of one client's root chart. */
function createRootReader(calls: Map<unknown, Call>): (step: TraceStep) => Signal[] {
  let workers: unknown[] = []
  let wasWorking = false
  let shown = ''

  return (step) => {
    const { event, data, time } = step
    const signals: Signal[] = []
    const callId = fieldOf(data, 'callId')
    // A call that was queued comes by again.
    if (event.startsWith('call.') && !calls.has(callId)) {
      const call = callIn(step)
      calls.set(callId, call)
      signals.push({ kind: 'call', time, call })
    }
    if (event === 'play.abandoned') signals.push({ kind: 'stream', time, event })

    const working = workersIn(step)
    for (const ended of workers.filter((id) => !working.includes(id))) {
      const [call, value] = [calls.get(ended), fieldOf(data, 'output', 'value')]
      const error = event.startsWith('done ') ? textAt(data, 'output', 'error', 'code') : 'aborted'
      if (call)
        signals.push({
          kind: 'answer',
          time,
          call,
          error,
          hasValue: !!(call.name === 'authorize' ? value : fieldOf(value, 'resource')),
        })
    }
    workers = working
    const isWorking = working.length > 0 || step.states.includes('device.asking')
    if (isWorking !== wasWorking) signals.push({ kind: 'work', time, isWorking })
    wasWorking = isWorking

    const now = shownIn(step)
    if (JSON.stringify(now) !== shown) signals.push({ kind: 'shown', time, shown: now })
    shown = JSON.stringify(now)
    return signals
  }
}

export function signalsOf(trace: Trace, clientCharts: readonly unknown[]): Signal[] {
  const hasRequests = trace.entries.some(({ kind }) => kind === 'request')
  const seen = new Set<number>()
  let calls = new Map<unknown, Call>()
  let root: { run: number; read: ReturnType<typeof createRootReader> } | undefined

  function fromRoot(step: TraceStep): Signal[] {
    const { run, time } = step
    if (root?.run === run) return root.read(step)
    if (seen.has(run)) return step.event.startsWith('call.') ? [{ kind: 'stranger', time }] : []
    seen.add(run)
    calls = new Map()
    root = { run, read: createRootReader(calls) }
    const isMidway = statusOf(step) !== 'idle' && step.event !== 'call.setRequestor'
    return [{ kind: 'start', time, isMidway }, ...root.read(isMidway ? { ...step, event: '' } : step)]
  }

  return [...trace.earlier, ...itemsOf(trace)].flatMap((item): Signal[] => {
    if (item.kind === 'mark') return []
    if (item.kind === 'request') return [...fromRequest(item), ...answerOfGateway(item, [...calls.values()])]
    const chart = trace.charts[item.chart]?.id
    if (clientCharts.includes(chart)) return fromRoot(item)
    if (chart !== 'playback') return hasRequests ? [] : fromError(item)
    return STREAM_EVENTS.includes(item.event) ? [{ kind: 'stream', time: item.time, event: item.event }] : []
  })
}
