/** Under the five seconds after which most runners give up on a test, with no word of why. */
const STALL_MS = 3000

/** Says why a run hangs. It only warns, since on a busy machine the function may just be slow. */
export function warnIfStalled<Result>(culprit: string, work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  const warning =
    `${culprit} has not returned after ${STALL_MS / 1000} seconds. If it awaits or returns a promise of the client, ` +
    'stop it doing so: the clock and the viewer stand still until it returns.'
  const timer = setTimeout(() => console.warn(warning), STALL_MS)
  function forget(): void {
    clearTimeout(timer)
    signal.removeEventListener('abort', forget)
  }
  signal.addEventListener('abort', forget)
  return work.finally(forget)
}
