import { MAX_TIMER_MS } from '../../../machines/domain/limits.ts'
import { checkFields, type Rule } from '../../client/options.ts'

/** The caps and deadlines of a gateway. Those on requests and bodies count for each instance. */
export interface GatewayLimits {
  /** Requests that are being read or served. */
  openRequests: number
  /** Those from one IPv4 address, or one IPv6 /64. */
  openRequestsPerAddress: number
  openRequestsPerDevice: number
  /** Bytes in the bodies of open requests. Bodies of up to 16 KiB do not count. */
  bodyBytes: number
  bodyBytesPerAddress: number
  /** From a request's headers to the end of its body. */
  bodyTimeoutMs: number
  /** From a request's headers to its answer. */
  answerTimeoutMs: number
  /** For one call to the store. */
  storeTimeoutMs: number
  /** The longest wait for a turn at Adobe, or for another request of the same device. */
  queueWaitMs: number
  /** The longest pause that Adobe's `Retry-After` can impose on an address. */
  maxPauseMs: number
  /** One device's record in the store. */
  deviceBytes: number
  /** The breaker opens when calls for this many addresses have failed with no success between them. */
  breakerFailures: number
  /** The time between an open breaker's trials. */
  breakerPauseMs: number
  /** The retries that each successful call to Adobe earns. */
  retryShare: number
}

export const DEFAULT_LIMITS: Readonly<GatewayLimits> = {
  openRequests: 2000,
  openRequestsPerAddress: 400,
  openRequestsPerDevice: 50,
  bodyBytes: 32 * 1024 * 1024,
  bodyBytesPerAddress: 4 * 1024 * 1024,
  bodyTimeoutMs: 20_000,
  answerTimeoutMs: 80_000,
  storeTimeoutMs: 3000,
  queueWaitMs: 20_000,
  maxPauseMs: 60_000,
  deviceBytes: 96 * 1024,
  breakerFailures: 10,
  breakerPauseMs: 1000,
  retryShare: 0.1,
}

const WHOLE: Rule = [
  `a whole number from 1 to ${MAX_TIMER_MS}`,
  (value: number) => Number.isInteger(value) && value >= 1 && value <= MAX_TIMER_MS,
]
const RULES: Record<string, Rule> = {
  ...Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, WHOLE])),
  retryShare: ['a number above 0, such as 0.1', (value: number) => Number.isFinite(value) && value > 0],
}

export const LIMITS_RULE: Rule = ['an object', (limits: unknown): true => checkFields('limits', limits, RULES)]

export const toLimits = (given?: Partial<GatewayLimits>): GatewayLimits => ({
  ...DEFAULT_LIMITS,
  ...Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value != null)),
})
