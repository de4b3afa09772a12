import { createActivation, memoryStorage } from 'tve-enabler'
import { openClient } from './client.ts'

/** The activation page on the viewer's phone, which has a storage and a clock of its own. */
export function openPhone(world, requestorId) {
  if (world.phone?.requestor === requestorId) return world.phone
  world.phone?.stop()
  const phone = openClient(world, { name: 'phone', process: { alive: true }, now: world.time.now }, (client, ports) => {
    client.isPhone = true
    return createActivation({ ...ports, requestorId, storage: memoryStorage() })
  })
  return (world.phone = Object.assign(phone, { requestor: requestorId }))
}
