// Each figure at the usual size and at ten times that. None may grow faster than the input.
import { signedInDevice, starting } from './clients.ts'
import { cpuTime, heapOfEach, timeInTurns } from './measure.ts'
import { bytes, compared, duration } from './table.ts'

const row = (figure, show, [usual, tenfold]) => ({
  figure,
  ...compared(show, [tenfold, usual]),
})

/** One after the other: heaps cannot be weighed at once. */
async function inOrder(items, measure) {
  const results = []
  for (const item of items) results.push(await measure(item))
  return results
}

async function bytesWrittenByPlay({ restore, storage }) {
  const tv = await restore()
  const before = storage.bytesWritten
  await tv.getAuthorization('films')
  await new Promise(setImmediate)
  tv.stop()
  return storage.bytesWritten - before
}

async function timePlays(devices, resources = ['news', 'news']) {
  const clients = await inOrder(devices, (device) => device.restore())
  const plays = clients.map((tv, index) => () => tv.getAuthorization(resources[index]))
  const medians = await timeInTurns(plays, 500)
  clients.forEach((tv) => tv.stop())
  return medians
}

/** In CPU time: a short start mostly slips between other processes, while a long one would pay for them. */
const timeStarts = (devices, start) =>
  timeInTurns(
    devices.map((device) => starting(device[start])),
    40,
    cpuTime,
  )

async function deviceRows(label, devices) {
  return [
    row(`${label}: restore`, duration, await timeStarts(devices, 'restore')),
    row(`${label}: heap`, bytes, await inOrder(devices, (device) => heapOfEach(device.restoreCopy, 10))),
    row(`${label}: one play`, duration, await timePlays(devices)),
    // The records hold the device's fingerprint, whose length varies by a character or two.
    row(`${label}: stored by one play`, bytes, await inOrder(devices, bytesWrittenByPlay)),
  ]
}

export async function providers() {
  const devices = await inOrder([1000, 10_000], (count) => signedInDevice({ providers: count }))
  return [
    row('10,000 providers: first launch', duration, await timeStarts(devices, 'firstLaunch')),
    ...(await deviceRows('10,000 providers', devices)),
  ]
}

export const requestors = async () =>
  deviceRows('50 requestors', await inOrder([5, 50], (count) => signedInDevice({ requestors: count })))

function mrssOfLength(length) {
  const [start, end] = [
    '<rss version="2.0"><channel><title>news</title><description>',
    '</description></channel></rss>',
  ]
  return start.padEnd(length - end.length, 'The "evening" news. ') + end
}

export async function resource() {
  const device = await signedInDevice()
  const resources = [6554, 65_536].map(mrssOfLength)
  const heaps = await inOrder(resources, (text) => heapOfEach(() => device.restoreCopy(structuredClone(text)), 50))
  return [
    row('A 64 KiB resource: one play', duration, await timePlays([device, device], resources)),
    row('A 64 KiB resource: heap', bytes, heaps),
  ]
}
