import type { CallEvent } from './calls.ts'
import type { EntitlementError } from './errors.ts'
import type { Clock } from './platform.ts'
import type { Notice } from './ports.ts'
import type { Snapshot } from './types.ts'

// What the remote client's chart knows of the world.

/** What the gateway last gave the app to draw and to do. */
export interface Screen {
  /** Opaque. It is empty when the device has made this screen by itself. */
  state: string
  snapshot: Snapshot
  next?: { route: string; body: object; afterMs: number; dueAt: number }
  /** Where the provider's page ends. */
  redirectUrl?: string
  /** The sign-in behind a login, if there is one. */
  signedInBehind?: Snapshot
}

/** Something to ask the gateway: one of the app's calls, or the chart's own. */
export type Job =
  | (CallEvent & {
      /** A play whose login has ended. */
      hasWaited?: boolean
      /** A play that turned out to need a login. */
      needsTurn?: boolean
      /** The call was made before the login's step was announced, so it need not hear of that step again. */
      isEarly?: boolean
    })
  | { type: 'launch' | 'foreground' | 'next' | 'refresh' | 'reconnect' | 'login' }

export interface GatewayRequest {
  requestorId: string
  job: Job
  screen: Screen
  /** The viewer's choice, which goes along with a step of a login. */
  providerId?: string
  /** When each of the guide's permits ends. */
  permits: Map<string, number>
  /** No sign-in and no login would be lost if the gateway took the device for another. */
  isBlank: boolean
  /** It waits for no other request. */
  isAside?: boolean
  /** Whether a short outage is ridden out. By default it is, for what the viewer waits for. */
  isRetried?: boolean
}

export interface Reply {
  value?: unknown
  error?: EntitlementError
  /** The call waits for the viewer. */
  isPending?: boolean
  /** The gateway's machines gave no answer, and `error` says why. */
  isUnanswered?: boolean
  /** How long the gateway asks to be left alone. */
  retryInMs?: number
  screen?: Screen
  notices: Notice[]
}

export interface DevicePorts {
  /** It never rejects, and sends nothing once the request is no longer wanted. What is owed goes first. */
  ask(request: GatewayRequest, isWanted: () => boolean): Promise<Reply>
  /** Stores that the gateway has to hear of this. A logout also forgets each sign-in. A `resource` cancels its play alone. */
  owe(route: 'logout' | 'cancel', requestorId: string, resource?: string): void
  /** The snapshot that `remember` was last given for this requestor, by any tab. */
  recall(requestorId: string): Promise<Snapshot | undefined>
  remember(requestorId: string, snapshot: Snapshot): void
  isPending(callId: number): boolean
  notify(notice: Notice): void
  clock: Pick<Clock, 'now'>
}

/** What other tabs have stored. A logout `cameBefore` the request that was about to be sent when it was found. */
export type TabEvent =
  | { type: 'tab.loggedOut'; cameBefore: boolean }
  | { type: 'tab.changed'; recall(requestorId: string): Snapshot | undefined }
