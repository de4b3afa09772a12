import { MINUTE } from '../history.ts'

/** Longer than a call takes whose every try times out. */
export const PATIENCE_MS = 10 * MINUTE

/** Fires one timer after another until `isDone`, or until the next would come after the limit. */
export async function runUntil(world, isDone, limitMs) {
  const end = world.awakeMs() + limitMs
  await world.time.advance(0)
  while (!isDone() && !world.violation) {
    const next = world.time.nextTimerIn()
    if (next === undefined || world.awakeMs() + next > end) return
    await world.time.advance(next)
  }
}

/** Lets all work end that needs nothing from the viewer. */
export function untilIdle(world) {
  const isIdle = (app) => !app.isRunning || app.isIdle()
  return runUntil(world, () => world.apps.every(isIdle) && !world.requestsOnTheirWay, PATIENCE_MS)
}

function isIn(actor, state) {
  const { _nodes = [], children = {} } = actor.getSnapshot()
  return (
    _nodes.some(({ id }) => id.endsWith(`.${state}`)) || Object.values(children).some((child) => isIn(child, state))
  )
}

/** How time passes. `this` is the world. */
export const TIME = {
  wait(ms) {
    return this.time.advance(ms)
  },
  /** Lets the next few answers, storage calls or timers through, which is how a step lands in the middle of another. */
  tick(count = 1) {
    return runUntil(this, () => count-- === 0, MINUTE)
  },
  /** Stops in a state of one of the app's machines, for a scripted race. */
  async until(index, state) {
    const app = this.apps[index]
    await runUntil(this, () => isIn(app.api.actor, state), MINUTE)
    this.demand(isIn(app.api.actor, state), `It never came to the state ${state}.`, app)
  },
  /** The device sleeps: both clocks move on, and no timer fires. */
  sleep(ms) {
    this.sleptMs += ms
    this.time.jump(ms)
    this.emit('clockMoved')
  },
  /** Someone sets the device's clock to this far from the service's. */
  setClock(skewMs) {
    this.emit('clockMoved')
    this.skewMs = skewMs
    this.emit('clockSet')
    this.emit('clockMoved')
  },
}
