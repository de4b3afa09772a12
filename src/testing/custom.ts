import type { SceneHandler } from './driver.ts'
import type { CustomFacts, JourneyFacts } from './model/facts.ts'
import type { Screen, Step } from './model/vocabulary.ts'

/** New values for some of your facts. */
export type CustomChange<Facts = CustomFacts> = Partial<Facts> | ((facts: Facts) => Partial<Facts>)

/** A screen that only your app has, such as its terms, a PIN pad or a choice of profiles. */
export interface CustomScreen<App = unknown, Phone = unknown, Facts = CustomFacts> {
  /** It shows in place of these built-in screens. */
  covers?: Screen | readonly Screen[]
  /** It shows when the viewer takes one of these steps, which waits until a step with `resumes` lets it through. */
  interrupts?: Step | readonly Step[]
  /** Whether it covers or interrupts now: always, by default. It must depend on its arguments alone. */
  when?: (facts: Facts, journey: JourneyFacts) => boolean
  /** The built-in steps that can be taken while it shows: `restart` by default. */
  allows?: Step | readonly Step[]
  /** Its check. */
  see?: SceneHandler<App, Phone>
}

/** Something that a viewer can do only in your app. */
export interface CustomStep<App = unknown, Phone = unknown, Facts = CustomFacts> {
  /** The screens, built in or your own, on which it can be taken. */
  on: string | readonly string[]
  /** Whether it can be taken now: always, by default. It must depend on its arguments alone. */
  when?: (facts: Facts, journey: JourneyFacts) => boolean
  /** The screen of yours that shows next. Without it, your screen closes, and a step that it held back is dropped. */
  to?: string
  /** Lets through the step that the screen interrupted. */
  resumes?: boolean
  set?: CustomChange<Facts>
  /** How a test's title tells it: its name by default. */
  title?: string
  /** Its action. */
  do: SceneHandler<App, Phone>
}

/**
 * Your app's own screens and steps. They take part in plans, coverage and shortening as the built-in ones do.
 *
 * @example
 * const custom = {
 *   facts: { hasAgreed: false },
 *   screens: { terms: { covers: 'signedOut', when: (facts) => !facts.hasAgreed, see: () => shows('Terms of use') } },
 *   steps: { agree: { on: 'terms', set: { hasAgreed: true }, do: () => press('I agree') } },
 * }
 */
export interface CustomJourney<App = unknown, Phone = unknown, Name extends string = string, Facts = CustomFacts> {
  /** What your screens remember, as on a new device. Each is a string, a number, a boolean or `null`. */
  facts?: Facts
  /** Where several apply at once, the first shows first. */
  screens?: Record<string, CustomScreen<App, Phone, Facts>>
  steps?: Record<Name, CustomStep<App, Phone, Facts>>
  /** How a built-in step, or the arrival on a built-in screen, changes your facts. `launch` is each start of the app. */
  after?: Partial<Record<Step | Screen, CustomChange<Facts>>>
}
