import { createGateway } from 'tve-enabler/gateway'
import { connectAccessEnabler } from 'tve-enabler/remote'
import { createProcess, never } from '../../simulation/world/process.ts'
import { tapWire } from '../../simulation/world/wire.ts'
import { deliver, GATEWAY_URL } from '../../support/remote.ts'
import { createLink } from './link.ts'
import { createStore } from './store.ts'
import { beWrong } from './wrong-gateway.ts'

const MAX_TRIES = 4
const RETRIED_STATUSES = [429, 502, 503, 504]

/** An instance's requests to the service end with the instance. The rules count them as those of the app that asked. */
function wireFor(world, instance, client) {
  function emit(name, event) {
    if (name === 'request') void instance.killed.then(() => (event.request.isOver = true))
    return world.emit(name, { ...event, client })
  }
  const asClient = new Proxy(world, { get: (_, name) => (name === 'emit' ? emit : world[name]) })
  const send = tapWire(asClient, { process: instance, requests: client.requests })
  const questions = new Map()
  // By this header the rules tell which requests are retries of which. A question that had its answer, or all its
  // tries, is a new one when it is asked again, and needs a cause of its own.
  return async ({ headers, ...request }) => {
    const text = `${request.url} ${request.body}`
    if (!(questions.get(text)?.triesLeft > 0)) questions.set(text, { id: `${world.seq}`, triesLeft: MAX_TRIES })
    const question = questions.get(text)
    question.triesLeft--
    const response = await send({ ...request, headers: { ...headers, 'AP-Visitor-Identifier': question.id } })
    if (response.status === 401) question.triesLeft++
    else if (!RETRIED_STATUSES.includes(response.status) && !response.body.includes('"retry"')) question.triesLeft = 0
    return response
  }
}

/** Makes each app of the simulation a remote client of instances that take requests in turn. */
export function putGatewayInBetween(world, { alter = (options) => options, instanceCount = 2 } = {}) {
  const instances = Array.from({ length: instanceCount }, () => createProcess(world))
  let [turn, underWay] = [0, 0]
  world.ownSteps = {
    crashInstance(index) {
      instances[index].kill()
      instances[index] = createProcess(world)
    },
    wrongGateway: (mistake, step) => beWrong(world, mistake, step),
  }
  const storeFor = createStore(world)
  const link = createLink(world)
  const { isIdle } = world.storage
  world.storage.isIdle = () => !underWay && isIdle()

  /** An instance holds no viewer's state, so it can be a gateway of its own to each app. The rules then know whose a request is. */
  function gatewayFor(instance, client, service) {
    const made = (client.gateways ??= new Map())
    const key = world.mistakes ?? instance
    return made.get(key) ?? made.set(key, openGateway(instance, client, service)).get(key)
  }

  function openGateway(instance, client, { baseUrl, softwareStatement, domainName }) {
    const timers = new Set()
    void instance.killed.then(() => timers.forEach(world.time.clearTimeout))
    function setTimeout(run, ms) {
      const id = instance.alive && world.time.setTimeout(run, ms)
      timers.add(id)
      return id
    }
    return createGateway(
      alter({
        baseUrl,
        softwareStatement,
        domainName,
        requestorIds: ['EXAMPLE', 'SISTER', 'OTHER', 'NOBODY'],
        redirectUrls: ['adobepass://ios.app'],
        store: storeFor(instance, client),
        clock: { ...world.time, setTimeout },
        http: wireFor(world, instance, client),
        log: (entry) => world.emit('logged', { client, entry }),
        ...world.mistakes,
      }),
    )
  }

  /** `exchange` is one request of a device: its route, its body, and what became of it at either end. */
  async function serve(client, service, exchange, request) {
    const instance = instances[turn++ % instanceCount]
    exchange.isServing = true
    const isRight = !world.mistakes
    const answer = await Promise.race([deliver(gatewayFor(instance, client, service), request), instance.killed])
    exchange.isServing = false
    if (!answer) throw new TypeError('The connection was reset.')
    exchange.answer = { ...answer, json: JSON.parse(answer.body) }
    if (isRight) world.emit('answered', { client, exchange, ...exchange, ...exchange.answer })
    return answer
  }

  world.createClient = (given, client) => {
    const { baseUrl, softwareStatement, domainName, visitorId, deviceId, legacyStorages, sso, ...options } = given
    client.exchanges = []

    async function http(request) {
      if (!client.process.alive) return never()
      const route = request.url.split('/').at(-1)
      const isPoll = route === 'status' && !!client.snapshot.code
      const exchange = { route, isPoll, asked: JSON.parse(request.body), sentAt: world.seq }
      client.exchanges.push(exchange)
      world.emit('sent', { client, exchange })
      const forward = (passed) => serve(client, { baseUrl, softwareStatement, domainName }, exchange, passed)
      underWay++
      const answer = await link(route, request, forward).catch(() => undefined)
      underWay--
      exchange.wasAnswered = !!answer && answer.body === exchange.answer?.body && /"(notices|secret)"/.test(answer.body)
      if (!exchange.wasAnswered) world.emit('unanswered', { client, exchange })
      if (!client.process.alive) return never()
      return answer ?? Promise.reject(new TypeError('Failed to fetch'))
    }
    const { partner, ...identities } = sso
    return connectAccessEnabler({ ...options, sso: identities, gatewayUrl: GATEWAY_URL, http })
  }
}
