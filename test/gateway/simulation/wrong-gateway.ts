import { memoryGatewayStore } from 'tve-enabler/gateway'
import { MINUTE } from '../../simulation/history.ts'
import { perform } from '../../simulation/steps/perform.ts'
import { untilIdle } from '../../simulation/steps/time.ts'

/** The settings of a gateway that was deployed wrongly. What it does with another store is kept from the rules. */
const MISTAKES = {
  emptyStore: ({ time, sandbox }) => ({ store: memoryGatewayStore({ clock: time }), http: sandbox.http }),
  otherRequestors: () => ({ requestorIds: ['ELSEWHERE'] }),
  otherRedirectUrls: () => ({ redirectUrls: ['https://elsewhere.example.tv/'] }),
}

export const MISTAKE_NAMES = Object.keys(MISTAKES)

/** The gateway is wrong during one step and the minute after it. Once it is mended, each app comes to the foreground. */
export async function beWrong(world, mistake, step) {
  await perform(world, ['recover'])
  await untilIdle(world)
  world.emit('deployed')
  world.mistakes = MISTAKES[mistake](world)
  world.isMending = true
  await perform(world, step)
  await world.time.advance(MINUTE)
  await untilIdle(world)

  world.mistakes = undefined
  await perform(world, ['recover'])
  for (const app of world.apps) if (app.isRunning && app.requestor) app.call('setRequestor', app.requestor)
  await untilIdle(world)
  world.isMending = false
  world.emit('mended')
}
