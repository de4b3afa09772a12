import { getRequestListener } from '@hono/node-server'
import { once } from 'node:events'
import { chmod, lstat, rm } from 'node:fs/promises'
import { createServer, type RequestListener, type Server } from 'node:http'
import { connect, type AddressInfo } from 'node:net'
import { resolve } from 'node:path'
import type { Gateway, NodeListener } from '../../gateway/index.ts'
import { badUsage, quote } from '../failure.ts'

/** Longer than load balancers keep an idle connection, so that this side never closes one just as it is reused. */
const KEEP_ALIVE_MS = 620_000
/** The gateway has its own deadline for a body, which a request with no end to its headers never meets. */
const HEADERS_TIMEOUT_MS = 30_000
/** On macOS. Node cuts a longer path short, in silence. */
const MAX_SOCKET_PATH_BYTES = 103
const CAUSES: Record<string, string | undefined> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission is denied',
  EADDRNOTAVAIL: 'this machine has no such address',
}

export interface Listening {
  url: string
  server: Server
}

const serverFor = (listener: RequestListener): Server =>
  createServer({ keepAliveTimeout: KEEP_ALIVE_MS, headersTimeout: HEADERS_TIMEOUT_MS }, listener)

export async function listenOnPort(
  listener: RequestListener,
  flags: string,
  host = '127.0.0.1',
  port = 0,
): Promise<Listening> {
  const server = serverFor(listener)
  await once(server.listen(port, host), 'listening').catch(({ code = 'unknown' }: NodeJS.ErrnoException) => {
    throw badUsage(`Cannot listen on ${host}, port ${port}: ${CAUSES[code] ?? code}. Check ${flags}.`)
  })
  const bound = server.address() as AddressInfo
  return { server, url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}` }
}

/** An instance that was killed leaves its socket's file behind. Any other file is left alone. */
async function isAbandoned(path: string): Promise<boolean> {
  if (!(await lstat(path).catch(() => undefined))?.isSocket()) return false
  const probe = connect(path)
  return once(probe, 'connect').then(
    () => (probe.destroy(), false),
    ({ code }: NodeJS.ErrnoException) => code === 'ECONNREFUSED',
  )
}

/** Whoever may connect is believed about the viewer's address, so by default that is only the owner and the group. */
export async function listenOnSocket(listener: NodeListener, given: string, mode = 0o660): Promise<Listening> {
  const path = resolve(given)
  const refuse = (cause: string): never => {
    throw badUsage(`Cannot listen on ${quote(path)}: ${cause}. Check --socket.`)
  }
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) refuse(`it is over ${MAX_SOCKET_PATH_BYTES} bytes long`)
  if (await isAbandoned(path)) await rm(path)
  const server = serverFor(listener)
  await once(server.listen(path), 'listening').catch(({ code = 'unknown' }: NodeJS.ErrnoException) =>
    refuse({ EADDRINUSE: 'it is in use', EACCES: 'its folder is missing, or permission is denied' }[code] ?? code),
  )
  await chmod(path, mode)
  return { server, url: `unix:${path}` }
}

/** For the walkthrough, whose gateway is two instances behind one `fetch`. */
export async function serveGateway(
  gateway: Gateway,
  host: string,
  port: number,
): Promise<{ url: string; close(graceMs: number): Promise<void> }> {
  const listener = getRequestListener(
    (request, { incoming: { socket } }) => gateway.fetch(request, { ip: socket.remoteAddress ?? '' }),
    { overrideGlobalObjects: false },
  )
  const { url, server } = await listenOnPort(listener, '--host and --port', host, port)
  return { url, close: async () => server.close().closeAllConnections() }
}
