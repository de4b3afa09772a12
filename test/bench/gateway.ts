// A play through the gateway, on a real Redis, with a service in another process that answers at once.
import assert from 'node:assert/strict'
import { fork, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { createGateway, redisGatewayStore } from '../../dist/gateway.js'
import { createSandbox } from '../../dist/sandbox.js'
import { startRedis } from '../gateway/redis/servers.ts'
import { handlersFor, hashOf } from './gateway-handlers.ts'
import { cpuTime, timeInTurns } from './measure.ts'
import { bytes, compared, duration } from './table.ts'

const AT_ONCE = 10
const PLAYS_A_ROUND = 300
const ROUNDS = 11
const BARE = 'a bare handler'
const DEVICE_INFO = {
  primaryHardwareType: 'TV',
  model: 'QN65Q80C',
  manufacturer: 'Samsung',
  osName: 'Linux',
  osVersion: '7.0',
}

const secretOf = (number) => String(number).padStart(43, '0')
const infoField = async (client, section, name) =>
  Number(new RegExp(`^${name}:(.*)`, 'm').exec(await client.info(section))[1])
const redisCpu = async (client) =>
  1000 * ((await infoField(client, 'cpu', 'used_cpu_sys')) + (await infoField(client, 'cpu', 'used_cpu_user')))

async function startProcess(cleanUps) {
  const child = fork(new URL('gateway-server.ts', import.meta.url))
  cleanUps.push(() => child.disconnect())
  const hear = async () => (await once(child, 'message'))[0]
  return { url: await hear(), order: (...order) => (child.send(order), hear()) }
}

/** Signs one TV in, lets it play three titles, and stores `devices` copies of it. */
async function prepare(cleanUps, service, providerCount, devices) {
  const redis = await startRedis()
  cleanUps.push(redis.close)
  const client = await redis.connect()
  const providers = Array.from({ length: providerCount }, (_, index) => ({ id: `provider-${index + 1}` }))
  const sandbox = createSandbox({ baseUrl: service.url, providers })
  const { baseUrl, softwareStatement } = sandbox
  const site = { domainName: 'example.tv', requestorIds: ['EXAMPLE'], redirectUrls: ['https://example.tv/'] }
  const options = { baseUrl, softwareStatement, ...site }

  let lastAnswer
  const http = async (request) => (lastAnswer = await sandbox.http(request))
  const gateway = createGateway({ ...options, http, store: redisGatewayStore(client) })
  async function post(path, body, secret = '') {
    const init = { method: 'POST', headers: { authorization: `Bearer ${secret}` }, body: JSON.stringify(body) }
    return (await gateway.fetch(new Request(`http://localhost/v1/${path}`, init), { ip: '192.0.2.1' })).json()
  }
  const { secret } = await post('devices', { flow: 'second-screen', deviceInfo: DEVICE_INFO })
  const call = (route, body = {}) => post(`requestors/EXAMPLE/${route}`, body, secret)
  sandbox.activate((await call('login', { providerId: providers.at(-1).id })).snapshot.code)
  await call('status')
  for (const resource of ['movies', 'kids', 'news']) assert.ok((await call('play', { resource })).result)
  await service.order('repeat', lastAnswer.body)

  const [key] = await client.keys(`*${hashOf(secret)}`)
  const [keyPrefix, record] = [key.replace(hashOf(secret), ''), await client.get(key)]
  const memoryBefore = await infoField(client, 'memory', 'used_memory')
  for (let first = 0; first < devices; first += 1000) {
    const keys = Array.from({ length: 1000 }, (_, index) => keyPrefix + hashOf(secretOf(first + index)))
    await Promise.all(keys.map((copy) => client.pSetEx(copy, 3_600_000, record)))
  }
  const deviceBytes = ((await infoField(client, 'memory', 'used_memory')) - memoryBefore) / devices

  const { url, headers } = sandbox.requests.at(-1)
  const settings = { options, keyPrefix, upstream: { url, headers } }
  return { client, settings, redisUrl: redis.url, devices, deviceBytes, ...handlersFor(settings, client) }
}

let played = 0

/** A round of plays, each by another device at another address, so that pacing is counted and holds nobody up. */
const playsBy =
  (handle, devices, url = 'http://localhost') =>
  () =>
    Promise.all(
      Array.from({ length: AT_ONCE }, async () => {
        for (let count = 0; count < PLAYS_A_ROUND / AT_ONCE; count++) {
          const number = ++played
          const body = '{"resource":"news"}'
          const headers = {
            authorization: `Bearer ${secretOf((number * 7919) % devices)}`,
            'content-length': body.length,
          }
          const request = new Request(`${url}/v1/requestors/EXAMPLE/play`, { method: 'POST', headers, body })
          const response = await handle(request, { ip: `10.${number >> 16}.${(number >> 8) & 255}.${number & 255}` })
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

async function roundTrips({ settings, client, devices }) {
  let trips = 0
  const counting = new Proxy(client, {
    get:
      (_, method) =>
      (...values) => (trips++, client[method](...values)),
  })
  await playsBy(handlersFor(settings, counting).gateway, devices)()
  return trips / PLAYS_A_ROUND
}

async function measure(cleanUps) {
  const service = await startProcess(cleanUps)
  const usual = await prepare(cleanUps, service, 10, 10_000)
  const longList = await prepare(cleanUps, service, 1000, 10_000)
  const crowded = await prepare(cleanUps, service, 10, 100_000)
  const [few, many, full] = [usual, longList, crowded].map(({ gateway, devices }) => playsBy(gateway, devices))
  const barePlays = playsBy(usual.bare, usual.devices)

  const [withFew, withMany, whenFull, bare] = await cpuOfEach([few, many, full, barePlays])
  const [redisFew, redisFull, redisBare] = await cpuElsewhere([few, full, barePlays], (index) =>
    redisCpu([usual, crowded, usual][index].client),
  )
  const trips = await roundTrips(usual)
  const cpuRow = (figure, ms) => ({ figure, ...compared(duration, [ms, bare], BARE) })
  return [
    cpuRow('CPU time of a play, 10 providers', withFew),
    cpuRow('The same, 1,000 providers', withMany),
    { figure: 'The same, 100,000 devices stored', ...compared(duration, [whenFull, withFew], 'with 10,000') },
    { figure: "The same, with Node's HTTP server", ...compared(duration, await overHttp(cleanUps, usual), BARE) },
    { figure: "Redis's CPU time for a play", ...compared(duration, [redisFew, redisBare], BARE) },
    { figure: 'The same, 100,000 devices stored', ...compared(duration, [redisFull, redisFew], 'with 10,000') },
    { figure: 'Redis round trips for a play', ...compared(String, [trips, 1], BARE) },
    {
      figure: "Redis's memory for a device, 1,000 providers",
      ...compared(bytes, [longList.deviceBytes, usual.deviceBytes], 'with 10'),
    },
  ]
}

export async function gateway() {
  if (spawnSync('redis-server', ['--version']).error) {
    console.error("The gateway's rows need redis-server, which is not installed.")
    return []
  }
  const cleanUps = []
  try {
    return await measure(cleanUps)
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp()
  }
}
