import { builtInStepOf, effectOf, type Move } from '../model/position.ts'
import { ENDS_STREAM, startsApp, type Shape } from '../model/shape.ts'
import type { IssuedToken } from './wire.ts'

/** What the media tokens of one step amount to. */
export interface Takings {
  /** Those that count as plays. */
  plays: number
  /** Those that the player may hold now, the likeliest first. */
  candidates: string[]
  /** The app has played by itself, as it may, so the model's word that nothing plays does not hold. */
  isWatching: boolean
}

/**
 * Tells the plays of a run from the tokens that an ordinary app takes by itself: to recheck the stream that it shows,
 * or to go back to the viewer's programme after a restart or a login.
 */
export interface Plays {
  /** `moment` is the stage's. */
  begin(move: Move, moment: string): void
  /** `tokens` are all that the step has had so far. */
  judge(move: Move, tokens: readonly IssuedToken[]): Takings
}

export function createPlays(shape: Shape): Plays {
  /** The resource of the stream that the app may be showing: as this step began, and as it stands. */
  let watchedBefore: string | undefined
  let watched: string | undefined
  let began = ''
  /** The viewer has not left the last programme that they `asked` for, or that `played`. */
  let programme: 'none' | 'asked' | 'played' = 'none'

  function mayPlayUnasked(move: Move): boolean {
    const step = builtInStepOf(move)
    if (step === 'leavePlay') return true
    if (!shape.parts.includes('watchPage')) return step === 'restart' && programme === 'played'
    const isAdmitted = move.from.value !== 'signedIn' && move.to.value === 'signedIn'
    return isAdmitted && step !== 'restart' && programme !== 'none'
  }

  return {
    begin(move, moment) {
      began = moment
      const step = effectOf(move)
      if (watched !== undefined) programme = 'played'
      if (programme === 'none' && (step === 'play' || step === 'playExcluded')) programme = 'asked'
      // Until its next heartbeat, an app cannot know that its stream was taken.
      watchedBefore =
        step && step !== 'streamTakenOver' && (ENDS_STREAM.includes(step) || startsApp(shape, step))
          ? undefined
          : watched
      if (step === 'stop' || step === 'leavePlay') programme = 'none'
      watched = undefined
    },
    judge(move, tokens) {
      // A press that one of the app's own screens holds back has no business with the service.
      const step = effectOf(move)
      const isPlay = move.to.context.outcome === 'playing'
      const isDue = isPlay || mayPlayUnasked(move)
      const first = isDue ? (tokens.find(({ resource }) => resource !== watchedBefore) ?? tokens[0]) : undefined
      // A wait for the service can bring a recheck and a press together.
      const isTroubled = move.from.context.trouble !== 'none'
      const isRecheck = ({ resource, moment }: IssuedToken): boolean =>
        resource === first?.resource
          ? moment !== first.moment || (isTroubled && resource === watchedBefore)
          : resource === watchedBefore && (!!step || moment !== began)
      const surplus = tokens.filter((token) => token !== first && !isRecheck(token))

      watched = step && ENDS_STREAM.includes(step) ? undefined : (first?.resource ?? watchedBefore)
      return {
        plays: (isPlay && first ? 1 : 0) + surplus.length,
        candidates: tokens.filter(({ resource }) => resource === first?.resource).map(({ text }) => text),
        isWatching: watched !== undefined,
      }
    },
  }
}
