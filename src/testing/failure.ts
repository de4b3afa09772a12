import type { Trace } from '../inspect/trace/trace.ts'
import { sightOf, type Move } from './model/position.ts'
import type { Step } from './model/vocabulary.ts'

/** A generated test failed. `cause` is what the action or check threw. */
export class JourneyFailure<CustomStep extends string = never> extends Error {
  override readonly name = 'JourneyFailure'
  /** The step that failed. */
  readonly step: Step | CustomStep
  /** The fewest steps found that still fail, for `journey.plan(...steps)`. */
  readonly steps: readonly (Step | CustomStep)[]
  /** What the client did during those steps, for the inspector, which opens it at the failure. */
  declare readonly trace: Trace | undefined
  /** Where that trace was saved. */
  readonly traceFile: string | undefined

  constructor(
    message: string,
    steps: readonly (Step | CustomStep)[],
    cause: unknown,
    { trace, traceFile }: { trace?: Trace; traceFile?: string } = {},
  ) {
    super(message, { cause })
    this.steps = steps
    this.step = steps.at(-1) ?? 'launch'
    this.traceFile = traceFile
    // Runners print each enumerable field of an error, and a trace runs to thousands of lines.
    Object.defineProperty(this, 'trace', { value: trace })
  }
}

/** What went wrong in one step. */
export class Mismatch extends Error {
  /** The name of the action or check that failed, so that a replay can tell the same fault from another. */
  readonly culprit: string
  /** What should have been so, where that is more exact than the step's screen and outcome. */
  readonly expected: string | undefined
  /** What was so, where no screen shows it. */
  readonly seen: string | undefined

  constructor(culprit: string, problem: string, details: { cause?: unknown; expected?: string; seen?: string } = {}) {
    super(problem, { cause: details.cause })
    this.culprit = culprit
    this.expected = details.expected
    this.seen = details.seen
  }
}

/** How one run went wrong. */
export interface Fault {
  /** Up to and including `move`. */
  readonly moves: readonly Move[]
  /** The move that failed. */
  readonly move: Move
  readonly mismatch: Mismatch
  readonly expected: string
  readonly seen: string
  readonly trace: Trace
}

export const stepsOf = ({ moves }: Fault): string[] => moves.map((move) => move.step)

/** The client's status can be wrong in any number of ways. Any other check tells one fault, whichever step shows it. */
export const isSameFault = ({ move, mismatch }: Fault, other: Fault): boolean =>
  mismatch.culprit === other.mismatch.culprit && (mismatch.culprit !== 'status' || move.step === other.move.step)

const MAX_QUOTED = 600

/** Testing Library follows its first paragraph with the whole page, which would bury the rest of the report. */
function summarize(thrown: unknown): string {
  const message = thrown instanceof Error ? thrown.message : String(thrown)
  const [firstParagraph = ''] = message.split('\n\n')
  const text = message.length > MAX_QUOTED ? firstParagraph : message
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text
}

/** Runs one of the driver's functions, and names it if it fails. */
export async function blame<Result>(
  culprit: string,
  run: () => Result | Promise<Result>,
  expected?: string,
): Promise<Result> {
  try {
    return await run()
  } catch (cause) {
    throw new Mismatch(culprit, `${culprit} threw: ${summarize(cause)}`, { cause, expected })
  }
}

/** The text of a failure. `heading` says what kind of journey is listed. */
export function describeFault(fault: Fault, heading: string): string {
  const quoted = stepsOf(fault).map((step) => `'${step}'`)
  return [
    `The step "${fault.move.step}" failed. ${fault.mismatch.message}`,
    '',
    `${heading}:`,
    ...fault.moves.map((move) => `  ${move === fault.move ? '✗' : '✓'} ${move.step} → ${sightOf(move.to)}`),
    '',
    `Expected: ${fault.expected}`,
    `Seen: ${fault.seen}`,
    '',
    `Replay it with journey.plan(${quoted.join(', ')}).run()`,
  ].join('\n')
}
