import type { Settings } from '../settings.ts'

const MAX_SAVED_RETRIES = 5
/** Longer than the pauses between one call's tries. */
const RECENT_MS = 20_000

/** Retries mend a chance failure. In an outage they only multiply the load, so successes have to pay for them. */
export interface RetryBudget {
  noteSuccess(): void
  /** Takes one retry, if there is one to take. */
  take(device: string): boolean
}

export function createRetryBudget({ limits, clock }: Settings): RetryBudget {
  let saved = MAX_SAVED_RETRIES
  let latest = { device: '', at: -Infinity }
  /** When a device other than the latest one last failed. */
  let otherFailedAt = -Infinity

  return {
    noteSuccess: () => void (saved = Math.min(saved + limits.retryShare, MAX_SAVED_RETRIES)),
    take(device) {
      if (device !== latest.device) otherFailedAt = latest.at
      latest = { device, at: clock.now() }
      // A device that fails alone is held back by its pace, and must not use up the retries of others.
      if (Math.abs(latest.at - otherFailedAt) > RECENT_MS) return true
      if (saved < 1) return false
      saved--
      return true
    },
  }
}
