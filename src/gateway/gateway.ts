import { createDevice, openDevice } from './device/device.ts'
import { hashOf } from './device/record.ts'
import { addressOf } from './http/address.ts'
import { checkRequestor, corsHeaders, PREFLIGHT_HEADERS } from './http/allow-lists.ts'
import { checkBody, readJson } from './http/body.ts'
import { findRoute, type Route } from './http/routes.ts'
import { BODIES, NEW_DEVICE, type CommonFields } from './http/schemas.ts'
import { statusOf } from './http/status.ts'
import { causeOf } from './log.ts'
import openApi from './openapi.json' with { type: 'json' }
import { operate } from './protocol/operations.ts'
import { createProviderLists } from './provider-lists.ts'
import { missingSecret, Refusal, retryAfter } from './refusal.ts'
import { runInScope } from './scope.ts'
import { toSettings } from './settings.ts'
import type { Gateway, GatewayLogEntry, GatewayOptions, Peer } from './types.ts'

interface Reply {
  status: number
  body?: object
  headers?: Record<string, string>
}

/** What is known of a request so far, for its log entry. */
type Notes = Omit<GatewayLogEntry, 'status' | 'ms'>

const LOGGED_KEY_LENGTH = 8
const HEADERS = {
  'Content-Type': 'application/json',
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  Vary: 'Origin',
}

function toReply(thrown: unknown, notes: Notes): Reply {
  const refusal =
    thrown instanceof Refusal
      ? thrown
      : new Refusal(500, 'gateway_error', 'The gateway failed. Its log says where.', { cause: thrown })
  notes.error = refusal.code
  if (refusal.extras.cause) notes.cause = causeOf(refusal.extras.cause, refusal === thrown)
  return { status: refusal.status, body: { error: refusal }, headers: refusal.extras.headers }
}

/**
 * Makes one instance of the gateway: the client's machines behind a JSON API, for apps that should hold no credential
 * of Adobe's. It opens no port and starts no timer.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when an option is wrong.
 * @example
 * const gateway = createGateway({ baseUrl, softwareStatement, domainName, requestorIds, redirectUrls, store })
 * const response = await gateway.fetch(request, { ip: socket.remoteAddress, port: socket.remotePort })
 */
export function createGateway(options: GatewayOptions): Gateway {
  const settings = toSettings(options)
  const lists = createProviderLists()
  const batchLimits = new Map<string, number>()

  async function serve(route: Route, request: Request, peer: Peer, notes: Notes): Promise<Reply> {
    if (route.name === 'openapi') return { status: 200, body: openApi }
    if (route.name === 'health') {
      await runInScope(settings, ({ store }) => store.checkHealth('health'))
      return { status: 200, body: { status: 'ok' } }
    }

    const { headers } = request
    const address = addressOf(headers, peer, settings.isTrustedProxy)
    if (route.name === 'devices') {
      const description = checkBody(NEW_DEVICE, await readJson(request))
      const secret = await runInScope(settings, (scope) => createDevice(scope, address.ip, description))
      return { status: 201, body: { secret } }
    }

    const { name, requestorId } = route
    checkRequestor(settings, requestorId)
    notes.requestorId = requestorId
    const secret = /^Bearer +(\S+)$/i.exec(headers.get('authorization') ?? '')?.[1]
    if (!secret) throw missingSecret()
    const hash = hashOf(secret)
    notes.device = hash.slice(0, LOGGED_KEY_LENGTH)
    const body = checkBody<CommonFields>(BODIES[name], await readJson(request))

    const arrivedAt = settings.clock.now()
    const userAgent = headers.get('user-agent') ?? undefined
    return runInScope(settings, async (scope) => {
      const device = await openDevice(scope, hash)
      const visit = { scope, device, lists, batchLimits, requestorId, address, userAgent, arrivedAt, body }
      const answer = await operate(name, visit)
      if (answer.error) Object.assign(notes, { error: answer.error.code, trace: answer.error.trace })
      const status = statusOf(answer)
      return { status, body: answer, headers: status === 429 ? retryAfter(scope.throttledForMs ?? 1000) : undefined }
    })
  }

  function log(entry: GatewayLogEntry): void {
    try {
      settings.log(entry)
    } catch (thrown) {
      console.error(thrown)
    }
  }

  return {
    async fetch(request, peer) {
      const startedAt = settings.clock.now()
      const notes: Notes = { route: 'unknown' }
      let cors: Record<string, string> | undefined
      let reply: Reply
      try {
        const url = new URL(request.url)
        cors = corsHeaders(settings, request, url)
        if (request.method === 'OPTIONS') {
          notes.route = 'preflight'
          reply = { status: 204, headers: PREFLIGHT_HEADERS }
        } else {
          const route = findRoute(request.method, url.pathname, settings.basePath)
          notes.route = route.name
          reply = await serve(route, request, peer, notes)
        }
      } catch (thrown) {
        reply = toReply(thrown, notes)
      }
      const { status, body, headers } = reply
      log({ ...notes, status, ms: settings.clock.now() - startedAt })
      return new Response(body && JSON.stringify(body), { status, headers: { ...HEADERS, ...cors, ...headers } })
    },
  }
}
