export const many = (count) => Array.from({ length: count }, (_, index) => index)

/** From the ranges that are kept for documentation. */
export const atAddress = (index) => ({ ip: `198.51.100.${index + 1}` })

/** Each is at an address of its own, unless `peerOf` says otherwise. */
export async function newDevices(world, count, description = {}, peerOf = atAddress) {
  const devices = []
  for (const index of many(count)) devices.push(await world.newDevice(description, peerOf(index)))
  return devices
}

/** Their addresses have all their turns back. */
export async function viewers(world, count, peerOf = atAddress) {
  const devices = await newDevices(world, count, {}, peerOf)
  for (const device of devices) await device.signIn()
  await world.clock.advance(120_000)
  return devices
}

/** The answer, and how long it took. */
export async function timed(world, request) {
  const start = world.clock.now()
  const answer = await world.until(request)
  return { ...answer, ms: world.clock.now() - start }
}
