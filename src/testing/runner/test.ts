import { performance } from 'node:perf_hooks'
import { setImmediate } from 'node:timers'
import type { Settings } from '../settings.ts'
import type { RunContext } from '../types.ts'

/** One call of `plan.run`, and how its runner stands towards it. */
export interface Test {
  /** Aborts once the runner has given up on the test. */
  readonly signal: AbortSignal
  /** The time within which a failure must be reported. */
  msLeft(): number
  /** False when `msLeft` only goes by what most runners allow. */
  readonly hasKnownLimit: boolean
  /** Asks the runner, and aborts `signal` if it has gone on to another test. */
  noticeIfAbandoned(): void
}

/** The reason with which an abandoned run rejects. */
export class Abandoned extends Error {
  /** Another test may be using the page by now, so the app must not even be closed yet. */
  readonly isLate: boolean

  constructor(why: string, isLate = false) {
    super(`This run was stopped, because ${why}`)
    this.isLate = isLate
  }
}

interface Running {
  abandon(reason: Abandoned): void
  /** Whether the start of another run means that the runner has given up on this one. */
  yieldsToNext(): boolean
  isConcurrent: boolean
  hasJustStarted: boolean
}

/** What Vitest and Jest allow a test by default. */
const USUAL_TIMEOUT_MS = 5000
const MAX_TIMEOUT_MS = 2 ** 31 - 1
/** The rest of the time is for closing the app and saving the trace. */
const USABLE_SHARE = 0.85

const OVERTAKEN =
  'another began while it was under way, as happens after a time-out. ' +
  'To run plans side by side, start them together, or give each a signal: plan.run({ signal }).'

const running = new Set<Running>()

/** Jest gives a test no signal, but its global `expect` knows which test is running. */
function currentTestName(): unknown {
  const { expect } = globalThis as { expect?: { getState?(): { currentTestName?: string } } }
  return expect?.getState?.().currentTestName
}

/** Runs that start in one turn of the event loop are meant to overlap, and so is any run that joins them. */
function admit(newcomer: Running): void {
  const others = [...running]
  if (others.some((other) => other.isConcurrent || other.hasJustStarted)) {
    for (const run of [newcomer, ...others]) run.isConcurrent = true
  } else {
    for (const other of others) if (other.yieldsToNext()) other.abandon(new Abandoned(OVERTAKEN))
  }
  running.add(newcomer)
  setImmediate(() => (newcomer.hasJustStarted = false))
}

/** Runs `work` as one test, and tells it when the runner has given up. */
export function runAsTest(settings: Settings, context: RunContext, work: (test: Test) => Promise<void>): Promise<void> {
  const began = performance.now()
  const testName = currentTestName()
  const runnerSignal = context.signal
  // Vitest takes 0 and Infinity for no limit.
  const runnerLimit = context.task?.timeout === 0 ? Infinity : context.task?.timeout
  const knownLimit = settings.timeoutMs ?? runnerLimit
  const limit = knownLimit ?? (settings.serve ? Infinity : USUAL_TIMEOUT_MS)
  const msLeft = (): number => (limit > MAX_TIMEOUT_MS ? Infinity : began + limit * USABLE_SHARE - performance.now())

  const controller = new AbortController()
  const self: Running = {
    abandon(reason) {
      running.delete(self)
      // Nobody waits for the result any longer, so it must not count as an unhandled rejection.
      result.catch(() => {})
      controller.abort(reason)
    },
    // Apps in other processes share nothing, so their runs may well overlap on purpose.
    yieldsToNext: () => !runnerSignal && (!settings.serve || msLeft() <= 0),
    isConcurrent: false,
    hasJustStarted: true,
  }
  const onAbort = (): void => self.abandon(new Abandoned('its signal was aborted.'))

  function noticeIfAbandoned(): void {
    if (runnerSignal || self.isConcurrent || msLeft() > 0 || currentTestName() === testName) return
    self.abandon(new Abandoned('its time was up and the runner had gone on to another test.', true))
  }

  admit(self)
  const test = { signal: controller.signal, msLeft, hasKnownLimit: knownLimit !== undefined, noticeIfAbandoned }
  const result = work(test).finally(() => {
    running.delete(self)
    runnerSignal?.removeEventListener('abort', onAbort)
  })
  if (runnerSignal?.aborted) onAbort()
  else runnerSignal?.addEventListener('abort', onAbort)
  return result
}
