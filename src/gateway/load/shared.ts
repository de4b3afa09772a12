import type { Scope } from '../scope.ts'
import type { Breaker } from './breaker.ts'
import type { Report } from './events.ts'
import type { Lines } from './lines.ts'
import type { ServiceHealth } from './service-health.ts'

/** A turn that was booked before it was known to be needed. */
export interface EarlyTurn {
  bookedAt: number
  /** 0 if it was free. */
  delay: Promise<number>
}

/** What all requests of an instance have in common. */
export interface Shared {
  report: Report
  lines: Lines
  service: ServiceHealth
  storeBreaker: Breaker
}

/** The scope of a request that has been admitted. */
export interface VisitScope extends Scope {
  shared: Shared
  network: string
  /** A call to the service that left after this instant could outlast the request's deadline. */
  lastCallAt: number
  earlyTurn?: EarlyTurn
}
