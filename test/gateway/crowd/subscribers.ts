// Signing tens of devices in would be most of a history's cost. So each process does it once, and each history starts
// with a copy of their records. No step ends the sign-in of one of these at the service.
import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { PROVIDERS } from './places.ts'

const COUNT = 32

async function signAllIn() {
  const time = { clock: createVirtualClock() }
  const clock = Object.fromEntries(
    ['now', 'setTimeout', 'clearTimeout'].map((name) => [name, (...values) => time.clock[name](...values)]),
  )
  const sandbox = createSandbox({ clock, keyBits: 512, providers: PROVIDERS, requestors: ['EXAMPLE'] })
  const { baseUrl, softwareStatement, http } = sandbox
  const site = { domainName: 'example.tv', requestorIds: ['EXAMPLE'], redirectUrls: ['https://example.tv/watch'] }
  const options = { baseUrl, softwareStatement, ...site }
  const memory = memoryGatewayStore({ clock })
  const records = new Map()
  const swap = (key, ...values) => (
    key.includes(':device:') && records.set(key, values[1]),
    memory.swap(key, ...values)
  )
  const gateway = createGateway({
    ...options,
    store: { ...memory, swap },
    http,
    clock,
    pacing: false,
    newDevices: false,
  })

  async function post(path, body, secret) {
    const init = { method: 'POST', headers: { authorization: `Bearer ${secret}` }, body: JSON.stringify(body) }
    return (await gateway.fetch(new Request(`https://gateway.example.tv/v1/${path}`, init), { ip: '192.0.2.1' })).json()
  }
  const secrets = []
  while (secrets.length < COUNT) {
    const { secret } = await post('devices', {})
    const { snapshot } = await post('requestors/EXAMPLE/login', { providerId: 'cablevue' }, secret)
    await post('requestors/EXAMPLE/return', { url: sandbox.login(snapshot.url) }, secret)
    secrets.push(secret)
  }
  return { sandbox, options, secrets, records, time }
}

let made
export const subscribers = () => (made ??= signAllIn())
