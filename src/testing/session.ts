import type { AnyStateMachine } from 'xstate'
import { Mismatch } from './failure.ts'
import type { Findings } from './findings.ts'
import { canTake, moveOf, nameOf, startOf, type Move } from './model/position.ts'
import { ALL_STEPS, SCREENS } from './model/vocabulary.ts'
import { toFailure } from './report.ts'
import { startRun } from './run/run.ts'
import type { Test } from './runner/test.ts'
import type { Settings } from './settings.ts'
import type { JourneySession } from './types.ts'

/** Starts a run whose steps another tool chooses. It lasts until it is closed. */
export async function openSession(
  settings: Settings,
  model: AnyStateMachine,
  findings: Findings,
): Promise<JourneySession<string>> {
  const closed = new AbortController()
  const test: Test = { signal: closed.signal, msLeft: () => Infinity, hasKnownLimit: false, noticeIfAbandoned() {} }
  const run = await startRun(settings, test, findings)
  let at = startOf(model)
  let unchecked: Move | undefined

  async function explain(move: Move, error: unknown): Promise<never> {
    if (!(error instanceof Mismatch) || closed.signal.aborted) throw error
    throw toFailure(await run.toFault(move, error), 'The journey so far', settings.traceDir)
  }

  async function take(step: string): Promise<void> {
    // createTestModel also sends events whose guards refuse them. What the model ignores must not happen to the app.
    if (!canTake(at, step)) return
    const move = moveOf(at, step)
    at = move.to
    unchecked = move
    await run.take(move, settings.patienceMs).catch((error: unknown) => explain(move, error))
  }

  async function check(): Promise<void> {
    const move = unchecked
    if (!move) return
    unchecked = undefined
    await run.check(move, settings.patienceMs).catch((error: unknown) => explain(move, error))
    findings.passed.add(nameOf(move))
  }

  function close(): Promise<void> {
    const closing = run.close()
    // After a time-out the tool may still be taking steps.
    closed.abort(new Error('The session has been closed.'))
    return closing
  }

  const steps = [...ALL_STEPS, ...settings.custom.steps.keys()]
  return {
    events: Object.fromEntries(steps.map((step) => [step, () => take(step)])),
    states: Object.fromEntries(SCREENS.map((screen) => [screen, check])) as JourneySession['states'],
    close,
  }
}
