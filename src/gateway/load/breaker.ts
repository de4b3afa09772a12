import { abortable } from '../../../adapters/pass/timing.ts'
import type { Settings } from '../settings.ts'

export type BreakerStatus = 'closed' | 'open' | 'trial'

/**
 * Guards one thing that may fail for everybody. While it is open, one call in each pause goes through as a trial, and
 * those who came before that trial share its fate. So the first caller after an outage is served.
 */
export interface Breaker {
  status(): BreakerStatus
  /** Resolves to whether the call may go. Whoever goes must then say how it went, unless it is given up. */
  pass(network: string, signal: AbortSignal): Promise<boolean>
  noteSuccess(): void
  /** Failures count once for each address, since a caller can make its own calls fail. */
  noteFailure(network: string): void
}

interface Waiter {
  site: string
  tell(mayGo: boolean): void
}

const MAX_REMEMBERED_SITES = 1000

/** One customer may have all the networks of an IPv6 /48. */
const siteOf = (network: string): string => network.split(':', 3).join(':')

export function createBreaker({ limits, clock }: Settings): Breaker {
  const failedSites = new Set<string>()
  /** For the next trial, and for the outcome of the one under way. */
  const early = new Set<Waiter>()
  const onTrial = new Set<Waiter>()
  let trialAt = -Infinity
  let isTrialUnderWay = false
  let timer: unknown

  const isOpen = (): boolean => failedSites.size >= limits.breakerFailures

  function tell(waiters: Set<Waiter>, mayGo: boolean): void {
    for (const waiter of [...waiters]) waiter.tell(mayGo)
  }

  /** The timer runs only while somebody waits. */
  function moveOn(): void {
    if (timer !== undefined) clock.clearTimeout(timer)
    timer = undefined
    if (!early.size && !onTrial.size) return
    const sinceTrial = Math.abs(clock.now() - trialAt)
    if (sinceTrial < limits.breakerPauseMs) {
      timer = clock.setTimeout(moveOn, limits.breakerPauseMs - sinceTrial)
      return
    }
    const overdue = new Set(onTrial)
    // Whoever has failed already may be the cause, and would make a poor trial.
    const waiters = [...early]
    const trial = waiters.find(({ site }) => !failedSites.has(site)) ?? waiters[0]
    early.clear()
    for (const waiter of waiters) onTrial.add(waiter)
    if (trial) [trialAt, isTrialUnderWay] = [clock.now(), true]
    trial?.tell(true)
    tell(overdue, false)
    moveOn()
  }

  return {
    status: () => (!isOpen() ? 'closed' : isTrialUnderWay ? 'trial' : 'open'),
    pass: (network, signal) =>
      abortable(signal, (resolve) => {
        const forget = (): void => void (early.delete(waiter), onTrial.delete(waiter))
        const waiter: Waiter = { site: siteOf(network), tell: (mayGo) => (forget(), resolve(mayGo)) }
        if (isOpen()) early.add(waiter)
        else resolve(true)
        moveOn()
        return () => (forget(), moveOn())
      }),
    noteSuccess() {
      if (!failedSites.size) return
      failedSites.clear()
      tell(onTrial, true)
      tell(early, true)
    },
    noteFailure(network) {
      if (!isOpen() || failedSites.size < MAX_REMEMBERED_SITES) failedSites.add(siteOf(network))
      isTrialUnderWay = false
    },
  }
}
