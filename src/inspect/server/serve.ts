import { getRequestListener, type HttpBindings } from '@hono/node-server'
import { Hono } from 'hono'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { isIPv6 } from 'node:net'
import { networkInterfaces } from 'node:os'
import { loadFiles, responseFor } from '../../pages/files.ts'
import { LOOPBACK_NAMES } from '../../pages/loopback.ts'
import type { Trace } from '../trace/trace.ts'
import { createDevices, type DeviceInfo } from './devices.ts'
import { createRelayRoute } from './relay-route.ts'

const LOOPBACK = '127.0.0.1'
const MAX_CONNECTIONS = 200
const REQUEST_TIMEOUT_MS = 30_000

export interface InspectorServerOptions {
  /** The port that devices call. Any free one by default. */
  port?: number
  /** Where devices may call, besides loopback. The page then gets a port of its own, and stays on loopback. */
  host?: string
  /** Random by default. */
  key?: string
  /** A trace to show. */
  file?: { name: string; trace: Trace }
  onDevice?(device: DeviceInfo): void
  now?(): number
}

export interface InspectorServer {
  /** The page. */
  url: string
  /** What a device passes to `relay`. */
  relayUrl: string
  key: string
  close(): Promise<void>
}

/** What the page reads once, as it starts. */
export interface PageSetup {
  relayUrl: string
  key: string
  file?: { name: string; trace: Trace }
}

type App = Hono<{ Bindings: HttpBindings }>

/** Serves the inspector's page on loopback, and takes in what devices relay. */
export async function serveInspector(options: InspectorServerOptions = {}): Promise<InspectorServer> {
  const { port = 0, host, key = randomBytes(12).toString('hex'), file, onDevice = () => {}, now = Date.now } = options
  const files = await loadFiles()
  const devices = createDevices(now, onDevice)
  const relayRoute = createRelayRoute(key, devices, now)

  const page: App = new Hono()
  page.route('/', relayRoute)
  // A site that points its own name at 127.0.0.1 would count as the same origin, and could read the traces and the key.
  page.use(async (c, next) =>
    LOOPBACK_NAMES.includes(new URL(c.req.url).hostname) ? next() : c.text(`Open the inspector at ${LOOPBACK}.`, 403),
  )
  page.get('/', () => responseFor('inspector.html', files.get('inspector.html')))
  page.get('/pages/:name', (c) => responseFor(c.req.param('name'), files.get(c.req.param('name'))))
  page.get('/setup', () => responseFor('setup.json', JSON.stringify({ relayUrl, key, file } satisfies PageSetup)))
  page.get('/devices', () => responseFor('devices.json', JSON.stringify(devices.list())))
  page.get('/devices/:id', (c) => responseFor('trace.json', JSON.stringify(devices.traceOf(Number(c.req.param('id'))))))

  const forDevices = await listen(host ? relayRoute : page, host ?? LOOPBACK, port)
  const relayUrl = forDevices.origin
  const forPage = !host
    ? forDevices
    : await listen(page, LOOPBACK, 0).catch(async (error: unknown) => {
        await forDevices.close()
        throw error
      })

  return {
    url: `${forPage.origin}/`,
    relayUrl,
    key,
    close: async () => void (await Promise.all([...new Set([forDevices, forPage])].map(({ close }) => close()))),
  }
}

const CAUSES: Record<string, string | undefined> = {
  EADDRINUSE: 'the port is in use. Choose another --port',
  EACCES: 'the port needs privileges. Choose another --port',
  EADDRNOTAVAIL: 'this computer does not have that address. Check --host',
  ENOTFOUND: 'there is no such host. Check --host',
}

async function listen(app: App, host: string, port: number): Promise<{ origin: string; close(): Promise<void> }> {
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false })
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, listener).listen(port, host)
  server.maxConnections = MAX_CONNECTIONS
  await once(server, 'listening').catch((cause: NodeJS.ErrnoException) => {
    throw new Error(`Cannot listen on ${host}, port ${port}: ${CAUSES[cause.code ?? ''] ?? cause.message}.`, { cause })
  })
  const bound = server.address()
  if (!bound || typeof bound === 'string') throw new Error('The server has no port.')
  return {
    origin: originOf(bound.address, bound.port),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        server.closeAllConnections()
      }),
  }
}

/** No device can call "every address", so that becomes this computer's first address on a network. */
export function originOf(address: string, port: number, interfaces = networkInterfaces): string {
  const onNetwork = (): string | undefined =>
    Object.values(interfaces())
      .flat()
      .find((found) => found?.family === 'IPv4' && !found.internal)?.address
  const host = address === '0.0.0.0' || address === '::' ? (onNetwork() ?? LOOPBACK) : address
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`
}
