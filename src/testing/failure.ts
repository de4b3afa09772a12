import { sightOf, type Move } from './model/position.ts'
import type { Step } from './model/vocabulary.ts'

/** A generated test failed. `cause` is what the action or check threw. */
export class JourneyFailure extends Error {
  override readonly name = 'JourneyFailure'
  /** The step that failed. */
  readonly step: Step
  /** The fewest steps found that still fail, for `journey.plan(...steps)`. */
  readonly steps: readonly Step[]

  constructor(message: string, steps: readonly Step[], cause: unknown) {
    super(message, { cause })
    this.steps = steps
    this.step = steps.at(-1)!
  }
}

/** Carries the name of the action or check that failed, so that a replay can tell the same fault from another. */
export class Mismatch extends Error {
  readonly culprit: string

  constructor(culprit: string, problem: string, cause?: unknown) {
    super(problem, { cause })
    this.culprit = culprit
  }
}

/** Runs one of the driver's functions, and names it if it fails. */
export async function blame<Result>(culprit: string, run: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await run()
  } catch (cause) {
    throw new Mismatch(culprit, `${culprit} threw: ${cause instanceof Error ? cause.message : String(cause)}`, cause)
  }
}

export function describeFailure(moves: readonly Move[], mismatch: Mismatch, heading: string): JourneyFailure {
  const steps = moves.map((move) => move.step)
  const lines = [
    `The step "${steps.at(-1)}" failed. ${mismatch.message}`,
    '',
    `${heading}:`,
    ...moves.map(({ step, to }, at) => `  ${at === moves.length - 1 ? '✗' : '✓'} ${step} → ${sightOf(to)}`),
    '',
    `Replay it with journey.plan(${steps.map((step) => `'${step}'`).join(', ')}).run()`,
  ]
  return new JourneyFailure(lines.join('\n'), steps, mismatch.cause)
}
