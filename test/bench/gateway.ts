// A play through the gateway, on a real Redis, with a service in another process that answers at once.
import assert from 'node:assert/strict'
import { handlersFor } from './gateway-handlers.ts'
import { addressOf, infoField, prepare, secretOf, startProcess, withRedis } from './gateway-setup.ts'
import { cpuTime, timeInTurns } from './measure.ts'
import { bytes, compared, duration } from './table.ts'

const AT_ONCE = 10
const PLAYS_A_ROUND = 300
const ROUNDS = 11
const BARE = 'a bare handler'

const redisCpu = async (client) =>
  1000 * ((await infoField(client, 'cpu', 'used_cpu_sys')) + (await infoField(client, 'cpu', 'used_cpu_user')))

let played = 0

/** A round of plays, each by another device. */
const playsBy =
  (handle, devices, url = 'http://localhost', atOnce = AT_ONCE) =>
  () =>
    Promise.all(
      Array.from({ length: atOnce }, async () => {
        for (let count = 0; count < PLAYS_A_ROUND / atOnce; count++) {
          const number = ++played
          const body = '{"resource":"news"}'
          const headers = {
            authorization: `Bearer ${secretOf((number * 7919) % devices)}`,
            'content-length': body.length,
          }
          const request = new Request(`${url}/v1/requestors/EXAMPLE/play`, { method: 'POST', headers, body })
          const response = await handle(request, { ip: addressOf(number) })
          assert.match(await response.text(), /"mediaToken"/)
        }
      }),
    )

const cpuOfEach = async (tasks) => (await timeInTurns(tasks, ROUNDS, cpuTime)).map((ms) => ms / PLAYS_A_ROUND)

/** The mean time that each task takes by a clock in another process. */
async function cpuElsewhere(tasks, readCpu) {
  const totals = tasks.map(() => 0)
  for (let round = -ROUNDS; round < ROUNDS; round++) {
    for (const [index, task] of tasks.entries()) {
      const before = await readCpu(index)
      await task()
      if (round >= 0) totals[index] += (await readCpu(index)) - before
    }
  }
  return totals.map((ms) => ms / ROUNDS / PLAYS_A_ROUND)
}

async function overHttp(cleanUps, { settings, redisUrl, devices }) {
  const server = await startProcess(cleanUps)
  await server.order('serve', { ...settings, redisUrl })
  const sendAs =
    (kind) =>
    (request, { ip }) => {
      request.headers.set('x-peer', ip)
      request.headers.set(kind, 'true')
      return fetch(request)
    }
  const tasks = ['x-gateway', 'x-bare'].map((kind) => playsBy(sendAs(kind), devices, server.url))
  return cpuElsewhere(tasks, () => server.order('cpu'))
}

/** One play at a time. A command that is sent while another awaits its reply travels with that one. */
async function roundTrips({ settings, client, devices }) {
  let [trips, commands, underWay] = [0, 0, 0]
  const counting = {
    eval(...values) {
      commands++
      if (!underWay++) trips++
      return client.eval(...values).finally(() => underWay--)
    },
  }
  await playsBy(handlersFor(settings, counting).gateway, devices, undefined, 1)()
  return [trips / PLAYS_A_ROUND, commands / PLAYS_A_ROUND]
}

async function measure(cleanUps) {
  const service = await startProcess(cleanUps)
  const usual = await prepare(cleanUps, service, 10, 10_000)
  const longList = await prepare(cleanUps, service, 1000, 10_000)
  const crowded = await prepare(cleanUps, service, 10, 100_000)
  const [few, many, full] = [usual, longList, crowded].map(({ gateway, devices }) => playsBy(gateway, devices))
  const barePlays = playsBy(usual.bare, usual.devices)

  const barestPlays = playsBy(usual.barest, usual.devices)
  const [withFew, withMany, whenFull, bare, barest] = await cpuOfEach([few, many, full, barePlays, barestPlays])
  const [redisFew, redisFull, redisBare] = await cpuElsewhere([few, full, barePlays], (index) =>
    redisCpu([usual, crowded, usual][index].client),
  )
  const [trips, commands] = await roundTrips(usual)
  const cpuRow = (figure, ms) => ({ figure, ...compared(duration, [ms, bare], BARE) })
  return [
    cpuRow('CPU time of a play, 10 providers', withFew),
    {
      figure: 'The same, beside a handler with no `fetch`',
      ...compared(duration, [withFew, barest], 'on `serverHttp`'),
    },
    cpuRow('The same, 1,000 providers', withMany),
    { figure: 'The same, 100,000 devices stored', ...compared(duration, [whenFull, withFew], 'with 10,000') },
    { figure: "The same, with Node's HTTP server", ...compared(duration, await overHttp(cleanUps, usual), BARE) },
    { figure: "Redis's CPU time for a play", ...compared(duration, [redisFew, redisBare], BARE) },
    { figure: 'The same, 100,000 devices stored', ...compared(duration, [redisFull, redisFew], 'with 10,000') },
    { figure: 'Redis round trips for a play', ...compared(String, [trips, 1], BARE) },
    { figure: 'Redis commands for a play', ...compared(String, [commands, 1], BARE) },
    {
      figure: "Redis's memory for a device, 1,000 providers",
      ...compared(bytes, [longList.deviceBytes, usual.deviceBytes], 'with 10'),
    },
  ]
}

export const gateway = withRedis(measure)
