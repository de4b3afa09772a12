import type { Clock, HttpResponse } from '../../machines/domain/platform.ts'
import { MAX_DELAY_MS } from './clock.ts'
import { createFaults, type Effect, type Faults } from './faults.ts'
import { answerCall, type Route, type SandboxEndpoint } from './service/api.ts'
import { errorAnswer, Refusal } from './service/errors.ts'
import type { Service } from './service/state.ts'
import { isStreamEndpoint } from './service/streams.ts'
import { htmlAnswer, json, parseFields, type Call } from './service/wire.ts'
import { createThrottle, type SandboxThrottle } from './throttle.ts'

/** One API call in the sandbox's log. */
export interface SandboxRequest {
  endpoint: SandboxEndpoint
  method: string
  /** Still percent-encoded, and without the query. */
  path: string
  url: string
  /** Names are in lower case. */
  headers: Record<string, string>
  body: string | undefined
  /** The status that the service gave, or 0 if the call never reached it. */
  status: number
  at: number
}

/** What lies between a client and the service. */
export interface Network {
  offline: boolean
  throttled: SandboxThrottle
  latencyMs: number
  faults: Faults
  log: SandboxRequest[]
  listeners: Set<(request: SandboxRequest) => void>
  send(call: Call, route: Route, signal?: AbortSignal): Promise<HttpResponse>
}

/** A `TypeError`, as `fetch` rejects with when no answer comes. */
export class NoAnswer extends TypeError {}

const MAX_LOGGED = 10_000

function wait(clock: Clock, ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(signal.reason)
    const abort = (): void => {
      if (ms !== Infinity) clock.clearTimeout(timer)
      reject(signal?.reason)
    }
    const finish = (): void => {
      signal?.removeEventListener('abort', abort)
      resolve()
    }
    const timer = ms === Infinity ? undefined : clock.setTimeout(finish, Math.min(ms, MAX_DELAY_MS))
    signal?.addEventListener('abort', abort, { once: true })
  })
}

function rawAnswer(status: number, body: string | object = ''): HttpResponse {
  if (typeof body !== 'string') return json(status, body)
  return parseFields(body) ? { ...json(status, {}), body } : htmlAnswer(status, body)
}

function withHeaders(answer: HttpResponse, headers: Record<string, string> = {}): HttpResponse {
  const added = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value])
  return { ...answer, headers: { ...answer.headers, ...Object.fromEntries(added) } }
}

const quoteCall = ({ headers, body = '' }: Call): string =>
  [...Object.entries(headers).map(([name, value]) => `${name}: ${value}`), body].join('\n')

export function createNetwork(service: Service): Network {
  const throttle = createThrottle(service)

  function answerWith(
    { error, inDecision, echo, status, body, headers, acts }: Effect,
    call: Call,
    route: Route,
  ): HttpResponse {
    if (acts) answerCall(service, call, route)
    if (status) return withHeaders(rawAnswer(status, body), headers)
    const refusal = error && new Refusal(error, echo ? quoteCall(call) : undefined)
    if (refusal && !inDecision) return errorAnswer(service, refusal)
    const answer = (): HttpResponse => answerCall(service, call, route, refusal)
    // Concurrency Monitoring has a throttle of its own.
    if (!network.throttled || isStreamEndpoint(route.endpoint)) return answer()
    return throttle(call, route, network.throttled === 'address', answer)
  }

  function record({ method, url, headers, body }: Call, { endpoint }: Route, status: number): void {
    const entry = {
      endpoint,
      method,
      path: url.pathname,
      url: url.href,
      headers,
      body,
      status,
      at: service.clock.now(),
    }
    if (network.log.push(entry) > MAX_LOGGED) network.log.shift()
    for (const listener of [...network.listeners]) {
      try {
        listener(entry)
      } catch (error) {
        // Thrown here, it would look like a network failure and be retried in silence.
        void Promise.reject(error)
      }
    }
  }

  function arrive(effect: Effect, call: Call, route: Route): HttpResponse | undefined {
    const answer = effect.hang || effect.drop === 'request' ? undefined : answerWith(effect, call, route)
    record(call, route, answer?.status ?? 0)
    return answer && effect.echo ? { ...answer, body: answer.body.replaceAll('/', '\\/') } : answer
  }

  const network: Network = {
    offline: false,
    throttled: false,
    latencyMs: 0,
    faults: createFaults(),
    log: [],
    listeners: new Set(),
    async send(call, route, signal) {
      if (signal?.aborted) throw signal.reason
      const effect: Effect = network.offline ? { drop: 'request' } : network.faults.take(route.endpoint)
      const delay = effect.hang ? Infinity : network.latencyMs + (effect.delayMs ?? 0)
      let answer: HttpResponse | undefined
      if (effect.arrivesAfterMs) {
        // An abort ends the client's wait, but cannot call back a request that has left.
        const arrival = wait(service.clock, effect.arrivesAfterMs).then(() => arrive(effect, call, route))
        await wait(service.clock, effect.arrivesAfterMs, signal)
        answer = await arrival
      } else {
        answer = arrive(effect, call, route)
      }

      if (delay) await wait(service.clock, delay, signal)
      if (!answer || effect.drop) throw new NoAnswer('The sandbox gave no answer: it is offline, or dropped the call.')
      return effect.truncate ? { ...answer, body: answer.body.slice(0, answer.body.length >> 1) } : answer
    },
  }
  return network
}
