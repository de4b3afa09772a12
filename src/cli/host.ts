import type { Readable } from 'node:stream'
import type { Clock } from '../../machines/domain/platform.ts'
import type { Output, Terminal } from './output.ts'

/** All that a run takes from its process, so that tests can run commands without starting one. */
export interface Host extends Terminal {
  openStdin(): Readable & { isTTY?: boolean }
  /** What the user types to start this program. */
  invocation: string
  /** Aborts, with a `Failure`, on Ctrl-C and when nobody reads the output any more. */
  signal: AbortSignal
  clock: Clock
  /** Sets how long the command may take to end after a signal. That is two seconds at first. */
  allowShutdown?(ms: number): void
}

/** What a command works with. It writes through `output` alone, which keeps text from acting on the terminal. */
export interface Context extends Omit<Host, 'stdout' | 'stderr'> {
  output: Output
}

export const whenAborted = (signal: AbortSignal): Promise<void> =>
  new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve())))

export const unlessAborted = <Result>(signal: AbortSignal, work: Promise<Result>): Promise<Result> =>
  Promise.race([work, whenAborted(signal).then(() => Promise.reject(signal.reason))])
