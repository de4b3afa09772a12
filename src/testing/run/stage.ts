import type { AccessEnablerOptions, ConnectionOptions } from '../../index.ts'
import type { Recorder } from '../../inspect/trace/recorder.ts'
import type { Sandbox } from '../../sandbox/index.ts'
import type { Launch } from '../driver.ts'
import type { JourneyFacts } from '../model/facts.ts'

/** How long the app may need to show a step's result, by its own clock. */
export interface Wait {
  ms: number
  /** Retries and time-outs must run their course, even where the screen already looks right. */
  isSlow: boolean
}

/** Where a run takes place: with the app in this process, or in another. */
export interface Stage {
  readonly sandbox: Sandbox
  /** Records the requests, and the steps of an app's client in this process. */
  readonly recorder: Recorder
  now(): number
  /** Changes when the app has had time to do something by itself. */
  moment(): string
  /** Cuts the running app off from the world, as the end of its process or page would. */
  cutOff(): void
  /** The options for the next launch. */
  appOptions(facts: () => JourneyFacts): Partial<AccessEnablerOptions>
  /** The options of another client on the app's storage. */
  tabOptions(): Partial<AccessEnablerOptions>
  /** How the app's playback reaches Concurrency Monitoring. */
  concurrency(): Launch['concurrency']
  phoneOptions(): Partial<ConnectionOptions>
  /** The status of the app's client, where that can be seen. */
  clientStatus(): string | undefined
  /** The event of each call that the app's clients have had, where that can be seen. */
  readonly calls: readonly string[]
  /** Lets a long time go by. */
  skip(ms: number): Promise<void>
  /** Lets the app come to rest after a step. */
  settle(wait: Wait): Promise<void>
  /** How many polls the app sent while it came to rest, where that can be counted. */
  polls(): number | undefined
  /** Passes a moment before a check that failed is tried again. */
  pause(): Promise<void>
  close(): Promise<void>
}
