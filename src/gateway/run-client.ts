import { createActor } from 'xstate'
import { toEntitlementError, type EntitlementError } from '../../machines/domain/errors.ts'
import { built } from '../../machines/first-use.ts'
import type { Notice, Ports } from '../../machines/domain/ports.ts'
import { currentToken } from '../../machines/domain/validity.ts'
import { describeToken } from '../../machines/system/snapshot.ts'
import { buildSystem } from '../../machines/system/system.ts'
import { createPendingCalls } from '../client/calls.ts'
import { createMethods, type Dispatch } from '../client/methods.ts'
import type { Answer } from './answer.ts'
import { recordCallbacks } from './callbacks.ts'
import { createPorts, type PortOptions } from './ports.ts'
import type { Visit } from './visit.ts'

export type Methods = ReturnType<typeof createMethods>

export interface ClientRun extends PortOptions {
  /** What the device asked for, in the client's methods. It runs when the machines are back where they were. */
  call(client: Methods, ports: Ports): unknown
  /** The resource of a play that waits for the login. A picker stores nothing, so the device says it again. */
  waitingPlay?: string
}

/** What the machines say when they start, and a device that is already running has heard before. */
function isRepeat({ type }: Notice, { continues }: PortOptions['host']): boolean {
  return !!continues && (type === 'requestor.set' || type === 'code.issued' || type === 'navigation.needed')
}

function describeStoredSignIn(ports: Ports): Answer['signedInBehind'] {
  const token = currentToken(ports.store.read())
  return token && describeToken(ports, token)
}

/**
 * Runs the client's machines for one request: it starts them on the device's record, makes the call, and stops them
 * when all that they could do next is to wait, for the viewer or for a timer.
 */
export async function runClient(visit: Visit, run: ClientRun): Promise<Answer> {
  const { scope, requestorId } = visit
  const { announcer, callbacks } = recordCallbacks(visit)
  const calls = createPendingCalls()
  let isStarting = true
  function notify(notice: Notice): void {
    if (!(isStarting && isRepeat(notice, run.host))) announcer.notice(notice)
    calls.settle(notice)
  }
  const ports = createPorts(visit, run, notify)
  const actor = createActor(built(buildSystem), { input: { portsFor: () => ports, notify }, clock: ports.clock })
  const dispatch: Dispatch = (toCall, ending) => {
    const { callId, promise } = calls.open(ending)
    try {
      const call = toCall()
      actor.send({ ...call, ...(call.type === 'call.getAuthentication' && { resource: run.waitingPlay }), callId })
    } catch (thrown) {
      calls.settle({ type: 'call.settled', callId, error: toEntitlementError(thrown) })
    }
    return promise
  }
  const client = createMethods(dispatch, announcer, ports.flow === 'second-screen')

  async function outcomeWhenIdle(called: unknown): Promise<Pick<Answer, 'result' | 'error'>> {
    let outcome = {}
    Promise.resolve(called).then(
      (result) => (outcome = { result: result ?? null }),
      (error: EntitlementError) => (outcome = { error }),
    )
    await scope.whenIdle()
    return outcome
  }

  actor.subscribe({ error: (thrown) => void scope.fail(thrown as Error) })
  const forgetFailure = scope.onFailure(() => actor.stop())
  actor.start()
  try {
    const { error } = await outcomeWhenIdle(client.setRequestor(requestorId))
    isStarting = false
    // Only the provider list can have failed, and a viewer who is signed in can do without it.
    if (error && !run.withoutList && currentToken(ports.store.read())) {
      return await runClient(visit, { ...run, withoutList: true })
    }
    if (error && run.host.continues) return { error, snapshot: { status: 'signedOut', error } }
    const outcome = error ? { error } : await outcomeWhenIdle(run.call(client, ports))
    const { snapshot } = actor.getSnapshot().context
    const signedInBehind =
      run.host.continues || snapshot.status === 'signedIn' ? undefined : describeStoredSignIn(ports)
    return { ...outcome, snapshot, signedInBehind, askAgainInMs: ports.clock.nextTimerIn(), callbacks }
  } finally {
    forgetFailure()
    actor.stop()
  }
}
