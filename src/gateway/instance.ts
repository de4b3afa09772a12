import { networkOf } from './http/address.ts'
import { createAdmission } from './load/admission.ts'
import { readBody } from './load/body.ts'
import { createBreaker, type BreakerStatus } from './load/breaker.ts'
import type { InstanceEvent, Report } from './load/events.ts'
import { createLines } from './load/lines.ts'
import { createServiceHealth } from './load/service-health.ts'
import type { Shared, VisitScope } from './load/shared.ts'
import { runVisit } from './load/visit-scope.ts'
import { createProviderLists, type ProviderLists } from './provider-lists.ts'
import type { Settings } from './settings.ts'

/** Adobe's limit on a batch can be raised, and only a larger batch finds that out. */
const KEEP_BATCH_LIMITS_MS = 10 * 60_000
/** Apps send these by themselves, and again later. */
const BACKGROUND_ROUTES = ['status', 'guide']

/** A request whose headers have been read. */
export interface Arrival {
  request: Request
  route: string
  ip: string
  /** The hash of its secret. */
  device?: string
}

export interface Admitted {
  readBody(): Promise<Uint8Array>
  /** Runs the request's I/O, until its deadline or until its caller has left. */
  run<Result>(work: (scope: VisitScope) => Promise<Result>): Promise<Result>
}

export interface Gauges {
  openRequests: number
  bodyBytes: number
  waitingForTurn: number
  breaker: BreakerStatus
}

/** What the requests of one instance share. None of it is a viewer's state. */
export interface Instance {
  lists: ProviderLists
  batchLimits: Map<string, number>
  /** Serves a request if there is room for it, and rejects with a refusal at once if there is none. */
  admit<Result>(arrival: Arrival, serve: (admitted: Admitted) => Promise<Result>): Promise<Result>
  gauges(): Gauges
  watch(listener: Report): void
}

export function createInstance(settings: Settings): Instance {
  const { clock } = settings
  const listeners: Report[] = []
  const report = (event: InstanceEvent): void => listeners.forEach((listener) => listener(event))
  const admission = createAdmission(settings, report)
  const shared: Shared = {
    report,
    lines: createLines(),
    service: createServiceHealth(settings),
    storeBreaker: createBreaker(settings),
  }
  const batchLimits = new Map<string, number>()
  let batchLimitsSince = clock.now()

  return {
    lists: createProviderLists(),
    batchLimits,
    async admit({ request, route, ip, device }, serve) {
      const [network, arrivedAt] = [networkOf(ip), clock.now()]
      if (Math.abs(arrivedAt - batchLimitsSince) > KEEP_BATCH_LIMITS_MS) {
        batchLimits.clear()
        batchLimitsSince = arrivedAt
      }
      const seat = admission.enter({ network, device, isUrgent: !BACKGROUND_ROUTES.includes(route) })
      try {
        return await serve({
          readBody: () => readBody(request, seat, settings, report),
          run: (work) => runVisit(settings, shared, { route, network, arrivedAt, signal: request.signal }, work),
        })
      } finally {
        seat.leave()
      }
    },
    gauges: () => ({
      openRequests: admission.openRequests(),
      bodyBytes: admission.bodyBytes(),
      waitingForTurn: shared.lines.size(),
      breaker: shared.service.status(),
    }),
    watch: (listener) => void listeners.push(listener),
  }
}
