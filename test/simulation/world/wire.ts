import { findRoute } from '../../../src/sandbox/service/api.ts'
import { never } from './process.ts'

function parse(text) {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** The errors in an answer: at its top level, or in its decisions. */
const errorsIn = (json) =>
  [json, ...(Array.isArray(json?.decisions) ? json.decisions.map((decision) => decision?.error) : [])].filter(
    (error) => error?.code && error.action,
  )

const profilesIn = (json) =>
  Object.entries(json?.profiles ?? {})
    .map(([providerId, profile]) => ({ providerId, ...profile }))
    .filter((profile) => profile.notAfter)

function describe(world, { method, url, headers, body, signal }) {
  const { endpoint, parameters } = findRoute(method, new URL(url))
  const request = {
    endpoint,
    requestor: parameters[0],
    /** The provider or the code that ends the path. */
    subject: parameters[1],
    resources: endpoint.endsWith('authorize') ? parse(body).resources : undefined,
    chosen: endpoint === 'sessions' ? new URLSearchParams(body).get('mvpd') : null,
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value])),
    sentAt: world.awakeMs(),
    deviceTime: world.deviceNow(),
    seq: world.seq + 1,
    isOver: false,
    isOpen: () => !request.isOver && !signal.aborted,
  }
  return request
}

/** An abort ends the client's wait, but cannot call back a request that is on its way. */
function arriveLate(world, ms, arrive, signal) {
  world.requestsOnTheirWay++
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason))
    void world.pause(ms).then(() => {
      world.requestsOnTheirWay--
      arrive(signal.aborted ? undefined : signal).then(resolve, reject)
    })
  })
}

/** A client's HTTP adapter, which reports each request, its arrival at the service, and what the client got for it. */
export function tapWire(world, client) {
  return async (sent) => {
    if (!client.process.alive) return never()
    if (sent.signal.aborted) throw sent.signal.reason
    const request = describe(world, sent)
    client.requests.push(request)
    world.emit('request', { client, request })

    function arrive(signal) {
      const answered = world.sandbox.http({ ...sent, signal })
      world.emit('arrived', { client, request, status: world.sandbox.requests.pop().status })
      return answered
    }
    const late = world.lateRequests.find(({ endpoint = request.endpoint }) => endpoint === request.endpoint)
    if (late) world.lateRequests.splice(world.lateRequests.indexOf(late), 1)
    const answered = late ? arriveLate(world, late.ms, arrive, sent.signal) : arrive(sent.signal)
    const response = await answered.finally(() => (request.isOver = true))
    if (!client.process.alive) return never()
    const json = parse(response.body)
    request.answer = { status: response.status, json, errors: errorsIn(json), profiles: profilesIn(json) }
    world.emit('answer', { client, request, ...request.answer })
    return response
  }
}
