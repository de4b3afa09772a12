import type { Clock } from '../machines/domain/platform.ts'

/** Looks the globals up at each call, so that a test's fake timers take effect. */
export const systemClock: Clock = {
  now: () => Date.now(),
  setTimeout: (run, ms) => setTimeout(run, ms),
  clearTimeout: (id) => clearTimeout(id as number),
}
