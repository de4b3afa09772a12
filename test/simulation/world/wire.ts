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

/** A client's HTTP adapter, which reports each request and what the client got for it. */
export function tapWire(world, client) {
  return async (sent) => {
    if (!client.process.alive) return never()
    const answered = world.sandbox.http(sent)
    const logged = world.sandbox.requests.pop()
    // The sandbox logs nothing for a request that was aborted before it left.
    if (!logged) return answered

    const { endpoint, path, headers, body } = logged
    const [, , , requestor, ...rest] = path.split('/').map(decodeURIComponent)
    let isAnswered = false
    const request = {
      endpoint,
      requestor,
      /** The provider or the code that ends the path. */
      subject: rest.at(-1),
      resources: parse(body)?.resources,
      chosen: endpoint === 'sessions' ? new URLSearchParams(body).get('mvpd') : null,
      headers,
      serviceStatus: logged.status,
      sentAt: world.awakeMs(),
      seq: world.seq + 1,
      isOpen: () => !isAnswered && !sent.signal.aborted,
    }
    world.emit('request', { client, request })
    const response = await answered.finally(() => (isAnswered = true))
    if (!client.process.alive) return never()
    const json = parse(response.body)
    request.answer = { status: response.status, json, errors: errorsIn(json), profiles: profilesIn(json) }
    world.emit('answer', { client, request, ...request.answer })
    return response
  }
}
