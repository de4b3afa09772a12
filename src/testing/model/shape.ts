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
  /** The driver can tell that nothing plays, so the model follows the player. */
  followsPlayer: boolean
  custom: CustomModel
}

const PAGE_ENDINGS: readonly Step[] = ['logIn', 'failLogin', 'finishLogout']

/** Whether the app starts anew in this step. */
export const startsApp = ({ leavesPage }: Shape, step: Step): boolean =>
  step === 'launch' || step === 'restart' || (leavesPage && PAGE_ENDINGS.includes(step))
