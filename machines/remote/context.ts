import type { CallEvent } from '../domain/calls.ts'
import type { DevicePorts, GatewayRequest, Job, Reply, Screen } from '../domain/gateway.ts'
import type { Profile, Snapshot } from '../domain/types.ts'

/** What the device chart remembers. */
export interface DeviceContext {
  ports: DevicePorts
  requestorId: string
  /** What the app sees: the screen's snapshot, or what the device shows while it asks. */
  snapshot: Snapshot
  screen: Screen
  /** The latest screen with no login on it. A login that ends with no word from the gateway goes back to it. */
  rest: Screen
  /** What an earlier run of the app left on screen, until the gateway has answered a launch. */
  recalled?: Snapshot
  queue: readonly Job[]
  /** The request that may change the screen. */
  sent?: Job
  /** The calls whose requests are on their way beside it. */
  aside: readonly CallEvent[]
  /** The plays that wait for the login on screen. */
  waiting: readonly CallEvent[]
  /** The viewer's choice, until a request has taken it along. */
  providerId?: string
  permits: Map<string, number>
  /** How many requests in a row got no answer, and how long the gateway asked to be left alone. */
  outage?: { failures: number; retryInMs: number }
}

export interface AsideAnswered {
  type: 'aside.answered'
  call: CallEvent
  /** The one that the request was sent with. */
  screen: Screen
  output: Reply
}

export const ownScreen = (snapshot: Snapshot): Screen => ({ state: '', snapshot })

export function freshContext(ports: DevicePorts, requestorId: string, snapshot: Snapshot): DeviceContext {
  const screen = ownScreen({ status: 'signedOut' })
  const empty = { recalled: undefined, sent: undefined, providerId: undefined, outage: undefined }
  return {
    ...empty,
    ports,
    requestorId,
    snapshot,
    screen,
    rest: screen,
    queue: [],
    aside: [],
    waiting: [],
    permits: new Map(),
  }
}

export const profileOf = (snapshot: Snapshot): Profile | undefined =>
  snapshot.status === 'signedIn' ? snapshot.profile : undefined

export const isSettled = ({ status }: Snapshot): boolean => status === 'signedIn' || status === 'signedOut'

export const showsLogin = (snapshot: Snapshot): boolean => !isSettled(snapshot) && snapshot.status !== 'signingOut'

/** Whether the job begins a login or joins one, unless the viewer is signed in. */
export const isLoginStep = (job?: Job): boolean =>
  job?.type === 'login' || job?.type === 'call.getAuthentication' || (job?.type === 'call.authorize' && job.maySignIn)

/** Whether the job is about to put a login on screen, or to move it on. */
export function leadsLogin({ rest, screen }: DeviceContext, job?: Job): boolean {
  const isForced =
    job?.type === 'call.getAuthentication' ? job.force : job?.type === 'login' && showsLogin(screen.snapshot)
  return isLoginStep(job) && (!!isForced || !profileOf(rest.snapshot))
}

export function toRequest(context: DeviceContext, job: Job): GatewayRequest {
  const { requestorId, screen, permits } = context
  const providerId = leadsLogin(context, job) ? context.providerId : undefined
  return { requestorId, job, screen, permits, providerId, isBlank: screen.snapshot.status === 'signedOut' }
}
