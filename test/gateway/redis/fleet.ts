import { setTimeout as sleep } from 'node:timers/promises'
import { createGateway } from 'tve-enabler/gateway'
import { createSandbox } from 'tve-enabler/sandbox'
import { onTestFinished } from 'vitest'

const MAX_TRIES = 600

/** An instance on each store, in this process, in front of one sandbox. */
export function createFleet(stores, options = {}) {
  const sandbox = createSandbox({ keyBits: 512 })
  const logged = []
  for (const store of stores) onTestFinished(store.close)
  const start = (options) =>
    stores.map((store) =>
      createGateway({
        baseUrl: sandbox.baseUrl,
        softwareStatement: sandbox.softwareStatement,
        domainName: 'example.tv',
        requestorIds: ['EXAMPLE'],
        redirectUrls: ['https://example.tv/'],
        http: sandbox.http,
        log: (entry) => logged.push(entry),
        store,
        ...options,
      }),
    )
  let instances = start(options)
  let [turn, viewers] = [0, 0]

  const ask = (instance, path, init = {}, ip = '203.0.113.1') =>
    instance.fetch(new Request(`https://gateway.example.tv${path}`, init), { ip })
  const statuses = (path) => Promise.all(instances.map(async (instance) => (await ask(instance, path)).status))

  /** A device at an address of its own. As a load balancer and an app do, it tries the instances in turn after a 503. */
  async function newViewer() {
    const ip = `198.18.${++viewers >> 8}.${viewers & 255}`
    async function insist(path, body = {}, headers = {}) {
      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const init = { method: 'POST', headers, body: JSON.stringify(body) }
        const response = await ask(instances[turn++ % instances.length], `/v1/${path}`, init, ip)
        if (response.status !== 503) return { status: response.status, ...(await response.json()) }
        await sleep(100)
      }
      throw new Error(`No instance served ${path}: ${logged.at(-1).cause}`)
    }
    const { secret } = await insist('devices')
    const call = (route, body?) => insist(`requestors/EXAMPLE/${route}`, body, { Authorization: `Bearer ${secret}` })
    const openLogin = async () => (await call('login', { providerId: 'cablevue' })).snapshot?.url
    const finishLogin = (page) => call('return', { url: sandbox.login(page) })
    return {
      secret,
      call,
      openLogin,
      finishLogin,
      async signIn() {
        const page = await openLogin()
        return page && (await finishLogin(page)).snapshot?.status
      },
      async play() {
        const { result, error } = await call('play', { resource: 'news' })
        return result ? 'plays' : error.code
      },
    }
  }

  return { sandbox, logged, statuses, newViewer, restart: (options) => void (instances = start(options)) }
}
