import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client'
import type { DeviceRecord } from '../device/record.ts'
import type { Instance } from '../instance.ts'
import type { Lifecycle } from '../lifecycle.ts'
import type { GatewayLogEntry } from '../types.ts'
import { loginStagesIn } from './logins.ts'

const SECONDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60]
const STORE_SECONDS = [0.001, 0.002, 0.005, 0.01, 0.025, 0.1, 0.5, 1, 3]
const BREAKER_STATES = ['closed', 'open', 'trial']
/** Adobe's codes pass through, and nothing bounds those. */
const MAX_ERROR_CODES = 100
const ERROR_CODE = /^\w{1,64}$/

/** One instance's figures. Each label comes from the settings or from a bounded set, never from a caller. */
export interface Metrics {
  countAnswer(entry: GatewayLogEntry): void
  countLogins(requestorId: string, before: DeviceRecord, after: DeviceRecord): void
  /** In Prometheus's text format. */
  scrape(): Promise<{ contentType: string; text: string }>
}

let ofProcess: Registry | undefined

/** These watch the event loop from then on, so they start only in a process that is scraped. */
function processMetrics(): Registry {
  if (!ofProcess) collectDefaultMetrics({ register: (ofProcess = new Registry()) })
  return ofProcess
}

export function createMetrics(instance: Instance, lifecycle: Lifecycle, requestorIds: readonly string[]): Metrics {
  const registry = new Registry()
  const about = (name: string, help: string, ...labelNames: string[]) => ({
    name: `tve_${name}`,
    help,
    labelNames,
    registers: [registry],
  })

  const answers = new Counter(about('answers_total', 'Answers to apps and load balancers.', 'route', 'status'))
  const errors = new Counter(about('errors_total', "Answers with an error: the gateway's or Adobe's.", 'code'))
  const refusals = new Counter(about('refusals_total', 'Requests and calls that a limit held back.', 'limit'))
  const logins = new Counter(about('logins_total', "Logins on a provider's page or by code.", 'requestor', 'stage'))
  const answerTime = new Histogram({ ...about('answer_seconds', 'The time to an answer.', 'route'), buckets: SECONDS })
  const serviceTime = new Histogram({
    ...about(
      'service_seconds',
      "Adobe's time for each call. The status is 2xx to 5xx, 429 or none.",
      'endpoint',
      'status',
    ),
    buckets: SECONDS,
  })
  const storeTime = new Histogram({
    ...about('store_seconds', "The store's time for each call.", 'method', 'outcome'),
    buckets: STORE_SECONDS,
  })
  const breaker = new Gauge(about('breaker_state', "1 for the state that Adobe's breaker is in.", 'state'))
  const openRequests = new Gauge(about('open_requests', 'Requests that are being served.'))
  const bodyBytes = new Gauge(about('body_bytes', 'The bytes of large bodies that are being held.'))
  const waiting = new Gauge(about('waiting_calls', 'Calls to Adobe that wait for their turn.'))
  const draining = new Gauge(about('draining', '1 once the instance is shutting down.'))

  // A ratio of two series needs both from the start.
  for (const requestor of requestorIds) for (const stage of ['begun', 'finished']) logins.inc({ requestor, stage }, 0)

  const codes = new Set<string>()
  function labelOf(code: string): string {
    if (codes.size < MAX_ERROR_CODES && ERROR_CODE.test(code)) codes.add(code)
    return codes.has(code) ? code : 'other'
  }

  instance.watch((event) => {
    if (event.type === 'refused') return refusals.inc({ limit: event.limit })
    const seconds = Math.max(event.ms, 0) / 1000
    if (event.type === 'store.answered') {
      return storeTime.observe({ method: event.method, outcome: event.ok ? 'ok' : 'failed' }, seconds)
    }
    const status = event.status === 429 ? '429' : event.status ? `${String(event.status)[0]}xx` : 'none'
    serviceTime.observe({ endpoint: event.endpoint, status }, seconds)
  })

  return {
    countAnswer({ route, status, ms, error }) {
      answers.inc({ route, status })
      answerTime.observe({ route }, Math.max(ms, 0) / 1000)
      if (error) errors.inc({ code: labelOf(error) })
    },
    countLogins(requestor, before, after) {
      for (const stage of loginStagesIn(before.records, after.records, requestor)) logins.inc({ requestor, stage })
    },
    async scrape() {
      const now = instance.gauges()
      for (const state of BREAKER_STATES) breaker.set({ state }, Number(state === now.breaker))
      openRequests.set(now.openRequests)
      bodyBytes.set(now.bodyBytes)
      waiting.set(now.waitingForTurn)
      draining.set(Number(lifecycle.isDraining()))
      return { contentType: registry.contentType, text: await Registry.merge([registry, processMetrics()]).metrics() }
    },
  }
}
