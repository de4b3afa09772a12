import type { getRequestListener } from '@hono/node-server'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Server, Socket } from 'node:net'
import type { NodeListener, Peer } from '../types.ts'
import { UNIX_PEER } from './address.ts'
import type { Shared } from './exchange.ts'

export type Serve = (request: Request, peer?: Peer, isBodyRead?: boolean) => Promise<Response>

/** With what Express and serverless hosts add to it. */
type Incoming = IncomingMessage & { originalUrl?: string; rawBody?: unknown }

/** A TCP socket that has closed has no address either, and must not pass for a proxy. */
function peerOf({ remoteAddress, remotePort, server }: Socket & { server?: Server }): Peer {
  if (remoteAddress) return { ip: remoteAddress, port: remotePort }
  return { ip: typeof server?.address() === 'string' ? UNIX_PEER : '' }
}

/** Hono's adapter is loaded on first use: it needs the Fetch API as it loads, which Jest's jsdom lacks. */
async function adapt(serve: Serve, { lifecycle }: Shared): Promise<ReturnType<typeof getRequestListener>> {
  const { getRequestListener } = await import('@hono/node-server')
  return getRequestListener(
    async (request, bindings) => {
      const { socket, readableDidRead, rawBody, httpVersionMajor } = bindings.incoming as Incoming
      const response = await serve(request, peerOf(socket), readableDidRead && !Buffer.isBuffer(rawBody))
      if (lifecycle.isDraining() && httpVersionMajor === 1) response.headers.set('Connection', 'close')
      return response
    },
    // HAProxy's health check sends no Host.
    { overrideGlobalObjects: false, hostname: 'localhost' },
  )
}

/** Serves Node's own request and response, as `node:http`, Express and Fastify hand them over. */
export function toListener(serve: Serve, shared: Shared, basePath = ''): NodeListener {
  let listener: ReturnType<typeof adapt> | undefined
  return async (request, response) => {
    const incoming = request as Incoming
    // Express takes the path that it mounts at off the URL.
    if (basePath && incoming.originalUrl?.startsWith(`${basePath}/`)) incoming.url = incoming.originalUrl
    return (await (listener ??= adapt(serve, shared)))(incoming, response as ServerResponse)
  }
}
