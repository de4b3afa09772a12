import type { HttpResponse } from '../../machines/domain/platform.ts'

/** Adobe's own 429 names no time, and its pages ask for a second. */
const PAUSE_AFTER_429_MS = 1000
/** One mistaken header must not silence a TV for good. */
const MAX_PAUSE_MS = 60 * 60_000

/** How long the service asks to be left alone, or 0. `Retry-After` holds seconds or a date by the service's clock. */
export function pauseAskedBy({ status, headers }: HttpResponse, serviceTime: number, maxMs = MAX_PAUSE_MS): number {
  if (status !== 429 && status !== 503) return 0
  const value = headers?.['retry-after'] ?? ''
  const askedMs = value.includes('GMT') ? Date.parse(value) - serviceTime : Number(value) * 1000
  return Math.min(Math.max(askedMs || 0, status === 429 ? PAUSE_AFTER_429_MS : 0), maxMs)
}
