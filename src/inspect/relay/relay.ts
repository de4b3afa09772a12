import { defaultHttp } from '../../../adapters/http/default.ts'
import type { Clock, HttpAdapter, HttpResponse } from '../../../machines/domain/platform.ts'
import { backgroundClock, onPageHide } from '../timers.ts'
import type { Recorder } from '../trace/recorder.ts'
import { randomId, serialize } from '../trace/trace.ts'
import { createRemoteCopy } from './copy.ts'
import { KEY_PATTERN, RELAY_PATH, RELAY_VERSION, type RelayMessage } from './protocol.ts'

/** The options of {@link relay}. `tve-enabler inspect` prints `url` and `key`. */
export interface RelayOptions {
  url: string
  key: string
  /** What the inspector calls this device, in 80 characters at most. Default: its kind of browser. */
  name?: string
  /** Hears each change of the link's state. */
  onStatus?(status: RelayStatus): void
  /** Default: `fetch`, or `XMLHttpRequest` on old engines. Do not pass an adapter that the recorder has wrapped. */
  http?: HttpAdapter
  clock?: Pick<Clock, 'setTimeout' | 'clearTimeout'>
}

/** `unreachable` and `refused` are tried again, for as long as the relay runs. */
export type RelayStatus = { state: 'connected' | 'unreachable' } | { state: 'refused'; reason: string }

/** A running link to `tve-enabler inspect`. */
export interface Relay {
  /** Ends the link. The recorder goes on. */
  stop(): void
}

const MIN_GAP_MS = 200
/** An idle device still calls, which tells the inspector its time and finds out that the command was restarted. */
const IDLE_GAP_MS = 5000
const FIRST_RETRY_MS = 1000
const LONGEST_RETRY_MS = 15_000
const TIMEOUT_MS = 10_000
const MAX_NAME = 80
const NO_COPY = 409

/**
 * Streams a recorder's redacted trace to `tve-enabler inspect`. It sends one request at a time, catches up after an
 * outage, and once it has started it never throws.
 *
 * @example relay(recorder, { url: 'http://192.168.1.20:7357', key: 'the key that the command printed' })
 */
export function relay(recorder: Recorder, options: RelayOptions): Relay {
  const { url, key } = linkOf(recorder, options)
  const { name, onStatus, http = defaultHttp(), clock = backgroundClock } = options
  const sender = randomId()
  let copy = createRemoteCopy()
  let copyOf: { recording?: string } | undefined
  let sequence = 0
  let retryMs = FIRST_RETRY_MS
  let lastStatus = ''
  let isStopped = false
  let timer: unknown
  let hasNews = false
  /** Ends the wait of an idle relay. */
  let wake: (() => void) | undefined
  let abortRequest: (() => void) | undefined

  function nextMessage(): { body: string; confirm(): void } {
    const trace = recorder.getTrace()
    // A storage that answers late gives the recording its name and its past, and renumbers the rest.
    if (copyOf && copyOf.recording !== trace.id) copyOf = undefined
    if (!copyOf) copy = createRemoteCopy()
    const { put, remove, isAll, confirm } = copy.nextChanges(trace)
    hasNews = !isAll
    const message: RelayMessage = {
      version: RELAY_VERSION,
      sender,
      sequence: ++sequence,
      isFirst: !copyOf,
      recording: trace.id,
      name: name?.slice(0, MAX_NAME),
      now: recorder.now(),
      dropped: trace.dropped,
      remove,
      put,
    }
    return {
      body: `${key}\n${serialize(message)}`,
      confirm() {
        confirm()
        copyOf = { recording: trace.id }
      },
    }
  }

  function post(body: string): Promise<HttpResponse> {
    const aborter = typeof AbortController === 'function' ? new AbortController() : undefined
    return new Promise((resolve, reject) => {
      abortRequest = () => {
        reject(new Error('No answer came in time.'))
        aborter?.abort()
      }
      setTimer(abortRequest, TIMEOUT_MS)
      const headers = { 'content-type': 'text/plain' }
      http({ method: 'POST', url, headers, body, signal: aborter?.signal }).then(resolve, reject)
    })
  }

  async function exchange(): Promise<RelayStatus> {
    try {
      const message = nextMessage()
      const { status, body } = await post(message.body)
      if (status === NO_COPY) {
        copyOf = undefined
        hasNews = true
      } else if (status >= 200 && status < 300) {
        message.confirm()
      } else {
        return { state: 'refused', reason: `HTTP ${status}: ${body.slice(0, 200)}` }
      }
      return { state: 'connected' }
    } catch {
      return { state: 'unreachable' }
    }
  }

  async function send(): Promise<void> {
    wake = undefined
    const status = await exchange()
    abortRequest = undefined
    if (isStopped) return
    if (status.state === 'connected') {
      retryMs = FIRST_RETRY_MS
      setTimer(sendOrIdle, MIN_GAP_MS)
    } else {
      setTimer(send, retryMs)
      retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS)
    }
    report(status)
  }

  function sendOrIdle(): void {
    if (hasNews) return void send()
    // Through the timer, so that a burst of steps has ended and the app's own work comes first.
    wake = () => {
      wake = undefined
      setTimer(send, 0)
    }
    setTimer(send, IDLE_GAP_MS)
  }

  function setTimer(run: () => unknown, ms: number): void {
    if (timer !== undefined) clock.clearTimeout(timer)
    timer = clock.setTimeout(run, ms)
  }

  function report(status: RelayStatus): void {
    if (lastStatus === JSON.stringify(status)) return
    lastStatus = JSON.stringify(status)
    try {
      onStatus?.(status)
    } catch {
      // A fault in the listener must not reach the app as an unhandled rejection.
    }
  }

  const unsubscribe = recorder.subscribe(() => {
    hasNews = true
    wake?.()
  })
  // The last steps before a redirect are the ones that matter, and an ordinary request would be cancelled.
  const stopWatchingPage = onPageHide(() => {
    try {
      if (!options.http) navigator.sendBeacon(url, nextMessage().body)
    } catch {
      // There are no beacons here. With `storage`, the next load sends those steps.
    }
    // The page may come back from the browser's cache, and the beacon's fate is unknown.
    hasNews = true
  })
  setTimer(send, 0)

  return {
    stop() {
      isStopped = true
      unsubscribe()
      stopWatchingPage()
      abortRequest?.()
      clock.clearTimeout(timer)
    },
  }
}

function linkOf(recorder: Recorder, options: Partial<RelayOptions> = {}): { url: string; key: string } {
  if (typeof recorder?.getTrace !== 'function') throw new TypeError('relay takes a recorder from createRecorder().')
  const [, origin] = /^(https?:\/\/[^\s?#]+?)\/*$/i.exec(String(options.url).trim()) ?? []
  if (!origin)
    throw new TypeError('relay needs the url that "tve-enabler inspect" printed, such as "http://127.0.0.1:7357".')
  const key = typeof options.key === 'string' ? options.key.trim() : ''
  if (!KEY_PATTERN.test(key)) throw new TypeError('relay needs the key that "tve-enabler inspect" printed.')
  return { url: origin + RELAY_PATH, key }
}
