import type { Sandbox, SandboxEndpoint } from '../../sandbox/index.ts'
import { isOutOfDate } from '../model/facts.ts'
import { effectOf, type Move } from '../model/position.ts'
import type { JourneyNames } from '../types.ts'
import { providerOf } from './world.ts'

/** Well within the client's time-out. */
const SLOW_MS = 4000
/** One fewer than the client's retries. */
const THROTTLED_TRIES = 2
/** One call each of a launch, a login's two ends, and a play. */
const THROTTLED: readonly SandboxEndpoint[] = ['configuration', 'sessions', 'profileForCode', 'authorize']

type Undo = () => void

/**
 * The model says in which step the app learns that its sign-in has ended. Many apps would find out sooner, by loading a
 * guide or rechecking a stream, and the rest of the plan would not fit. So those requests meet an error until then.
 */
function endpointsToWithhold(move: Move): SandboxEndpoint[] {
  const { outcome, access } = move.to.context
  if (!isOutOfDate(move.to.context)) return []
  const isAsked = {
    authorize: outcome === 'playing' || outcome === 'denied',
    preauthorize: outcome === 'guide',
    profile: access !== 'subscription' || effectOf(move) === 'refreshProfile',
  }
  return (['authorize', 'preauthorize', 'profile'] as const).filter((endpoint) => !isAsked[endpoint])
}

const hasLoginBehindScreen = ({ from: { value, context } }: Move): boolean =>
  context.openLogin !== 'none' && value !== 'providerLogin' && value !== 'code'

/** Gives the function that sets the sandbox up for a step, and lifts what the step before it met. */
export function createConditions(sandbox: Sandbox, names: JourneyNames): (move: Move) => void {
  let passing: Undo[] = []
  let endOutage: Undo | undefined

  function slowDown(): Undo {
    sandbox.setLatency(SLOW_MS)
    return () => sandbox.setLatency(0)
  }

  function disconnect(): Undo {
    sandbox.setOffline(true)
    return () => sandbox.setOffline(false)
  }

  const throttle = (endpoint: SandboxEndpoint): Undo =>
    sandbox.fault({ endpoint, status: 429, headers: { 'Retry-After': '1' }, times: THROTTLED_TRIES })

  function fillStreams({ from }: Move): Undo {
    sandbox.setStreamLimit(1)
    const stopWatching = sandbox.watchElsewhere({ providerId: providerOf(names, from.context).id, takeOver: true })
    return () => {
      stopWatching()
      sandbox.setStreamLimit(Infinity)
    }
  }

  return (move) => {
    const { trouble } = move.from.context
    const step = effectOf(move)
    if (step === 'takeOver') return
    for (const undo of passing) undo()
    if (step === 'goOnline') {
      endOutage?.()
      endOutage = undefined
    }
    if (step === 'serviceFails') endOutage = sandbox.fault({ status: 502, body: 'Bad Gateway', times: Infinity })

    passing = endpointsToWithhold(move).map((endpoint) => sandbox.fault({ endpoint, status: 500, times: Infinity }))
    // After a 502 the client offers an open login's page or code again. The model knows one kind of outage.
    if (endOutage && step !== 'serviceFails' && hasLoginBehindScreen(move)) passing.push(disconnect())
    // The model follows one provider, so a change that was given up leaves no code behind.
    if (move.from.context.changing && !move.to.context.changing) passing.push(sandbox.expireCodes)
    if (trouble === 'slow' || step === 'leavePlay') passing.push(slowDown())
    if (trouble === 'throttling') passing.push(...THROTTLED.map(throttle))
    if (trouble === 'full' || step === 'streamTakenOver') passing.push(fillStreams(move))
  }
}
