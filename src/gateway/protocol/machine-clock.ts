import { MAX_TIMER_MS } from '../../../machines/domain/limits.ts'
import type { Clock } from '../../../machines/domain/platform.ts'
import type { Scope } from '../scope.ts'

/** The machines' clock for one request. What is due runs before the answer; the rest tells the device when to ask again. */
export interface MachineClock extends Clock {
  /** No timer that is set while `work` runs fires until `release`, as on a device that sleeps. */
  holdDuring<Value>(work: () => Promise<Value>): Promise<Value>
  release(): void
  /** Fires the next timer now. */
  skipAhead(): void
  nextTimerIn(): number | undefined
}

interface Timer {
  dueAt: number
  run(): void
  isHeld?: boolean
  id?: unknown
}

export function createMachineClock({ settings: { clock }, track }: Scope): MachineClock {
  const timers = new Set<Timer>()
  let isHolding = false

  const nextTimer = (): Timer | undefined => [...timers].sort((one, other) => one.dueAt - other.dueAt)[0]

  function clear(timer: Timer): boolean {
    if (timer.id !== undefined) clock.clearTimeout(timer.id)
    return timers.delete(timer)
  }

  function arm(timer: Timer, delay: number): void {
    const fire = (): void => void (clear(timer) && timer.run())
    timer.isHeld = false
    if (delay > 0) timer.id = clock.setTimeout(fire, delay)
    else void track(Promise.resolve().then(fire))
  }

  return {
    now: () => clock.now(),
    setTimeout(run, ms) {
      const delay = Math.min(ms, MAX_TIMER_MS)
      const timer: Timer = { dueAt: clock.now() + delay, run, isHeld: true }
      timers.add(timer)
      if (!isHolding) arm(timer, delay)
      return timer
    },
    clearTimeout: (timer) => void clear(timer as Timer),
    holdDuring(work) {
      isHolding = true
      return work().finally(() => (isHolding = false))
    },
    release() {
      for (const timer of timers) if (timer.isHeld) arm(timer, timer.dueAt - clock.now())
    },
    skipAhead() {
      const timer = nextTimer()
      if (timer && clear(timer)) timer.run()
    },
    nextTimerIn() {
      const timer = nextTimer()
      return timer && Math.max(Math.ceil(timer.dueAt - clock.now()), 0)
    },
  }
}
