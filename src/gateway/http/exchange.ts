import type { Context, Handler, MiddlewareHandler } from 'hono'
import type { Instance } from '../instance.ts'
import type { Lifecycle } from '../lifecycle.ts'
import type { Metrics } from '../metrics/metrics.ts'
import type { Settings } from '../settings.ts'
import type { GatewayLogEntry, Peer } from '../types.ts'

/** What the requests of one gateway share. */
export interface Shared {
  settings: Settings
  lifecycle: Lifecycle
  instance: Instance
  metrics: Metrics
}

/** One request on its way through the steps. */
export interface Exchange extends Shared {
  peer?: Peer
  /** The server says that something else has read the body. */
  isBodyRead?: boolean
  /** What is known of it so far, for its log entry. */
  notes: Omit<GatewayLogEntry, 'status' | 'ms'>
  /** Those of its answer. Hono's `header` would copy the whole answer for each one. */
  headers: Record<string, string>
}

export interface Env {
  Bindings: Exchange
  /** Each is set by the step that finds it. */
  Variables: { address: Peer; requestorId: string; deviceHash: string; rokuToken?: string; arrivedAt: number }
}

export type Call = Context<Env>
export type Step = MiddlewareHandler<Env>
export type Endpoint = Handler<Env>

export const newExchange = (
  { settings, lifecycle, instance, metrics }: Shared,
  peer?: Peer,
  isBodyRead?: boolean,
): Exchange => ({
  settings,
  lifecycle,
  instance,
  metrics,
  peer,
  isBodyRead,
  notes: { route: 'unknown' },
  headers: { 'Content-Type': 'application/json', 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' },
})

export const reply = ({ env }: Call, status: number, body?: object, headers?: Record<string, string>): Response =>
  new Response(body && JSON.stringify(body), { status, headers: Object.assign(env.headers, headers) })
