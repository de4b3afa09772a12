import type { Settings } from '../settings.ts'
import { createBreaker, type Breaker, type BreakerStatus } from './breaker.ts'
import { createRetryBudget, type RetryBudget } from './retry-budget.ts'

export interface Guards {
  breaker: Breaker
  retries: RetryBudget
}

/** What this instance knows of how the service fares. Each of its parts can fail alone, and so has guards of its own. */
export interface ServiceHealth {
  guardsOf(part: string): Guards
  /** That of the part that fares worst. */
  status(): BreakerStatus
}

export function createServiceHealth(settings: Settings): ServiceHealth {
  const parts = new Map<string, Guards>()
  return {
    guardsOf(part) {
      const guards = parts.get(part) ?? { breaker: createBreaker(settings), retries: createRetryBudget(settings) }
      parts.set(part, guards)
      return guards
    },
    status() {
      const statuses = [...parts.values()].map(({ breaker }) => breaker.status())
      return (['open', 'trial'] as const).find((status) => statuses.includes(status)) ?? 'closed'
    },
  }
}
