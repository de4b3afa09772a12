import { getInitialSnapshot, transition, type AnyMachineSnapshot, type AnyStateMachine } from 'xstate'
import type { JourneyFacts } from './facts.ts'
import type { Screen, Step } from './vocabulary.ts'

/** A snapshot of the model. */
export type Position = AnyMachineSnapshot & { readonly value: Screen | 'closed'; readonly context: JourneyFacts }

/** One step of the model. */
export interface Move {
  readonly from: Position
  readonly step: Step
  readonly to: Position
}

export const startOf = (model: AnyStateMachine): Position => getInitialSnapshot(model)

export const canTake = (from: Position, step: Step): boolean => from.can({ type: step })

export const stepsFrom = (from: Position): Step[] =>
  (from.machine.states[from.value]!.ownEvents as Step[]).filter((step) => canTake(from, step))

export const moveOf = (from: Position, step: Step): Move => ({
  from,
  step,
  to: transition(from.machine, from, { type: step })[0],
})

/** The moves of as many of these steps as the model allows. */
export function follow(model: AnyStateMachine, steps: readonly Step[]): Move[] {
  const moves: Move[] = []
  let at = startOf(model)
  for (const step of steps) {
    if (!canTake(at, step)) break
    moves.push(moveOf(at, step))
    at = moves.at(-1)!.to
  }
  return moves
}

/** What the viewer sees after a step, such as `signedIn, playing`. */
export function sightOf({ value, context }: Position): string {
  return context.outcome ? `${value}, ${context.outcome}` : value
}

/** A transition's name. Moves that look the same to the viewer share one, whatever the facts behind them. */
export function nameOf({ from, step, to }: Move): string {
  const { online, owesLogout, access, degradation, outcome } = from.context
  const notes = [
    !online && 'offline',
    owesLogout && 'logout unsent',
    access !== 'none' && access !== 'subscription' && access,
    to.context.outcome && degradation !== 'none' && degradation,
    // Only a second play shows an app that keeps its media token.
    step === 'play' && outcome === 'playing' && 'just played',
  ].filter(Boolean)
  return `${from.value}${notes.length ? ` (${notes.join(', ')})` : ''}: ${step} → ${sightOf(to)}`
}
