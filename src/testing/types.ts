import type { AnyStateMachine, InspectionEvent } from 'xstate'
import type { AccessEnablerOptions, Flow } from '../index.ts'
import type { Trace } from '../inspect/trace/trace.ts'
import type { RemoteOptions } from '../remote/index.ts'
import type { ServeSandboxOptions } from '../sandbox/index.ts'
import type { CustomJourney } from './custom.ts'
import type { Driver } from './driver.ts'
import type { CustomFacts } from './model/facts.ts'
import type { JourneyPart, Screen, Step } from './model/vocabulary.ts'

/** The names in the sandbox, for apps that have their own built in. */
export interface JourneyNames {
  /** `EXAMPLE` by default. */
  requestorId: string
  /** `example.tv` by default. */
  domainName: string
  /** The viewer's provider: `cablevue`, shown as CableVue, by default. */
  provider: { id: string; displayName: string }
  /** The second provider in the picker: `skyband`, shown as SkyBand, by default. */
  otherProvider?: { id: string; displayName: string }
  /** The TempPass: `temppass`, shown as Free preview, by default. */
  pass: { id: string; displayName: string }
  /** Resources in the viewer's package. The first is played: `news` by default. */
  included: readonly string[]
  /** Resources outside it. The first is played: `premium` by default. */
  excluded: readonly string[]
}

/** The options of `createJourney`. */
export interface JourneyOptions<
  App = unknown,
  Phone = unknown,
  CustomStep extends string = never,
  Facts = CustomFacts,
  HasGateway extends boolean = false,
> {
  driver: Driver<App, Phone, HasGateway extends true ? RemoteOptions : AccessEnablerOptions>
  /** Puts a gateway between the app and the sandbox, for an app on the remote client. */
  gateway?: HasGateway
  /** `redirect` by default. */
  flow?: Flow
  /** None by default. */
  parts?: readonly JourneyPart[]
  /** Your app's own screens and steps. */
  custom?: CustomJourney<App, Phone, CustomStep, Facts>
  /** Steps to leave out, beside those that the driver lacks. */
  skip?: readonly Step[]
  names?: Partial<JourneyNames>
  /** Serves each run's sandbox on loopback, for an app in another process. */
  serve?: boolean | Pick<ServeSandboxOptions, 'port' | 'routes'>
  /** How long, in real time, a failing check is tried again: 1,000 by default, and 10,000 with `serve`. */
  patienceMs?: number
  /** The most runs spent on shortening one failure: 200 by default, and 4 with `serve`. */
  maxReplays?: number
  /**
   * The time that your runner allows a test. Shortening ends soon enough to report within it. By default it is what
   * Vitest says, or else 5,000, and with `serve` unlimited.
   */
  timeoutMs?: number
  /** The folder for the traces of failures, or `false` to save none: `node_modules/.cache/tve-enabler` by default. */
  traceDir?: string | false
  /** Receives the inspection events of each client in this process. */
  inspect?: (event: InspectionEvent) => void
}

/** What a runner tells a test. The contexts of Vitest and `node:test` fit. */
export interface RunContext {
  /** Stops the run. */
  readonly signal?: AbortSignal
  /** Where Vitest gives the test's time limit. */
  readonly task?: { readonly timeout?: number }
}

/** One generated test. */
export interface Plan<CustomStep extends string = never> {
  readonly title: string
  readonly steps: readonly (Step | CustomStep)[]
  /** Runs on a new device and a new sandbox, and rejects with a `JourneyFailure`. It works detached. */
  run(context?: RunContext): Promise<void>
  // Last, so that `run` still fits wherever a function with no parameter does, whatever that is called with.
  run(): Promise<void>
}

/** The plan of a viewer's trace. */
export interface TracePlan<CustomStep extends string = never> extends Plan<CustomStep> {
  /** What happened in the trace that no step does again, each with its time. The title tells these too. */
  readonly unexpressed: readonly string[]
}

/** The options of `randomWalks`. */
export interface WalkOptions {
  /** The same seed gives the same walks: 1 by default. */
  seed?: number
  /** 11,000 by default, and 10,000 at most. */
  count?: number
  /** The steps in each: 25 by default, and 200 at most. */
  length?: number
}

/** How much of the model the plans that have run so far have passed through. */
export interface JourneyCoverage<CustomStep extends string = never> {
  readonly screens: { readonly total: number; readonly missed: readonly string[] }
  readonly transitions: { readonly total: number; readonly missed: readonly string[] }
  /** The steps that no plan takes, each with the reason. */
  readonly leftOut: Readonly<Partial<Record<Step | CustomStep, string>>>
  /** The screens and outcomes that occur, and for which the driver has no check. */
  readonly unchecked: readonly string[]
  /** Each check, action or part that the journey lacks, with the fault that it would catch. */
  readonly blindSpots: Readonly<Record<string, string>>
  /** All of this, to print. */
  readonly report: string
}

/** One run, in the shape that `path.test()` of `createTestModel` takes. */
export interface JourneySession<CustomStep extends string = never> {
  readonly events: Record<Step | CustomStep, () => Promise<void>>
  readonly states: Record<Screen, () => Promise<void>>
  close(): Promise<void>
}

/** The tests of one app. */
export interface Journey<CustomStep extends string = never> {
  /** The shortest way to each screen and outcome. */
  shortestPaths(): Plan<CustomStep>[]
  /** A few plans that take each transition. `exhaustive` takes each under every combination of the model's facts. */
  everyTransition(options?: { exhaustive?: boolean }): Plan<CustomStep>[]
  randomWalks(options?: WalkOptions): Plan<CustomStep>[]
  /** A plan of your own, or the replay of a failure. Throws if the model does not allow it. */
  plan(...steps: (Step | CustomStep)[]): Plan<CustomStep>
  /**
   * A plan that does what a recorded viewer did, with the faults and the waits that they met. It takes a trace, its text
   * or the bytes of its file, and throws if that is damaged or holds no step of a client.
   */
  fromTrace(trace: Trace | string | Uint8Array | ArrayBuffer): TracePlan<CustomStep>
  coverage(): JourneyCoverage<CustomStep>
  /** The statechart, cut down to this driver's steps. Its context is `JourneyFacts`. */
  readonly model: AnyStateMachine
  /** Starts a run whose steps another tool chooses. */
  open(): Promise<JourneySession<CustomStep>>
}
