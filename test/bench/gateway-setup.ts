// What the gateway's benchmarks share: a real Redis full of signed-in devices, and processes on loopback.
import assert from 'node:assert/strict'
import { fork, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { createGateway, redisGatewayStore } from '../../dist/gateway.js'
import { createSandbox } from '../../dist/sandbox.js'
import { startRedis } from '../gateway/redis/servers.ts'
import { handlersFor, hashOf } from './gateway-handlers.ts'

const DEVICE_INFO = {
  primaryHardwareType: 'TV',
  model: 'QN65Q80C',
  manufacturer: 'Samsung',
  osName: 'Linux',
  osVersion: '7.0',
}

export const secretOf = (number) => String(number).padStart(43, '0')
export const infoField = async (client, section, name) =>
  Number(new RegExp(`^${name}:(.*)`, 'm').exec(await client.info(section))[1])

export async function startProcess(cleanUps) {
  const child = fork(new URL('gateway-server.ts', import.meta.url))
  cleanUps.push(() => child.disconnect())
  const hear = async () => (await once(child, 'message'))[0]
  return { url: await hear(), order: (...order) => (child.send(order), hear()) }
}

/** Signs one TV in, lets it play three titles, and stores `devices` copies of it. */
export async function prepare(cleanUps, service, providerCount, devices) {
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
  await service.order('repeat', { body: lastAnswer.body, afterMs: service.answersAfterMs })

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

/** An address of its own for each play, so that pacing is counted and holds nobody up. Nothing is sent there. */
export const addressOf = (number) => `10.${number >> 16}.${(number >> 8) & 255}.${number & 255}`

/** Gives a benchmark a list for what it starts, and ends all of that after it. */
export const withRedis = (measure) => async () => {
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
