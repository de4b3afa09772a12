import { EntitlementError, memoryStorage } from 'tve-enabler'
import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { connectAccessEnabler } from 'tve-enabler/remote'
import { createProcess, never } from '../../simulation/world/process.ts'
import { tapWire } from '../../simulation/world/wire.ts'

export const HOME = { ip: '203.0.113.7', port: 51_000 }
const MAX_TRIES = 4
const RETRIED_STATUSES = [429, 502, 503, 504]
const LONGEST_BACKOFF_MS = 3000

/** The shared store. The history's storage faults become its outages, and half of the failed writes land all the same. */
function createStore(world) {
  const memory = memoryGatewayStore({ clock: world.time })
  const { failures } = world.storage
  let stalledUntil = 0
  let failedWrites = 0
  world.storage.stall = (ms) => void (stalledUntil = world.awakeMs() + ms)

  function announce(client, key, value) {
    if (!key.includes(':device:')) return
    const { id, registration, records } = JSON.parse(value)
    // A device that loses the race for the secret's place in storage is never used.
    if (!registration && !records.length) return
    world.storage.records = [{ kind: 'device', id }, { kind: 'registration', ...registration }, ...records]
    world.emit('stored', { process: client.process, key, value, records: world.storage.records })
  }

  const methodFor =
    (instance, client, method) =>
    async (key, ...values) => {
      const delay = Math.max(stalledUntil - world.awakeMs(), world.setup.storage?.latencyMs ?? 0)
      if (!instance.alive) return never()
      if (delay) await world.pause(delay)
      const kind = method === 'get' ? 'read' : 'write'
      const fails = failures[kind] > 0 && failures[kind]--
      if (fails && (kind === 'read' || failedWrites++ % 2 === 0)) throw new Error('The store is away.')
      const result = await memory[method](key, ...values)
      if (method === 'get' && key.includes(':providers:')) client.lacksSharedList = result === null
      if (result?.swapped) announce(client, key, values[1])
      if (fails) throw new Error('The store took the write, and its answer was lost.')
      return instance.alive ? result : never()
    }
  return (instance, client) =>
    Object.fromEntries(Object.keys(memory).map((method) => [method, methodFor(instance, client, method)]))
}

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

/** The rules know an error by its identity, and one that has crossed the wire twice is two copies. */
function withSharedErrors({ delegate, ...options }) {
  const errors = new Map()
  function shared(error) {
    if (!(error instanceof EntitlementError)) return error
    const key = `${error.code} ${error.trace}`
    return errors.get(key) ?? errors.set(key, error).get(key)
  }
  const status = (report) => delegate.status({ ...report, error: shared(report.error) })
  const api = connectAccessEnabler({ ...options, delegate: { ...delegate, status } })
  const share = (result) =>
    result instanceof Promise ? result.catch((error) => Promise.reject(shared(error))) : result
  return Object.fromEntries(Object.entries(api).map(([name, method]) => [name, (...args) => share(method(...args))]))
}

/** Makes each app of the simulation a remote client of two instances that take requests in turn. */
export function putGatewayInBetween(world, alter = (options) => options) {
  const storeFor = createStore(world)
  const secretStorage = memoryStorage()
  const instances = [createProcess(world), createProcess(world)]
  let [turn, underWay] = [0, 0]
  world.storage.isIdle = () => !underWay
  world.ownSteps = {
    crashInstance(index) {
      world.calmSince = Infinity
      instances[index].kill()
      instances[index] = createProcess(world)
    },
  }

  /** The app is not idle before it has tried again. */
  function noteFailure() {
    world.hasFailedRequest = true
    underWay++
    void world.pause(LONGEST_BACKOFF_MS).then(() => underWay--)
  }

  /** An instance holds no viewer's state, so one can be made for each request. That tells the rules whose it is. */
  function gatewayFor(instance, client, { baseUrl, softwareStatement, domainName }) {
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
      }),
    )
  }

  world.createClient = ({ visitorId, ...options }, client) => {
    client.pollsUnderWay = 0
    async function http({ url, ...request }) {
      if (!client.process.alive) return never()
      const instance = instances[turn++ % 2]
      const sentAt = world.seq
      const isPoll = url.endsWith('/status') && !!JSON.parse(request.body).showing
      underWay++
      if (isPoll) client.pollsUnderWay++
      const answered = gatewayFor(instance, client, options).fetch(new Request(url, request), HOME)
      const response = await Promise.race([answered, instance.killed]).finally(() => underWay--)
      if (isPoll) client.pollsUnderWay--
      client.isCutOff = !response || response.status === 503
      if (client.isCutOff) noteFailure()
      if (!response) throw new TypeError('The connection was reset.')
      const body = await response.text()
      world.emit('answered', { client, route: url.split('/').at(-1), sentAt, status: response.status, body })
      return client.process.alive ? { status: response.status, headers: {}, body } : never()
    }
    const remoteOptions = { ...options, gatewayUrl: 'https://gateway.example.tv', storage: secretStorage, http }
    return withSharedErrors(remoteOptions)
  }
}
