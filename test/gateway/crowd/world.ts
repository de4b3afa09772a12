// A few instances between a crowd and the service, on virtual time. It notes all that the rules need to see.
import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { createVirtualClock } from 'tve-enabler/sandbox'
import { NETWORKS, PLATFORMS, platformSeenIn } from './places.ts'
import { subscribers } from './subscribers.ts'

/** Low enough for a history's floods to reach them. */
const LOW_CAPS = {
  openRequests: 80,
  openRequestsPerAddress: 40,
  openRequestsPerDevice: 8,
  bodyBytes: 2_000_000,
  bodyBytesPerAddress: 1_000_000,
  breakerFailures: 3,
}
const DAY_MS = 24 * 3_600_000
/** A device's port is its number, which is how the service's side knows whose call it has. */
const FIRST_PORT = 1000

/** What the service does to a call while each fault lasts. */
const SERVICE_FAULTS = {
  502: async () => ({ status: 502, headers: {}, body: 'Bad Gateway' }),
  pause: async () => ({ status: 503, headers: { 'retry-after': '3600' }, body: '' }),
  offline: () => Promise.reject(new TypeError('No route to the host.')),
  silence: () => new Promise(() => {}),
}

function withoutProvider(response, id) {
  const answer = JSON.parse(response.body)
  answer.requestor.mvpds = answer.requestor.mvpds.filter((provider) => provider.id !== id)
  return { ...response, body: JSON.stringify(answer) }
}

export async function createWorld({ instances: count = 1, serviceMs = 0, storeMs = 0, hasLowCaps }, alter) {
  const { sandbox, options, secrets, records, time } = await subscribers()
  const clock = (time.clock = createVirtualClock())
  const startedAt = clock.now()
  const now = () => clock.now() - startedAt
  const pause = async (ms) => ms && new Promise((resolve) => clock.setTimeout(resolve, ms))
  const limits = hasLowCaps ? LOW_CAPS : {}
  const seen = { devices: [], requests: [], calls: [], faults: [], largestRecord: 0, limits, count, serviceMs }
  let fault

  async function http(request) {
    const deviceInfo = JSON.parse(Buffer.from(request.headers['X-Device-Info'], 'base64').toString())
    const endpoint = /register|token|configuration|sessions|profiles\/code|profiles|(pre)?authorize|logout/.exec(
      request.url,
    )[0]
    const device = seen.devices[deviceInfo.connectionPort - FIRST_PORT]
    const call = { device, endpoint, at: now(), meetsFault: fault in SERVICE_FAULTS && fault }
    // As `fetch` would, on a header that cannot be sent.
    if (device.isRude) void new Headers(request.headers)
    seen.calls.push(call)
    const [response] = await Promise.all([(SERVICE_FAULTS[fault] ?? sandbox.http)(request), pause(serviceMs)])
    call.endedAt = now()
    const isList = endpoint === 'configuration' && response.status === 200
    return isList ? withoutProvider(response, platformSeenIn(deviceInfo).lacks) : response
  }

  const memory = memoryGatewayStore({ clock })
  for (const [key, text] of records) void memory.swap(key, null, text, DAY_MS)
  const callStore =
    (method) =>
    async (key, ...values) => {
      if (storeMs) await pause(storeMs)
      if (fault === 'store') throw new Error('The store is away.')
      if (method === 'swap' && key.includes(':device:')) {
        seen.largestRecord = Math.max(seen.largestRecord, Buffer.byteLength(values[1]))
      }
      return memory[method](key, ...values)
    }
  // Only the five methods that every store has.
  const store = Object.fromEntries(
    ['get', 'swap', 'lease', 'bookTurn', 'delayTurns'].map((method) => [method, callStore(method)]),
  )

  const deploy = (changes) =>
    Array.from({ length: count }, () => createGateway(alter({ ...options, store, http, clock, limits, ...changes })))
  const usual = deploy()
  let instances = usual

  async function send(device, route, fields, { afterMs, stallsAt } = {}) {
    const number = seen.requests.length
    const instance = instances[number % count]
    const request = { device, route, instance, at: now(), stallsAt }
    seen.requests.push(request)
    const controller = afterMs === undefined ? undefined : new AbortController()
    if (controller) clock.setTimeout(() => ((request.leftAt = now()), controller.abort()), afterMs)
    const text = JSON.stringify({ deviceInfo: device.platform.deviceInfo, ...fields })
    const init = {
      method: 'POST',
      headers: { authorization: `Bearer ${device.secret}`, 'content-length': stallsAt ?? Buffer.byteLength(text) },
      body: stallsAt ? new ReadableStream() : text,
      duplex: 'half',
      signal: controller?.signal,
    }
    const url = `https://gateway.example.tv/v1/${route === 'devices' ? route : `requestors/EXAMPLE/${route}`}`
    const peer = { ip: NETWORKS[device.network](number), port: FIRST_PORT + device.number }
    const response = await instance.fetch(new Request(url, init), peer)
    const retryAfter = response.headers.get('retry-after')
    const answer = {
      ...(await response.json()),
      status: response.status,
      retryAfterMs: retryAfter ? retryAfter * 1000 : undefined,
    }
    Object.assign(request, { endedAt: now(), answer })
    return answer
  }

  /** It is signed in, until a step gives it another secret. */
  function addDevice(number, network, platform, isRude) {
    const device = { number, network, platform: PLATFORMS[platform], isRude, secret: secrets[number], pause }
    device.send = (...request) => send(device, ...request)
    device.logIn = (code, url) => (code ? sandbox.activate(code) : sandbox.login(url))
    return (seen.devices[number] = device)
  }

  async function fail(kind, ms) {
    seen.faults.push({ kind, at: now(), endedAt: now() + ms })
    fault = kind
    if (kind === 'statement') instances = deploy({ softwareStatement: sandbox.sdkSoftwareStatement })
    await pause(ms)
    ;[fault, instances] = [undefined, usual]
  }

  return { clock, now, pause, seen, addDevice, fail }
}
