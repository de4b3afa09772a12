import { MAX_TIMER_MS } from '../../machines/domain/limits.ts'
import type { Clock } from '../../machines/domain/platform.ts'
import type { Scope } from './scope.ts'

/** The machines' clock for one request. What is due runs before the answer; the rest tells the device when to ask again. */
export interface MachineClock extends Clock {
  nextTimerIn(): number | undefined
}

interface Timer {
  dueAt: number
  id?: unknown
}

export function createMachineClock({ settings: { clock }, track }: Scope): MachineClock {
  const timers = new Set<Timer>()
  return {
    now: () => clock.now(),
    setTimeout(run, ms) {
      const delay = Math.min(ms, MAX_TIMER_MS)
      const timer: Timer = { dueAt: clock.now() + delay }
      const fire = (): void => void (timers.delete(timer) && run())
      timers.add(timer)
      if (delay > 0) timer.id = clock.setTimeout(fire, delay)
      else void track(Promise.resolve().then(fire))
      return timer
    },
    clearTimeout(given) {
      const timer = given as Timer
      if (timers.delete(timer) && timer.id !== undefined) clock.clearTimeout(timer.id)
    },
    nextTimerIn: () =>
      timers.size
        ? Math.max(Math.ceil(Math.min(...[...timers].map(({ dueAt }) => dueAt)) - clock.now()), 1)
        : undefined,
  }
}
