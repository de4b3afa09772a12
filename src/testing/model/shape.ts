import type { CustomModel } from './custom.ts'
import type { JourneyPart, Step } from './vocabulary.ts'

/** The kind of app that a model describes. */
export interface Shape {
  flow: 'redirect' | 'second-screen'
  /** The provider's pages replace the app, which starts anew when they end. */
  leavesPage: boolean
  parts: readonly JourneyPart[]
  /** The built-in steps that this app has. */
  steps: readonly Step[]
  /** Whether the first launch may be offline. */
  startsOffline: boolean
  /** A check or a step depends on whether something plays, so the model follows the player. */
  followsPlayer: boolean
  /** The driver can tell that no error shows, so a play after a refusal is worth a transition of its own. */
  followsErrors: boolean
  custom: CustomModel
}

/** Whether the app takes up the play that led to a login, when it starts again. */
export const resumesPlays = ({ parts }: Pick<Shape, 'parts'>): boolean =>
  parts.includes('resumeAuthorization') || parts.includes('playback')

const STARTS: readonly Step[] = ['launch', 'restart', 'reload']
const PAGE_ENDINGS: readonly Step[] = ['logIn', 'failLogin', 'finishLogout']

/** Whether the app starts anew in this step. */
export const startsApp = ({ leavesPage }: Shape, step: Step): boolean =>
  STARTS.includes(step) || (leavesPage && PAGE_ENDINGS.includes(step))

/** The steps after which nothing may play, until the viewer asks again. */
export const ENDS_STREAM: readonly Step[] = ['signOut', 'otherTabLogsOut', 'stop', 'leavePlay', 'streamTakenOver']
