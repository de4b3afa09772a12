import type { GatewayStore } from '../../../adapters/gateway-store/port.ts'
import type { GatewayLimits } from './limits.ts'

/** What made the gateway refuse a request, or a call to the service. */
export type Limit = keyof GatewayLimits | 'pacing' | 'newDevices' | 'codeGuesses' | 'breaker' | 'retries'

/** What an instance tells those who watch it. Each text comes from a small fixed set. */
export type InstanceEvent =
  /** `status` is 0 when no answer came. */
  | { type: 'service.answered'; endpoint: string; status: number; ms: number }
  | { type: 'store.answered'; method: keyof GatewayStore; ok: boolean; ms: number }
  | { type: 'refused'; limit: Limit }

export type Report = (event: InstanceEvent) => void
