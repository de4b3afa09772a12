import { SECOND } from '../history.ts'
import { clockFor } from './process.ts'
import { tapWire } from './wire.ts'

/** The longest time-out or backoff inside one piece of work. */
const LONGEST_PAUSE_MS = 20 * SECOND

/** What an app and an activation page share: tapped ports, and a place in the world. */
export function openClient(world, { name, process, now, statement = world.sandbox.softwareStatement }, create) {
  const client = {
    name,
    process,
    statement,
    clock: clockFor(world, process, now),
    isRunning: true,
    launchedAt: world.seq,
    calls: [],
    requests: [],
    /** How many calls to the API it has begun, however often each was sent. */
    apiCalls: 0,
    snapshot: undefined,
    api: undefined,
    /** Whether each call has settled or waits for the viewer, with no request on its way. */
    hasServedCalls() {
      const status = client.snapshot?.status
      const isWaiting = ['choosingProvider', 'navigating', 'awaitingSecondScreen'].includes(status)
      const isServed = ({ method, state }) => state !== 'pending' || (isWaiting && /^getAuth|^resume/.test(method))
      return (
        !['initializing', 'signingIn', 'signingOut'].includes(status) &&
        client.calls.every(isServed) &&
        !client.requests.some((request) => request.isOpen())
      )
    },
    /** Whether it has finished all that it was doing. It may still wait for the viewer, a poll or an expiry. */
    isIdle() {
      const isSoon = (dueAt) => dueAt - world.awakeMs() <= LONGEST_PAUSE_MS
      const polls = client.snapshot?.status === 'awaitingSecondScreen' ? 1 : 0
      return (
        world.storage.isIdle() &&
        client.hasServedCalls() &&
        [...client.clock.timers.values()].filter(isSoon).length <= polls
      )
    },
    stop() {
      client.isRunning = false
      client.api.stop()
    },
  }
  function askForDeviceId() {
    if (!world.deviceId) throw new Error('The platform has no id.')
    client.hasOtherDeviceId = world.deviceId !== world.setup.deviceId
    return world.deviceId
  }

  world.clients.push(client)
  world.emit('secret', statement)
  client.api = create(client, {
    baseUrl: world.sandbox.baseUrl,
    softwareStatement: statement,
    domainName: 'example.tv',
    http: tapWire(world, client),
    clock: client.clock,
    deviceId: world.setup.deviceId && askForDeviceId,
    // It is asked for once for each call, so the wire shows which requests are retries of which.
    visitorId: () => `${++client.apiCalls}`,
    inspect(event) {
      world.emit('inspected', { client, event })
      world.inspect?.(event)
    },
  })
  client.api.subscribe((snapshot) => {
    const before = client.snapshot
    client.snapshot = snapshot
    world.emit('shown', { client, snapshot, before })
  })
  return client
}
