import type { Query } from './queries.ts'

/** A method call of the client, without its id. */
export type Call =
  | { type: 'call.setRequestor'; requestorId: string }
  | { type: 'call.getAuthentication'; force?: boolean; skipPicker?: boolean }
  | { type: 'call.setSelectedProvider'; providerId: string | null }
  | { type: 'call.handleExternalURL'; url: string }
  | { type: 'call.authorize'; resource: string; maySignIn: boolean; withoutToken?: boolean }
  | { type: 'call.resumeAuthorization'; withoutToken?: boolean }
  | { type: 'call.preauthorize'; resources: readonly string[]; cache: boolean }
  | { type: 'call.refreshProfile' }
  | { type: 'call.query'; query: Query }
  | { type: 'call.logout' }

export type CallEvent = Call & {
  /** Ids rise in the order of the calls, so "every earlier call" is one number. */
  callId: number
  /** It waited in the queue while `init` ran, so it shares whatever that asked the service. */
  followsInit?: boolean
}

export type CallOf<Type extends Call['type']> = Extract<CallEvent, { type: Type }>

/** The `signal` of a `call.authorize` has aborted. */
export interface PlayAbandoned {
  type: 'play.abandoned'
  callId: number
  resource: string
}

/** A `handleExternalURL`, as the machine that it concerns gets it. */
export interface ReceivedUrl {
  type: 'url.received'
  url: string
  callId: number
}
