import type { Gateway } from '../../gateway/index.ts'
import type { Clock, HttpAdapter } from '../../index.ts'
import { checkFetchApi } from '../../sandbox/checks.ts'
import type { Sandbox } from '../../sandbox/index.ts'
import type { JourneyNames } from '../types.ts'

const HOME = { ip: '127.0.0.1' }
const INSTANCES = 2

export const GATEWAY_PATH = '/gateway'

/** Answers a request under `GATEWAY_PATH`. */
export type GatewayFetch = (request: Request) => Promise<Response>

/** Starts a gateway that reaches the sandbox through `http`. Its instances take turns, as behind a load balancer. */
export async function startGateway(
  { requestorId, domainName }: JourneyNames,
  { baseUrl, softwareStatement }: Sandbox,
  { http, clock }: { http: HttpAdapter; clock: Clock | undefined },
): Promise<GatewayFetch> {
  checkFetchApi('gateway: true')
  // The gateway needs the Fetch API as it loads, and the other journeys must run under jsdom, which has none.
  const { createGateway, memoryGatewayStore } = await import('../../gateway/index.ts')
  const common = { baseUrl, softwareStatement, domainName, http, clock, store: memoryGatewayStore({ clock }) }
  const instances = new Map<string, Gateway>()
  let turn = 0

  /** The kit is not told where a page in a browser is served, so it allows the one that calls. */
  function instanceFor(origin: string | null): Gateway {
    const key = `${turn++ % INSTANCES} ${origin}`
    const sites = [`https://${domainName}`, baseUrl, ...(origin && origin !== 'null' ? [origin] : [])]
    const instance =
      instances.get(key) ??
      createGateway({
        ...common,
        basePath: GATEWAY_PATH,
        requestorIds: [requestorId],
        redirectUrls: sites.map((site) => `${site}/*`),
        origins: origin ? [origin] : [],
      })
    instances.set(key, instance)
    return instance
  }

  return (request) => instanceFor(request.headers.get('origin')).fetch(request, HOME)
}

/** The gateway as a client in this process reaches it. */
export const toAdapter =
  (fetch: GatewayFetch): HttpAdapter =>
  async ({ url, method, headers, body }) => {
    const response = await fetch(new Request(url, { method, headers, body }))
    return { status: response.status, headers: Object.fromEntries(response.headers), body: await response.text() }
  }
