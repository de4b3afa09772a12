// A sandbox, a store and two instances of the gateway that take requests in turn, all on one virtual clock.
import { memoryStorage } from 'tve-enabler'
import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { connectAccessEnabler } from 'tve-enabler/remote'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { expect, onTestFinished } from 'vitest'
import { checkExchange } from './openapi.ts'

export const GATEWAY_URL = 'https://gateway.example.tv'
export const REDIRECT_URL = 'https://example.tv/watch'
/** From the range that is kept for documentation. Nothing is ever sent there. */
export const HOME = { ip: '203.0.113.7', port: 51_000 }

export const ADMIN_TOKEN = 'the-token-of-the-support-desk'

/** A store that can be switched off, and that keeps a list of its calls. */
function watchedStore(store) {
  const watched = { calls: [], values: new Map(), failsWhen: () => false, delay: async () => {} }
  for (const method of Object.keys(store)) {
    watched[method] = async (key, ...rest) => {
      watched.calls.push({ method, key, rest })
      await watched.delay(method, key)
      if (watched.failsWhen(method, key)) throw new Error('The client is offline')
      const result = await store[method](key, ...rest)
      if (result?.swapped) watched.values.set(key, rest[1])
      return result
    }
  }
  return watched
}

export function createWorld({ sandbox: sandboxOptions = {}, ...options } = {}) {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, keyBits: 512, ...sandboxOptions })
  const store = watchedStore(memoryGatewayStore({ clock }))
  const logged = []
  const answers = []
  const mismatches = []
  const settings = {
    baseUrl: sandbox.baseUrl,
    softwareStatement: sandbox.softwareStatement,
    domainName: 'example.tv',
    requestorIds: ['EXAMPLE', 'SISTER', 'OTHER'],
    redirectUrls: [REDIRECT_URL],
    adminToken: ADMIN_TOKEN,
    store,
    http: sandbox.http,
    clock,
    log: (entry) => logged.push(entry),
    ...options,
  }
  const instances = [createGateway(settings), createGateway(settings)]
  let turn = 0
  onTestFinished(() => expect(mismatches, 'what openapi.json does not allow').toEqual([]))

  /** Each exchange of each test is held to the OpenAPI file. */
  async function send(path, init, peer = HOME) {
    const response = await instances[turn++ % 2].fetch(new Request(GATEWAY_URL + path, init), peer)
    const text = await response.text()
    const answer = { status: response.status, headers: Object.fromEntries(response.headers), text }
    answers.push({ path, method: init?.method, ...answer })
    mismatches.push(...checkExchange(path.slice(settings.basePath?.replace(/\/$/, '').length), init, answer))
    return { ...(text && JSON.parse(text)), ...answer }
  }

  /** Moves time on, timer by timer, until the promise has settled. */
  async function until(promise) {
    let isSettled = false
    const mark = () => (isSettled = true)
    promise.then(mark, mark)
    await clock.advance(0)
    for (let timers = 0; !isSettled; timers++) {
      if (clock.nextTimerIn() === undefined || timers > 5000) throw new Error('The promise never settles.')
      await clock.advance(clock.nextTimerIn())
    }
    return promise
  }

  /** A native app: it speaks the JSON API itself. `start` does not move the clock, and `post` does. */
  async function newDevice(description = {}, peer = HOME, headers = {}) {
    const { secret } = await send('/v1/devices', { method: 'POST', body: JSON.stringify(description), headers }, peer)
    const start = (route, body = {}, requestorId = 'EXAMPLE') =>
      send(
        `/v1/requestors/${requestorId}/${route}`,
        { method: 'POST', headers: { ...headers, Authorization: `Bearer ${secret}` }, body: JSON.stringify(body) },
        peer,
      )
    const post = (...request) => until(start(...request))
    async function signIn(providerId = 'cablevue') {
      const { snapshot } = await post('login', { providerId })
      if (snapshot.code) sandbox.activate(snapshot.code)
      const answer = await (snapshot.code ? post('status') : post('return', { url: sandbox.login(snapshot.url) }))
      expect(answer.snapshot.status).toBe('signedIn')
      return device
    }
    const ofItself = (method) =>
      until(send('/v1/devices/current', { method, headers: { ...headers, Authorization: `Bearer ${secret}` } }, peer))
    const device = { secret, start, post, signIn, ofItself }
    return device
  }

  async function admin(method, path, headers = { Authorization: `Bearer ${ADMIN_TOKEN}` }, instance = turn++ % 2) {
    const response = await until(
      instances[instance].admin.fetch(new Request(`http://localhost${path}`, { method, headers })),
    )
    const text = await response.text()
    return { ...(text.startsWith('{') && JSON.parse(text)), status: response.status, text }
  }

  const http = async ({ url, method, headers, body }) => {
    const answer = await send(url.slice(GATEWAY_URL.length), { method, headers, body })
    return { status: answer.status, headers: answer.headers, body: answer.text }
  }

  function connect(given = {}) {
    const tv = connectAccessEnabler({ gatewayUrl: GATEWAY_URL, storage: memoryStorage(), http, clock, ...given })
    onTestFinished(tv.stop)
    return tv
  }

  const sent = (endpoint) => sandbox.requests.filter((request) => request.endpoint === endpoint)
  const pause = (ms) => new Promise((resolve) => clock.setTimeout(resolve, ms))
  return {
    clock,
    sandbox,
    store,
    settings,
    instances,
    logged,
    answers,
    send,
    until,
    newDevice,
    admin,
    http,
    connect,
    sent,
    pause,
  }
}
