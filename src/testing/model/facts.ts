import type { Outcome } from './vocabulary.ts'

/** What the viewer and the world remember between steps: the context of the journey model. */
export interface JourneyFacts {
  readonly online: boolean
  /** What the app holds. */
  readonly access: 'none' | 'subscription' | 'pass' | 'degraded' | 'apple'
  /** The service holds a login for this device, whether or not the app knows of it. */
  readonly serviceHoldsLogin: boolean
  /** The viewer signed out while offline, and the service may not have heard of it yet. */
  readonly owesLogout: boolean
  /** The last login went well, so the next skips the picker. */
  readonly remembered: boolean
  /** The play that waits for the login. */
  readonly wanted: 'nothing' | 'included' | 'excluded'
  /** Where the phone is, while a code shows. `mustChoose` is before the code is typed, when the TV named no provider. */
  readonly phone: 'idle' | 'mustChoose' | 'picker' | 'login' | 'done'
  readonly pass: 'unused' | 'running' | 'over'
  /** The app still holds the pass from which the viewer upgraded. */
  readonly upgraded: boolean
  readonly degradation: 'none' | 'AuthNAll' | 'AuthZAll' | 'AuthZNone'
  /** The viewer's standing in Apple's settings. */
  readonly apple: 'signedOut' | 'refused' | 'signedIn' | 'unsupported'
  /** Of the last step alone. */
  readonly outcome: Outcome | null
}

export const NEW_DEVICE: JourneyFacts = {
  online: true,
  access: 'none',
  serviceHoldsLogin: false,
  owesLogout: false,
  remembered: false,
  wanted: 'nothing',
  phone: 'idle',
  pass: 'unused',
  upgraded: false,
  degradation: 'none',
  apple: 'signedOut',
  outcome: null,
}
