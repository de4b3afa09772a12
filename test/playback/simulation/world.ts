import { EventEmitter } from 'node:events'
import { createAccessEnabler, memoryStorage } from 'tve-enabler'
import { createPlayback } from 'tve-enabler/playback'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { remoteClients } from '../../support/remote.ts'

export const HOME = 'https://example.tv/'
const NEVER = new Promise(() => {})

/** One device's tabs, each with a client and a playback. It emits what they do, for the rules. */
export function createWorld(setup) {
  const clock = createVirtualClock()
  // Polls for a code that nobody types would take most of a run's time.
  const lifetimes = { code: 90_000, stream: setup.sessionMs, profile: setup.signInMs }
  const sandbox = createSandbox({ clock, keyBits: 512, lifetimes })
  const link = { proxy: (request, forward) => forward(request) }
  const connect = setup.remote ? remoteClients({ clock, sandbox, link }) : createAccessEnabler
  const storage = memoryStorage()
  const setLimit = (limit = 1) =>
    sandbox.setStreamLimit(limit, { per: setup.limitsEachChannel ? 'channel' : undefined })
  const world = Object.assign(new EventEmitter(), {
    setup,
    clock,
    sandbox,
    setLimit,
    tabs: [],
    players: [],
    others: [],
  })
  setLimit(setup.streamLimit)
  sandbox.setLatency(setup.latencyMs ?? 0)

  /** A page that has gone runs no timer and hears no answer. */
  function mount(tab) {
    const player = { tab, name: `player ${world.players.length}`, streams: [], timers: new Set(), page: {} }
    const ownClock = {
      now: clock.now,
      setTimeout(run, ms) {
        const id = clock.setTimeout(() => player.timers.delete(id) && !player.isGone && run(), ms)
        return (player.timers.add(id), id)
      },
      clearTimeout: (id) => (player.timers.delete(id), clock.clearTimeout(id)),
    }
    async function http(request) {
      world.emit('monitoringCall', player, request)
      const response = await sandbox.http(request)
      world.emit('monitoringAnswer', player, response, request)
      return player.isGone ? NEVER : response
    }
    function onAuthorization(authorization, controls) {
      const stream = { ...authorization, ...controls, player }
      world.emit('streamStarts', stream)
      player.streams.push(stream)
      controls.signal.addEventListener('abort', () => world.emit('streamEnded', stream))
      return setup.playerStartMs && new Promise((resolve) => clock.setTimeout(resolve, setup.playerStartMs))
    }
    const unlessGone =
      (call) =>
      (...values) =>
        call(...values).finally(() => player.isGone && NEVER)
    const { checkAuthorization } = tab.client
    const client = {
      ...tab.client,
      signInToPlay: unlessGone(tab.client.signInToPlay),
      checkAuthorization: unlessGone((resource, options) => {
        world.emit('tokenAsked', player, resource)
        return checkAuthorization(resource, options)
      }),
    }
    const metadata = (channel) => ({ channel, deviceName: player.name })
    const concurrency = setup.monitoring && {
      ...sandbox.concurrency,
      http,
      metadata,
      required: setup.monitoring === 'required',
    }
    const { addEventListener } = globalThis
    globalThis.addEventListener = (type, listener) => (player.page[type] = listener)
    player.playback = createPlayback(client, { onAuthorization, concurrency, clock: ownClock })
    globalThis.addEventListener = addEventListener
    player.onScreen = () => player.streams.find(({ signal }) => !signal.aborted)
    player.sessions = () => sandbox.streams().filter((stream) => stream.metadata.deviceName === player.name)
    world.players.push((tab.player = player))
  }

  function load(tab, url = HOME) {
    if (tab.client) {
      tab.player.page.pagehide?.()
      tab.player.isGone = true
      tab.client.stop()
    }
    const { baseUrl, softwareStatement } = sandbox
    tab.client = connect({
      ...{ baseUrl, softwareStatement, storage, clock, flow: setup.flow, pacing: false },
      ...{ domainName: 'example.tv', redirectUrl: HOME, tempPassIdentity: { email: 'hash' } },
      http(request) {
        if (request.url.includes('/authorize/')) world.emit('playSent', tab, JSON.parse(request.body).resources[0])
        return sandbox.http(request)
      },
    })
    tab.client.setRequestor('EXAMPLE')
    tab.client.handleExternalURL(url)
    mount(tab)
  }

  return Object.assign(world, {
    load,
    mount,
    settle: () => clock.advance(12 * (setup.latencyMs ?? 0) + (setup.playerStartMs ?? 0)),
  })
}
