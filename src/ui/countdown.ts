import { systemClock } from '../../adapters/system-clock.ts'
import type { Clock } from '../../machines/domain/platform.ts'

/**
 * Calls `listener` with the whole seconds left until an instant, such as a code's or a pass's `expiresAt`: at once, and
 * then each second down to 0.
 *
 * @returns The function that stops it.
 */
export function watchCountdown(
  until: number,
  listener: (seconds: number) => void,
  clock: Clock = systemClock,
): () => void {
  let timer: unknown
  function tick(): void {
    // Read anew each time, since timers drift and a device may sleep.
    const left = Math.max(until - clock.now(), 0) || 0
    if (left) timer = clock.setTimeout(tick, left % 1000 || 1000)
    listener(Math.ceil(left / 1000))
  }
  tick()
  return () => clock.clearTimeout(timer)
}
