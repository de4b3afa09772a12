import type { GatewayStore } from '../../adapters/gateway-store/port.ts'
import type { Pacing } from '../../adapters/pass/settings.ts'
import type { Clock, HttpAdapter } from '../../machines/domain/platform.ts'
import type { AccessEnablerOptions } from '../client/types.ts'
import type { GatewayLimits } from './load/limits.ts'

/** The options of `createGateway`. Give every instance the same ones. */
export interface GatewayOptions {
  /** The origin of Adobe's service: HTTPS, or HTTP on loopback. See `ENVIRONMENTS`. */
  baseUrl: string
  /** The statement from Adobe's dashboard, or one for each requestor id. It never leaves the server, except for Adobe. */
  softwareStatement: string | Readonly<Record<string, string>>
  /** The domain registered with Adobe. */
  domainName: string
  /** The requestors that devices may use. */
  requestorIds: readonly string[]
  /**
   * Where a login or logout may end. The first is the default. Query and fragment do not count, and an entry that ends
   * in `/*` allows each path below it.
   */
  redirectUrls: readonly string[]
  /** `memoryGatewayStore()` for a trial, `redisGatewayStore(client)` in production. */
  store: GatewayStore
  /** Encrypts the records in the store. Each key is 32 bytes in base64. The first encrypts, and any decrypts. */
  encryptionKeys?: readonly string[]
  /** The origins of other sites' pages that may call the gateway. `'null'` is that of a packaged TV app. */
  origins?: readonly string[]
  /** Addresses or ranges, such as `10.0.0.0/8`, whose `X-Forwarded-For` is believed. None by default. */
  trustedProxies?: readonly string[]
  /** The path under which the gateway is mounted, such as `/tve`. */
  basePath?: string
  /** Requests to Adobe for one address, across all instances: ten at once, then one a second. `false` turns it off. */
  pacing?: Pacing | false
  /** New devices for one address: twenty at once, then one every ten seconds. `false` turns the limit off. */
  newDevices?: Pacing | false
  /** Wrong activation codes for one address: ten at once, then one every 30 seconds. `false` turns the limit off. */
  codeGuesses?: Pacing | false
  /** Lets a new device give the `deviceId` that Adobe gets. Nothing can check it, so this is off by default. */
  acceptDeviceIds?: boolean
  /** What the support routes of `admin` ask for: at least 16 characters. Without it they are off. */
  adminToken?: string
  /** Caps and deadlines. Each that is left out keeps its default. */
  limits?: Partial<GatewayLimits>
  /** How many resources one preauthorization request holds: 5, unless Adobe has agreed to more. */
  preauthorizationBatchSize?: number
  /** Called once for each answer. */
  log?: (entry: GatewayLogEntry) => void
  /** `serverHttp()` by default. */
  http?: HttpAdapter
  /** System time by default. */
  clock?: Clock
  /** XState's inspection hook, for the machines of every request. */
  inspect?: AccessEnablerOptions['inspect']
}

/** One answer, with no secret, address, code or resource in it. */
export interface GatewayLogEntry {
  /** The name of the route, such as `play`, or `unknown`. */
  route: string
  status: number
  ms: number
  /** The caller's `X-Request-Id`, or a new one. The answer has the same header. */
  requestId?: string
  /** The caller's, if it is valid. The answer has the same header. */
  traceparent?: string
  requestorId?: string
  /** The start of the device's key in the store. It tells devices apart, and lets nobody in. */
  device?: string
  /** The error's code. */
  error?: string
  /** The id that Adobe's support asks for. */
  trace?: string
  /** Why the store failed, or where the gateway itself did. */
  cause?: string
}

/** The other end of the socket that a request came in on. */
export interface Peer {
  /** `'unix'` on a Unix socket, whose peer counts as a trusted proxy. */
  ip: string
  port?: number
}

/** Takes Node's `IncomingMessage` and `ServerResponse`. They are not named, so that these types need none of Node's. */
export type NodeListener = (request: object, response: object) => Promise<void>

/** What serves the apps. It holds no viewer's state, so any instance on the same store can serve any request. */
export interface Gateway {
  /** Answers one request. It never rejects, and works detached. */
  fetch(request: Request, peer: Peer): Promise<Response>
}

/** One instance, with what its server needs. */
export interface GatewayInstance extends Gateway {
  /** As `fetch`, for `node:http`, Express and Fastify. It finds the peer itself, and must come before any body parser. */
  listener: NodeListener
  /** `/metrics`, the probes and the support routes. Serve it on a port that only your own network can reach. */
  admin: { fetch(request: Request): Promise<Response>; listener: NodeListener }
  /**
   * Makes `/ready` fail from now on, so that the load balancer sends no more. Requests are still served. It resolves
   * when none is under way, and may be called again.
   */
  drain(): Promise<void>
}
