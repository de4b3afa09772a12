import { createRecorder } from 'tve-enabler/inspect'
import { createActor, createMachine, SimulatedClock } from 'xstate'
import { player } from './player.ts'

/** Starts `machine` under a new recorder, on virtual time. */
export function record(machine = player, options = {}) {
  const clock = new SimulatedClock()
  const recorder = createRecorder({ clock, ...options })
  const actor = createActor(machine, { clock, inspect: recorder.inspect }).start()
  return { recorder, actor, clock, last: () => recorder.getTrace().entries.at(-1) }
}

/** What the recorder keeps of an event's fields. */
export function recorded(fields) {
  const { actor, last } = record(createMachine({}))
  actor.send({ type: 'something', ...fields })
  return last().data
}

/** Sends one request through the recorder to an adapter that answers with `body`. */
export function exchange(recorder, { url = 'https://pass.test/o/client/token', ...request }, body = '', status = 200) {
  const text = typeof body === 'string' ? body : JSON.stringify(body)
  const http = recorder.wrapHttp(async () => ({ status, headers: {}, body: text }))
  return http({ method: 'GET', url, headers: {}, ...request })
}
