// What an app must show by now, where that depends on more of the journey than the model's facts remember.
import { isOutOfDate, type JourneyFacts } from '../model/facts.ts'
import { effectOf, type Move } from '../model/position.ts'
import { startsApp, type Shape } from '../model/shape.ts'
import type { Outcome } from '../model/vocabulary.ts'

const GOOD_NEWS: readonly (Outcome | null)[] = [null, 'playing', 'guide', 'phonePicker', 'phoneLogin', 'phoneDone']

const answersTruly = (facts: JourneyFacts): boolean =>
  facts.online && facts.degradation === 'none' && facts.access !== 'degraded' && !isOutOfDate(facts)

function isStart(shape: Shape, move: Move): boolean {
  const step = effectOf(move)
  return !!step && startsApp(shape, step)
}

/** The last move that fits, and those after it. */
const since = (moves: readonly Move[], fits: (move: Move) => boolean): readonly Move[] =>
  moves.slice(Math.max(0, moves.map(fits).lastIndexOf(true)))

/** An app need not ask again for a guide that it failed to get, until it next starts or signs in. */
export function couldKnowGuide(shape: Shape, moves: readonly Move[]): boolean {
  const recent = since(moves, (move) => move.from.context.access === 'none' || isStart(shape, move))
  return moves.at(-1)?.to.context.access === 'none' || recent.every(({ to }) => answersTruly(to.context))
}

/** A start of the app clears each error, and a play that succeeds clears all but that of a second login. */
export function hasGoneWell(shape: Shape, moves: readonly Move[]): boolean {
  const hadAccess = moves.some(({ to }) => to.context.access !== 'none')
  const isBad = ({ to: { context } }: Move): boolean =>
    !GOOD_NEWS.includes(context.outcome) || !answersTruly(context) || (hadAccess && context.access === 'none')
  const isOfSecondLogin = (move: Move): boolean =>
    move.from.context.access !== 'none' && (move.from.value !== 'signedIn' || effectOf(move) === 'upgrade')

  const sinceStart = since(moves, (move) => isStart(shape, move))
  const sincePlay = since(sinceStart, ({ to }) => to.context.outcome === 'playing')
  return !sincePlay.some(isBad) && !sinceStart.some((move) => isBad(move) && isOfSecondLogin(move))
}
