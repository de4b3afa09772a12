import { expect } from 'vitest'
import { replayCommand } from '../simulation/search.ts'
import { simulate } from '../simulation/simulate.ts'

/** The first app's screen and the last outcome of each of its methods, and the phone's screen. */
function describeEnd({ apps: [app], phone }) {
  return {
    status: app.snapshot.status,
    provider: app.snapshot.provider?.id,
    error: app.snapshot.error?.code,
    ...Object.fromEntries(app.calls.map(({ method, state, error }) => [method, error?.code ?? state])),
    phone: phone?.snapshot.status,
    phoneError: phone?.snapshot.error?.code,
  }
}

/** Runs a history under all the rules of the simulation, and checks where its last step leaves the first app. */
export async function playScript({ setup, steps, ends: { heard, ...ends } }, inspect) {
  const statusIds = []
  let end
  function observe(world) {
    world.on(
      'heard',
      ({ client, name, values }) => name === 'status' && !client.index && !end && statusIds.push(values[0].errorId),
    )
    world.on('stepBegan', ({ step }) => (end ??= !step && world.apps.length ? describeEnd(world) : undefined))
  }
  const replay = replayCommand({ setup, steps })

  expect(await simulate({ setup, steps }, { inspect, observe }), replay).toBeUndefined()
  expect(end, replay).toMatchObject(ends)
  if (heard) expect(statusIds, replay).toContain(heard)
}
