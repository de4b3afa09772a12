/** One app on the device. */
export interface AppSetup {
  /** `EXAMPLE` by default. */
  requestor?: string
  flow?: 'redirect' | 'second-screen'
  identity?: 'platformToken' | 'serviceToken'
  apple?: boolean
  /** It has another software statement than the rest, and so a registration of its own. */
  ownStatement?: boolean
  /** It finds a token of Adobe's SDK to import. */
  legacy?: boolean
}

export interface Setup {
  apps: AppSetup[]
  /** With `locks`, each app is a process of its own, as tabs are. Without, they are clients in one process. */
  storage?: { latencyMs?: number; locks?: boolean; watch?: boolean }
  latencyMs?: number
  /** The device's clock minus the service's, at boot. */
  skewMs?: number
  throttle?: boolean
  /** The id that the platform gives the apps. Without one, they make their own. */
  deviceId?: string
  profileLifetimeMs?: number
  /** What the viewer does once the faults have stopped. By default they back out of each open screen. */
  ending?: 'relaunch' | 'foreground' | 'play'
}

/** The name of a step, then its arguments. */
export type Step = [name: string, ...args: unknown[]]

/** All that decides a run. It is plain JSON, so that it can be printed, shrunk and replayed. */
export interface History {
  setup: Setup
  steps: Step[]
}

export const SECOND = 1000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

export const formatHistory = ({ setup, steps }: History) =>
  [`setup ${JSON.stringify(setup)}`, ...steps.map((step, at) => `${at + 1}. ${JSON.stringify(step)}`)].join('\n')
