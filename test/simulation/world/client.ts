import { clockFor } from './process.ts'
import { tapWire } from './wire.ts'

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
    /** How many calls to the API it has begun, however often each was sent. */
    apiCalls: 0,
    snapshot: undefined,
    api: undefined,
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
