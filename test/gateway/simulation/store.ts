import { memoryGatewayStore } from 'tve-enabler/gateway'
import { never } from '../../simulation/world/process.ts'

/** The shared store. The history's storage faults become its outages, and half of the failed writes land all the same. */
export function createStore(world) {
  const memory = memoryGatewayStore({ clock: world.time })
  const failures = { read: 0, write: 0 }
  let stalledUntil = 0
  let failedWrites = 0

  world.ownSteps.storageFails = (kind, times = 1) => void (failures[kind] = times)
  world.ownSteps.storageStalls = (ms) => void (stalledUntil = world.awakeMs() + ms)
  world.on('recovered', () => ([failures.read, failures.write, stalledUntil] = [0, 0, 0]))

  function announce(client, key, value) {
    if (!/:device:[^:]*$/.test(key)) return
    const { id, registration, records } = JSON.parse(value)
    // A device that loses the race for the secret's place in storage is never used.
    if (!registration && !records.length) return
    world.storage.records = [{ kind: 'device', id }, { kind: 'registration', ...registration }, ...records]
    world.emit('stored', { process: client.process, key, value, records: world.storage.records })
  }

  const methodFor =
    (instance, client, method) =>
    async (key, ...values) => {
      const delay = Math.max(stalledUntil - world.awakeMs(), world.setup.storage?.latencyMs ?? 0)
      if (!instance.alive) return never()
      if (delay) await world.pause(delay)
      const kind = method === 'get' ? 'read' : 'write'
      const fails = failures[kind] > 0 && failures[kind]--
      if (fails && kind === 'write') world.emit('writeFailed')
      if (fails && (kind === 'read' || failedWrites++ % 2 === 0)) throw new Error('The store is away.')
      const result = await memory[method](key, ...values)
      if (method === 'get' && key.includes(':providers:')) client.lacksSharedList = result === null
      if (result?.swapped) announce(client, key, values[1])
      if (fails) throw new Error('The store took the write, and its answer was lost.')
      return instance.alive ? result : never()
    }
  return (instance, client) =>
    Object.fromEntries(Object.keys(memory).map((method) => [method, methodFor(instance, client, method)]))
}
