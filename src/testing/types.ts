import type { AnyStateMachine, InspectionEvent } from 'xstate'
import type { Flow } from '../index.ts'
import type { ServeSandboxOptions } from '../sandbox/index.ts'
import type { Driver } from './driver.ts'
import type { JourneyPart, Screen, Step } from './model/vocabulary.ts'

/** The names in the sandbox, for apps that have their own built in. */
export interface JourneyNames {
  /** `EXAMPLE` by default. */
  requestorId: string
  /** `example.tv` by default. */
  domainName: string
  /** The viewer's provider: `cablevue`, shown as CableVue, by default. */
  provider: { id: string; displayName: string }
  /** The TempPass: `temppass`, shown as Free preview, by default. */
  pass: { id: string; displayName: string }
  /** Resources in the viewer's package. The first is played: `news` by default. */
  included: readonly string[]
  /** Resources outside it. The first is played: `premium` by default. */
  excluded: readonly string[]
}

/** The options of `createJourney`. */
export interface JourneyOptions<App = unknown, Phone = unknown> {
  driver: Driver<App, Phone>
  /** `redirect` by default. */
  flow?: Flow
  /** None by default. */
  parts?: readonly JourneyPart[]
  /** Steps to leave out, beside those that the driver lacks. */
  skip?: readonly Step[]
  names?: Partial<JourneyNames>
  /** Serves each run's sandbox on loopback, for an app in another process. */
  serve?: boolean | Pick<ServeSandboxOptions, 'port' | 'routes'>
  /** How long, in real time, a failing check is tried again: 0 by default, and 10,000 with `serve`. */
  patienceMs?: number
  /** The most runs spent on shortening one failure: 200 by default, and 4 with `serve`. */
  maxReplays?: number
  /** Receives the inspection events of each client in this process. */
  inspect?: (event: InspectionEvent) => void
}

/** One generated test. */
export interface Plan {
  readonly title: string
  readonly steps: readonly Step[]
  /** Runs on a new device and a new sandbox, and rejects with a `JourneyFailure`. It works detached. */
  run(): Promise<void>
}

/** The options of `randomWalks`. */
export interface WalkOptions {
  /** The same seed gives the same walks: 1 by default. */
  seed?: number
  /** 10 by default, and 10,000 at most. */
  count?: number
  /** The steps in each: 25 by default, and 200 at most. */
  length?: number
}

/** How much of the model the plans that have run so far have passed through. */
export interface JourneyCoverage {
  readonly screens: { readonly total: number; readonly missed: readonly string[] }
  readonly transitions: { readonly total: number; readonly missed: readonly string[] }
  /** The steps that no plan takes, each with the reason. */
  readonly leftOut: Readonly<Partial<Record<Step, string>>>
  /** The screens and outcomes that occur, and for which the driver has no check. */
  readonly unchecked: readonly string[]
  /** All of this, to print. */
  readonly report: string
}

/** One run, in the shape that `path.test()` of `createTestModel` takes. */
export interface JourneySession {
  readonly events: Record<Step, () => Promise<void>>
  readonly states: Record<Screen, () => Promise<void>>
  close(): Promise<void>
}

/** The tests of one app. */
export interface Journey {
  /** The shortest way to each screen and outcome. */
  shortestPaths(): Plan[]
  /** A few plans that take each transition. `exhaustive` takes each under every combination of the model's facts. */
  everyTransition(options?: { exhaustive?: boolean }): Plan[]
  randomWalks(options?: WalkOptions): Plan[]
  /** A plan of your own, or the replay of a failure. Throws if the model does not allow it. */
  plan(...steps: Step[]): Plan
  coverage(): JourneyCoverage
  /** The statechart, cut down to this driver's steps. Its context is `JourneyFacts`. */
  readonly model: AnyStateMachine
  /** Starts a run whose steps another tool chooses. */
  open(): Promise<JourneySession>
}
