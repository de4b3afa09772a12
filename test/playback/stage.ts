import { createPlayback } from 'tve-enabler/playback'
import { onTestFinished, vi } from 'vitest'
import { createDevice } from '../support/device.ts'

export { DAY, HOUR, MINUTE, SECOND, TV } from '../support/device.ts'

/** A device with a player on it. `remote` chooses the client, and `inspect` hears the playback's charts. */
export function createStage({ inspect, ...options } = {}) {
  const device = createDevice(options)
  const { clock, sandbox } = device

  /** `streams` lists each stream that the app's player was given. `start` stands for that player. */
  function addPlayer(app, { start, monitored, ...playbackOptions } = {}) {
    const streams = []
    const playback = createPlayback(app, {
      onAuthorization(authorization, controls) {
        streams.push({ ...authorization, ...controls })
        return start?.(authorization, controls)
      },
      concurrency: monitored && { ...sandbox.concurrency, ...Object(monitored) },
      clock,
      inspect,
      ...playbackOptions,
    })
    onTestFinished(playback.dispose)
    const settled =
      (act) =>
      async (...values) => {
        act(...values)
        await clock.advance(0)
        return playback.getSnapshot()
      }
    return {
      playback,
      streams,
      shows: playback.getSnapshot,
      onScreen: () => streams.filter(({ signal }) => !signal.aborted).map(({ resource }) => resource),
      play: settled(playback.play),
      autoplay: settled(playback.autoplay),
      stop: settled(playback.stop),
      takeOver: settled(playback.takeOver),
    }
  }

  return {
    ...device,
    addPlayer,
    inspect,
    /** A signed-in viewer who is watching the news. */
    async watching({ providerId, account, client, ...playerOptions } = {}) {
      const app = await device.signedIn({ providerId, account, ...client })
      const player = addPlayer(app, playerOptions)
      await player.play('news')
      device.newRequests()
      return { app, ...player }
    },
    async choose(app, providerId = 'cablevue') {
      app.setSelectedProvider(providerId)
      await clock.advance(0)
      return app.getSnapshot()
    },
    /** The page that `url` loads after a redirect. The old one has gone, and has told its player nothing. */
    loadPage(app, url) {
      app.stop()
      const next = device.create()
      next.setRequestor('EXAMPLE')
      next.handleExternalURL(url)
      return next
    },
    /** The resources for which a media token has been asked. */
    asked: () =>
      sandbox.requests
        .filter(({ endpoint }) => endpoint === 'authorize')
        .flatMap(({ body }) => JSON.parse(body).resources),
    /** Gives the playback a page, and returns a function that fires that page's events. */
    openPage() {
      const page = new EventTarget()
      for (const name of ['addEventListener', 'removeEventListener']) vi.stubGlobal(name, page[name].bind(page))
      onTestFinished(() => void vi.unstubAllGlobals())
      return (type) => page.dispatchEvent(new Event(type))
    },
  }
}
