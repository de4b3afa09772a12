import type { Clock } from '../../machines/domain/platform.ts'

/** The system's clock, with timers that do not keep Node running: watching a program must not keep it from ending. */
export const backgroundClock: Clock = {
  now: () => Date.now(),
  setTimeout(run, ms) {
    const timer: { unref?(): unknown } = setTimeout(run, ms)
    timer.unref?.()
    return timer
  },
  clearTimeout: (id) => clearTimeout(id as number),
}

/** Calls `listener` when the page goes away, where there is a page. Returns the function that ends that. */
export function onPageHide(listener: () => void): () => void {
  if (typeof addEventListener !== 'function') return () => {}
  addEventListener('pagehide', listener)
  return () => removeEventListener('pagehide', listener)
}
