import { createWorld, SECOND, track } from './world.ts'

export { DAY, HOUR, isRemote, MINUTE, plainStorage, SECOND, track } from './world.ts'

export const TV = { flow: 'second-screen' }

/** Long enough for the client to give up on a return that brought no profile. */
export const AFTER_THE_CHECKS = 20 * SECOND

/** A world, and the things that happen to an app in the middle of a login. */
export function createDevice(options) {
  const world = createWorld(options)
  const { clock, sandbox } = world

  return {
    ...world,
    /** The app comes back to the foreground. */
    foreground: (app) => world.finish(app.setRequestor('EXAMPLE')),
    /** The page reloads, or the system ends the app and the viewer opens it again. */
    relaunch(app, options) {
      app.stop()
      return world.launch(options)
    },
    /** No timer fires while the device sleeps. */
    async sleep(ms) {
      clock.jump(ms)
      await clock.advance(5 * SECOND)
    },
    /** Begins a login whose return comes before the viewer has typed anything. */
    async returnEarly(app, providerId) {
      const login = await app.beginLogin(providerId)
      app.handleExternalURL(sandbox.failLogin(login.url))
      await clock.advance(AFTER_THE_CHECKS)
      return login
    },
    /** Presses Play, and leaves the call waiting for whatever it asks of the viewer. */
    async pressPlay(app, resource = 'news') {
      const play = track(app.getAuthorization(resource))
      await clock.advance(0)
      return play
    },
    /** The new requests, less the renewals of the access token that any long wait brings. */
    newCalls: () => world.newRequests().filter((endpoint) => endpoint !== 'token'),
    /** The device's own clock, which is `offsetMs` from the service's until someone sets it. */
    wrongClock(offsetMs) {
      const wrong = { ...clock, offsetMs, now: () => clock.now() + wrong.offsetMs }
      return wrong
    },
    heldProviders: () => [...new Set(sandbox.profiles().map(({ providerId }) => providerId))].sort(),
  }
}

/** The provider that the app is signed in with, or else its status. */
export const signInOf = (app) => app.getSnapshot().profile?.providerId ?? app.status()
