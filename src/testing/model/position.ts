import { getInitialSnapshot, transition, type AnyMachineSnapshot, type AnyStateMachine } from 'xstate'
import type { JourneyFacts } from './facts.ts'
import type { Place } from './rules.ts'
import { startsApp, type Shape } from './shape.ts'
import type { Outcome, Step } from './vocabulary.ts'

/** A snapshot of the model. */
export type Position = Omit<AnyMachineSnapshot, 'value' | 'context'> & {
  readonly value: Place
  readonly context: JourneyFacts
}

/** One step of the model: a built-in one, or one of the app's own. */
export interface Move {
  readonly from: Position
  readonly step: string
  readonly to: Position
}

/** What a model says of itself. */
export interface ModelMeta {
  readonly customSteps: readonly string[]
  /** A play that follows one of these is a transition of its own. Nothing depends on any other outcome. */
  readonly lastingOutcomes: readonly (Outcome | null)[]
}

const metaOf = ({ machine }: Position): ModelMeta => machine.root.meta

export const lastingOutcomeOf = (at: Position): Outcome | null =>
  metaOf(at).lastingOutcomes.includes(at.context.outcome) ? at.context.outcome : null

export const startOf = (model: AnyStateMachine): Position => getInitialSnapshot(model)

export const canTake = (from: Position, step: string): boolean => from.can({ type: step })

export const stepsFrom = (from: Position): string[] =>
  (from.machine.states[from.value]?.ownEvents ?? []).filter((step: string) => canTake(from, step))

export const moveOf = (from: Position, step: string): Move => ({
  from,
  step,
  to: transition(from.machine, from as AnyMachineSnapshot, { type: step })[0],
})

/** The moves of as many of these steps as the model allows. */
export function follow(model: AnyStateMachine, steps: readonly string[]): Move[] {
  const moves: Move[] = []
  let at = startOf(model)
  for (const step of steps) {
    if (!canTake(at, step)) break
    const move = moveOf(at, step)
    moves.push(move)
    at = move.to
  }
  return moves
}

/** The move's step, unless it is the app's own. That may have the name of a built-in step which the app lacks. */
export const builtInStepOf = ({ from, step }: Move): Step | null =>
  metaOf(from).customSteps.includes(step) ? null : (step as Step)

/** The built-in step that reaches the client in this move. One that the app's own screen holds back does not. */
export function effectOf(move: Move): Step | null {
  const step = builtInStepOf(move)
  if (!step) return move.to.context.resumedStep
  return move.to.context.heldStep === step ? null : step
}

/** The play that a move asks for: by a press of Play, or by an app that resumes it. */
export function playIn(shape: Shape, move: Move): JourneyFacts['wanted'] {
  const step = builtInStepOf(move)
  if (step === 'play' || step === 'leavePlay' || step === 'reload') return 'included'
  if (step === 'playExcluded') return 'excluded'
  const { wanted, storedPlay } = move.from.context
  const mayResume = shape.parts.includes('playback') && wanted === 'nothing'
  return mayResume || (step && startsApp(shape, step)) ? storedPlay : 'nothing'
}

/** The screen on top. */
export const screenOf = ({ value, context }: Position): string => context.customScreen ?? value

/** The outcome, unless one of the app's own screens hides it. */
export const outcomeOf = ({ context }: Position): Outcome | null => (context.customScreen ? null : context.outcome)

/** What the viewer sees after a step, such as `signedIn, playing`. */
export const sightOf = (at: Position): string => [screenOf(at), outcomeOf(at)].filter(Boolean).join(', ')

/** A transition's name. Moves that look the same to the viewer share one, whatever the facts behind them. */
export function nameOf(move: Move): string {
  const { from, step, to } = move
  const { online, owesLogout, openLogin, storedPlay, access, degradation, outcome, player, heldStep } = from.context
  const { trouble, provider, changing } = from.context
  const effect = effectOf(move)
  // Only a second play shows an app that keeps its media token, and only a sign-out in mid-play one that plays on.
  const isReplay = effect === 'play' && (outcome === 'playing' || (!!heldStep && player === 'playing'))
  const notes = [
    trouble === 'none' ? !online && 'offline' : trouble,
    changing ? 'changing provider' : effect === 'logIn' && provider === 'second' && 'second provider',
    owesLogout && 'logout unsent',
    effect === 'pickProvider' && openLogin !== 'none' && `login ${openLogin}`,
    (step === 'restart' || step === 'logIn') && storedPlay !== 'nothing' && 'play stored',
    access !== 'none' && access !== 'subscription' && access,
    to.context.outcome && degradation !== 'none' && degradation,
    heldStep && `before ${heldStep}`,
    isReplay && 'just played',
    effect === 'play' && lastingOutcomeOf(from) === 'denied' && 'just refused',
    (effect === 'signOut' || effect === 'otherTabLogsOut') && player === 'playing' && 'playing',
  ].filter(Boolean)
  return `${screenOf(from)}${notes.length ? ` (${notes.join(', ')})` : ''}: ${step} → ${sightOf(to)}`
}
