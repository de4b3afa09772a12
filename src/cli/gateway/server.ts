import { getRequestListener } from '@hono/node-server'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import type { Gateway } from '../../gateway/index.ts'
import { badUsage } from '../failure.ts'

/** Longer than load balancers keep an idle connection, so that this side never closes one just as it is reused. */
const KEEP_ALIVE_MS = 620_000
/** For a request to arrive whole. Its answer may take longer. */
const RECEIVE_TIMEOUT_MS = 30_000
const CAUSES: Record<string, string | undefined> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission is denied',
  EADDRNOTAVAIL: 'this machine has no such address',
}

export interface GatewayServer {
  url: string
  /** Takes no more connections, and gives the requests under way up to `graceMs` to be answered. */
  close(graceMs: number): Promise<void>
}

export async function serveGateway(gateway: Gateway, host: string, port: number): Promise<GatewayServer> {
  /** A caller may hang up, and the writes of its request must still land. */
  const underWay = new Set<Promise<unknown>>()
  let isClosing = false

  const listener = getRequestListener(
    async (request, { incoming: { socket } }) => {
      const answered = gateway.fetch(request, { ip: socket.remoteAddress ?? '', port: socket.remotePort })
      underWay.add(answered)
      const response = await answered
      underWay.delete(answered)
      if (isClosing) response.headers.set('Connection', 'close')
      return response
    },
    { overrideGlobalObjects: false },
  )
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: RECEIVE_TIMEOUT_MS }, listener)
  await once(server.listen(port, host), 'listening').catch(({ code = 'unknown' }: NodeJS.ErrnoException) => {
    throw badUsage(`Cannot listen on ${host}, port ${port}: ${CAUSES[code] ?? code}. Check --host and --port.`)
  })
  const bound = server.address() as AddressInfo

  return {
    url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async close(graceMs) {
      isClosing = true
      const drained = new Promise((resolve) => server.close(resolve)).then(() => Promise.all(underWay))
      let timer: NodeJS.Timeout | undefined
      await Promise.race([drained, new Promise((resolve) => (timer = setTimeout(resolve, graceMs)))])
      clearTimeout(timer)
      server.closeAllConnections()
    },
  }
}
