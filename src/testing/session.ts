import type { AnyStateMachine } from 'xstate'
import { describeFailure, Mismatch } from './failure.ts'
import { canTake, moveOf, startOf, type Move } from './model/position.ts'
import { ALL_STEPS, SCREENS, type Step } from './model/vocabulary.ts'
import type { Run } from './run/run.ts'
import type { JourneySession } from './types.ts'

export function openSession(model: AnyStateMachine, run: Run, onPassed: (move: Move) => void): JourneySession {
  const moves: Move[] = []
  let unchecked: Move | undefined

  const explain = (error: unknown): never => {
    throw error instanceof Mismatch ? describeFailure(moves, error, 'The journey so far') : error
  }

  async function take(step: Step): Promise<void> {
    const at = moves.at(-1)?.to ?? startOf(model)
    // createTestModel also sends events whose guards refuse them. What the model ignores must not happen to the app.
    if (!canTake(at, step)) return
    moves.push((unchecked = moveOf(at, step)))
    await run.take(unchecked).catch(explain)
  }

  async function check(): Promise<void> {
    const move = unchecked
    if (!move) return
    unchecked = undefined
    await run.check(move).catch(explain)
    onPassed(move)
  }

  return {
    events: Object.fromEntries(ALL_STEPS.map((step) => [step, () => take(step)])) as JourneySession['events'],
    states: Object.fromEntries(SCREENS.map((screen) => [screen, check])) as JourneySession['states'],
    close: run.close,
  }
}
