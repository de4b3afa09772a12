import { SECOND, track } from './world.ts'

const TV = { flow: 'second-screen' }

/**
 * Each screen on which an app can rest. `reach` leaves an app there with `waiting` pending, and `goOn` does the rest
 * of the viewer's part, after which that call resolves and the status is `ends`.
 */
export const SCREENS = {
  'the picker': {
    async reach(world) {
      const app = await world.launch()
      return { app, waiting: track(app.getAuthorization('news')) }
    },
    async goOn(world, app) {
      app.setSelectedProvider('cablevue')
      await world.clock.advance(0)
      app.handleExternalURL(world.sandbox.login(app.getSnapshot().url))
    },
    ends: 'signedIn',
  },
  "the provider's page": {
    async reach(world) {
      const app = await world.launch()
      return { app, waiting: (await app.beginLogin()).outcome }
    },
    goOn: (world, app) => void app.handleExternalURL(world.sandbox.login(app.getSnapshot().url)),
    ends: 'signedIn',
  },
  'a code': {
    async reach(world) {
      const app = await world.launch(TV)
      return { app, waiting: (await app.beginLogin()).outcome }
    },
    goOn: (world, app) => void world.sandbox.activate(app.getSnapshot().code),
    ends: 'signedIn',
  },
  "a forced login's code": {
    async reach(world) {
      const app = await world.signedIn(TV)
      return { app, waiting: (await app.beginLogin('skyband', { force: true })).outcome }
    },
    goOn: (world, app) => void world.sandbox.activate(app.getSnapshot().code),
    ends: 'signedIn',
  },
  "the provider's logout page": {
    async reach(world) {
      const app = await world.signedIn()
      return { app, waiting: track(app.logout()) }
    },
    goOn: (world, app) => void app.handleExternalURL(world.sandbox.finishLogout(app.getSnapshot().url)),
    ends: 'signedOut',
  },
}

/** Brings an app to one of them. `finish` resolves to how the waiting call and the app ended, and `ends` is the right end. */
export async function showScreen(world, name) {
  const { reach, goOn, ends } = SCREENS[name]
  const { app, waiting } = await reach(world)
  await world.clock.advance(0)
  world.newRequests()
  async function finish() {
    await goOn(world, app)
    await world.clock.advance(3 * SECOND)
    return [waiting.state, app.status()]
  }
  return { app, waiting, finish, ends: ['resolved', ends] }
}
