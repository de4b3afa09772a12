import { createActor, type AnyActorRef, type StateValue } from 'xstate'
import type { EntitlementError } from '../../../machines/domain/errors.ts'
import { loginsUnderWay, openLogins } from '../../../machines/domain/logins.ts'
import { announcesStep } from '../../../machines/domain/notices.ts'
import type { Notice } from '../../../machines/domain/ports.ts'
import { currentToken } from '../../../machines/domain/validity.ts'
import { built } from '../../../machines/first-use.ts'
import { bookmarkOf, waitingPlayOf } from '../../../machines/system/bookmark.ts'
import { describeToken } from '../../../machines/system/snapshot.ts'
import { buildSystem } from '../../../machines/system/system.ts'
import { buildSystemWithPartner } from '../../../machines/system/with-partner.ts'
import { createFrontEnd, type FrontEnd } from '../../client/front-end.ts'
import type { AccessEnabler } from '../../client/types.ts'
import type { Visit } from '../visit.ts'
import { recordCallbacks } from './callbacks.ts'
import type { Outcome, Rest, Start } from './outcome.ts'
import { createPorts, type PortOptions, type RequestPorts } from './ports.ts'

/** Serves one route, from where the device's screen is. */
export type Serve = (start: Start) => Promise<Outcome>

type SystemActor = AccessEnabler['actor']

export interface ClientRun extends PortOptions {
  /** What the device asked for, in the client's methods. It runs when the machines are back where they were. */
  call(client: FrontEnd['client'], running: { ports: RequestPorts; actor: SystemActor }): unknown
  /** The provider list is what was asked for, so an empty one cannot stand in for it. */
  isForList?: boolean
  /** What the call has done in earlier requests, which the client's methods have no argument for. */
  progress?: { resource?: string; requests?: number; hasSignedIn?: boolean }
}

function statesOf(actor: AnyActorRef): [string, StateValue][] {
  const { machine, value, children } = actor.getSnapshot()
  return machine ? [[machine.id, value], ...Object.values<AnyActorRef>(children).flatMap(statesOf)] : []
}

function restOf(actor: SystemActor, ports: RequestPorts, isLaunch: boolean, body: Visit['body']): Rest {
  const system = actor.getSnapshot()
  const { snapshot } = system.context
  const bookmark = bookmarkOf(system)
  const stored = ports.store.read()
  const token = currentToken(stored)
  const play = waitingPlayOf(system)
  const page = snapshot.status === 'navigating' ? openLogins(stored).find(({ url }) => url === snapshot.url) : undefined
  const awaited = ports.flow === 'redirect' ? loginsUnderWay(ports).pop() : undefined
  return {
    snapshot,
    bookmark,
    timerInMs: ports.clock.nextTimerIn(),
    question: ports.apple?.question(),
    play: play && { resource: play.resource, requests: play.requests },
    hasStoredPlay: !!token?.resource,
    signedInBehind: (isLaunch || body.notices) && bookmark.login && token ? describeToken(ports, token) : undefined,
    // A library also knows the return of a page that was opened before its launch.
    redirectUrl: (bookmark.logoutPage ?? page ?? (body.notices ? awaited : undefined))?.redirectUrl,
    states: Object.fromEntries(statesOf(actor)),
  }
}

/**
 * Runs the client's machines for one request: it starts them where the device's screen is, makes the call, and stops
 * them when all that they could do next is to wait, for the viewer or for a timer.
 */
export async function runClient(visit: Visit, start: Start, run: ClientRun): Promise<Outcome> {
  const { scope, requestorId } = visit
  const { callbacks, ...delegateOptions } = recordCallbacks(visit)
  const notices: Notice[] = []
  let isReturning = !!start.bookmarkFor
  function notify(notice: Notice): void {
    // The app has heard these already.
    if (isReturning && (announcesStep(notice) || notice.type === 'requestor.set')) return
    notices.push(notice)
    frontEnd.notify(notice)
  }
  const ports = createPorts(visit, run, notify)
  const { clock } = ports
  const input = { portsFor: () => ports, notify, bookmark: start.bookmarkFor?.(ports) }
  const actor: SystemActor = createActor(built(ports.partner ? buildSystemWithPartner : buildSystem), {
    input,
    clock,
    inspect: scope.settings.inspect,
  })
  const frontEnd = createFrontEnd(delegateOptions, {
    send: (event) => actor.send({ ...run.progress, ...event }),
    getSnapshot: () => actor.getSnapshot().context.snapshot,
    isStopped: () => false,
  })

  const ended: { launch?: Pick<Outcome, 'error'>; call?: Pick<Outcome, 'result' | 'error'> } = {}
  const follow = (name: keyof typeof ended, called: unknown): void =>
    void Promise.resolve(called).then(
      (result) => Object.assign(ended, { [name]: { result: result ?? null } }),
      (error: EntitlementError) => (ended[name] = { error }),
    )
  const begin = (): void => follow('launch', frontEnd.client.setRequestor(requestorId))

  actor.subscribe({ error: (thrown) => void scope.fail(thrown as Error) })
  const forgetFailure = scope.onFailure(() => actor.stop())
  actor.start()
  try {
    // At a launch the call waits in the machines' queue, and shares what the launch asks the service.
    if (isReturning) await clock.holdDuring(() => (begin(), scope.whenIdle()))
    else begin()
    isReturning = false
    if (!ended.launch?.error) follow('call', run.call(frontEnd.client, { ports, actor }))
    await scope.whenIdle()
    if (run.runsTimers) {
      clock.release()
      await scope.whenIdle()
    }

    const error = ended.launch?.error
    // Only the provider list can have failed, and a viewer who is signed in can do without it.
    if (error && !run.withoutList && !run.isForList && currentToken(ports.store.read())) {
      return await runClient(visit, start, { ...run, withoutList: true })
    }
    if (error) return { error, notices, callbacks, hasFailed: true }

    // A call that waits for the provider's logout page comes from an app that has left that page.
    const { queue, snapshot } = actor.getSnapshot().context
    if (queue.length || (start.isEager && snapshot.status === 'awaitingSecondScreen')) {
      clock.skipAhead()
      await scope.whenIdle()
    }
    return { ...ended.call, notices, callbacks, rest: restOf(actor, ports, !start.bookmarkFor, visit.body) }
  } finally {
    forgetFailure()
    actor.stop()
  }
}
