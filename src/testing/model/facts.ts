import type { Outcome, Step } from './vocabulary.ts'

/** What an app's own screens and steps remember. */
export type CustomFacts = Readonly<Record<string, string | number | boolean | null>>

/** What the viewer and the world remember between steps: the context of the journey model. */
export interface JourneyFacts {
  readonly online: boolean
  /**
   * What the next step will meet. A service that is `failing` stays out of reach until `goOnline`. On `full` another
   * device has the last stream, and on `blocked` a play has just found that out.
   */
  readonly trouble: 'none' | 'slow' | 'throttling' | 'failing' | 'full' | 'blocked'
  /** Which of the two providers is the viewer's. */
  readonly provider: 'first' | 'second'
  /** The login under way is with the other one, and would replace the sign-in. */
  readonly changing: boolean
  /** What the app holds. */
  readonly access: 'none' | 'subscription' | 'pass' | 'degraded' | 'apple'
  /** The service holds a login for this device, whether or not the app knows of it. */
  readonly serviceHoldsLogin: boolean
  /** The viewer signed out while offline, and the service may not have heard of it yet. */
  readonly owesLogout: boolean
  /** A login that has yielded no sign-in and was not cancelled. On `finished` the viewer has done their part. */
  readonly openLogin: 'none' | 'unfinished' | 'finished'
  /** The last login went well, so the next skips the picker. */
  readonly remembered: boolean
  /** The play that waits for the login. */
  readonly wanted: 'nothing' | 'included' | 'excluded'
  /** The play that the next start of the app resumes, once signed in. Only an app that resumes plays has one. */
  readonly storedPlay: 'nothing' | 'included' | 'excluded'
  /** Where the phone is, while a code shows. `mustChoose` is before the code is typed, when the TV named no provider. */
  readonly phone: 'idle' | 'mustChoose' | 'picker' | 'login' | 'done'
  readonly pass: 'unused' | 'running' | 'over'
  /** The app still holds the pass from which the viewer upgraded. */
  readonly upgraded: boolean
  readonly degradation: 'none' | 'AuthNAll' | 'AuthZAll' | 'AuthZNone'
  /** The viewer's standing in Apple's settings. */
  readonly apple: 'signedOut' | 'refused' | 'signedIn' | 'unsupported'
  /** On `stopped` nothing may play. It is always `unknown` where no check or step depends on it. */
  readonly player: 'stopped' | 'playing' | 'unknown'
  /** The app's own screen, if one lies over the built-in screen. */
  readonly customScreen: string | null
  readonly customFacts: CustomFacts
  /** The step that waits behind the app's own screen. */
  readonly heldStep: Step | null
  /** The held step that the last step let through. */
  readonly resumedStep: Step | null
  /** Of the last step alone. */
  readonly outcome: Outcome | null
}

export const NEW_DEVICE: JourneyFacts = {
  online: true,
  trouble: 'none',
  provider: 'first',
  changing: false,
  access: 'none',
  serviceHoldsLogin: false,
  owesLogout: false,
  openLogin: 'none',
  remembered: false,
  wanted: 'nothing',
  storedPlay: 'nothing',
  phone: 'idle',
  pass: 'unused',
  upgraded: false,
  degradation: 'none',
  apple: 'signedOut',
  player: 'unknown',
  customScreen: null,
  customFacts: {},
  heldStep: null,
  resumedStep: null,
  outcome: null,
}

export const online = (facts: JourneyFacts): boolean => facts.online
export const offline = (facts: JourneyFacts): boolean => !facts.online
export const onPass = (facts: JourneyFacts): boolean => facts.access === 'pass'
export const needsNoLogin = (facts: JourneyFacts): boolean =>
  (facts.serviceHoldsLogin && !facts.changing) || facts.degradation === 'AuthNAll'
export const isNotChanging = (facts: JourneyFacts): boolean => !facts.changing
/** The app holds a sign-in that the service has ended. */
export const isOutOfDate = (facts: JourneyFacts): boolean =>
  facts.access !== 'none' && (onPass(facts) ? facts.pass === 'over' : !facts.serviceHoldsLogin)
/** Nothing stands between a subscriber and a play. */
export const isInGoodStanding = (facts: JourneyFacts): boolean =>
  facts.online && facts.access === 'subscription' && facts.serviceHoldsLogin && facts.degradation === 'none'

export const hasNoStoredPlay = (facts: JourneyFacts): boolean => facts.storedPlay === 'nothing'
export const findsLogin = (facts: JourneyFacts): boolean => facts.online && facts.openLogin === 'finished'

/** A login that was finished in time outlasts its code. */
export const endCode = ({ openLogin }: JourneyFacts): Partial<JourneyFacts> =>
  openLogin === 'finished' ? {} : LOGIN_CLOSED
export const switchProvider = ({ provider }: JourneyFacts): Partial<JourneyFacts> => ({
  provider: provider === 'first' ? 'second' : 'first',
})
export const resumePlay = ({ storedPlay }: JourneyFacts): Partial<JourneyFacts> => ({ wanted: storedPlay })

export const LOGIN_CLOSED: Partial<JourneyFacts> = { openLogin: 'none', storedPlay: 'nothing' }
export const LOGIN_FINISHED: Partial<JourneyFacts> = { serviceHoldsLogin: true, openLogin: 'finished' }
export const NO_ACCESS: Partial<JourneyFacts> = { access: 'none', upgraded: false, storedPlay: 'nothing' }
export const LOGIN_OVER: Partial<JourneyFacts> = { wanted: 'nothing', phone: 'idle' }
export const LOGGED_OUT: Partial<JourneyFacts> = {
  ...NO_ACCESS,
  serviceHoldsLogin: false,
  openLogin: 'none',
  remembered: false,
}
