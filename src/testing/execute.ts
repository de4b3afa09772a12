import type { AnyStateMachine } from 'xstate'
import { isSameFault, Mismatch, stepsOf, type Fault } from './failure.ts'
import type { Findings } from './findings.ts'
import { follow, nameOf, type Move } from './model/position.ts'
import type { Graph } from './plan/graph.ts'
import { shrink, type Replay, type Shrunk } from './plan/shrink.ts'
import { toFailure } from './report.ts'
import { startRun, type Run } from './run/run.ts'
import { runAsTest, type Test } from './runner/test.ts'
import { unlessAborted, withinTime } from './runner/waiting.ts'
import type { Settings } from './settings.ts'
import type { RunContext } from './types.ts'

/** The least time for which a replay waits at the step that it expects to fail. */
const MIN_BRIEF_PATIENCE_MS = 30

/** Gives the function that runs a plan, and shortens and reports its failure. */
export function createExecutor(
  settings: Settings,
  model: AnyStateMachine,
  graph: () => Graph,
  findings: Findings,
): (steps: readonly string[], context: RunContext) => Promise<void> {
  const { patienceMs, maxReplays } = settings
  /** One fault fails many plans, and each would otherwise repeat the same search. */
  const replays = new Map<string, Fault | 'passed'>()
  /** The longest that this app has taken to draw a screen. */
  let slowestDrawMs = 0

  const onPassed = (move: Move): unknown => findings.passed.add(nameOf(move))

  async function takeAll(
    run: Run,
    steps: readonly string[],
    lastPatienceMs: number,
    count?: typeof onPassed,
  ): Promise<Fault | 'passed'> {
    const moves = follow(model, steps)
    for (const move of moves) {
      try {
        const patience = move === moves.at(-1) ? lastPatienceMs : patienceMs
        await run.take(move, patience)
        const waited = await run.check(move, patience)
        slowestDrawMs = Math.max(slowestDrawMs, waited)
        count?.(move)
      } catch (error) {
        if (error instanceof Mismatch) return run.toFault(move, error)
        throw error
      }
    }
    await run.close()
    return 'passed'
  }

  async function attempt(
    test: Test,
    steps: readonly string[],
    lastPatienceMs: number,
    count?: typeof onPassed,
  ): Promise<Fault | 'passed'> {
    const run = await startRun(settings, test, findings)
    // A broken app may also fail to close, and that must not hide what broke it.
    const closeQuietly = (): Promise<void> => run.close().catch(() => {})
    return unlessAborted(takeAll(run, steps, lastPatienceMs, count).finally(closeQuietly), test.signal)
  }

  /** Replays that wait `lastPatienceMs` at their last step, and leave `spareMs` of the test's time. */
  const replayer =
    (test: Test, lastPatienceMs: number, spareMs: number): Replay =>
    async (steps) => {
      const key = `${lastPatienceMs < patienceMs ? 'brief' : 'full'} ${steps.join()}`
      // A replay that runs out of time is dropped. It must not fail for want of patience, as the plan itself may.
      const run = (signal: AbortSignal) => attempt({ ...test, signal, hasKnownLimit: false }, steps, lastPatienceMs)
      const result = replays.get(key) ?? (await withinTime(test.msLeft() - spareMs, test.signal, run))
      if (result !== 'outOfTime') replays.set(key, result)
      return result
    }

  /**
   * Each replay that fails would wait out the whole patience, which leaves time for three. So the search waits only a
   * few times as long as this app has ever needed, and its result is then tried once with the whole patience.
   */
  async function shorten(test: Test, original: Fault): Promise<Shrunk> {
    const replayInFull = replayer(test, patienceMs, 0)
    const briefMs = Math.max(MIN_BRIEF_PATIENCE_MS, 3 * slowestDrawMs)
    if (settings.serve || briefMs >= patienceMs || maxReplays < 2)
      return shrink(graph(), original, replayInFull, maxReplays)

    const spareMs = Math.min(patienceMs, test.msLeft() / 3)
    const found = await shrink(graph(), original, replayer(test, briefMs, spareMs), maxReplays - 1)
    if (found.fault === original) return found
    const again = await replayInFull(stepsOf(found.fault))
    if (again === 'outOfTime') return { fault: found.fault, isShortest: false }
    const isConfirmed = again !== 'passed' && isSameFault(again, original)
    return isConfirmed ? { ...found, fault: again } : { fault: original, isShortest: false }
  }

  return (steps, context) =>
    runAsTest(settings, context, async (test) => {
      const original = await attempt(test, steps, patienceMs, onPassed)
      if (original === 'passed') return
      // Even with no time left, the replays of earlier plans may have found a shorter way to this fault.
      const { fault, isShortest } = await shorten(test, original)
      const heading = `The shortest journey ${isShortest ? 'that fails' : 'found to fail'} in this way`
      throw toFailure(fault, heading, settings.traceDir)
    })
}
