import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { checkFetchApi, checkWhole } from './checks.ts'
import { NoAnswer } from './network.ts'
import { createSandbox } from './sandbox.ts'
import type { Sandbox, SandboxOptions } from './types.ts'

/** The settings of a sandbox on loopback. */
export interface ServeSandboxOptions extends Omit<SandboxOptions, 'baseUrl'> {
  /** Any free port by default. */
  port?: number
  /** Your own routes on the same origin. It sees each request first, and leaves it to the sandbox by returning nothing. */
  routes?: (request: Request, sandbox: Sandbox) => Response | undefined | Promise<Response | undefined>
}

/** A sandbox that listens on loopback. */
export interface ServedSandbox extends Sandbox {
  /** Stops listening and ends each open connection. */
  close(): Promise<void>
}

const HOST = '127.0.0.1'
/** Longer than clients keep an idle connection, so that the server never closes one just as it is reused. */
const KEEP_ALIVE_MS = 15 * 60_000
/**
 * How a call is dropped. If a reused connection merely closed, a browser would send the request again in silence and
 * hide the fault. HTTP makes each client discard an answer with two lengths as a network error.
 */
const BROKEN_ANSWER = 'HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n'

async function listen(port: number): Promise<Server> {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }).listen(checkWhole('The port', port, 0, 65535), HOST)
  try {
    await once(server, 'listening')
    return server
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException
    const reason = code === 'EADDRINUSE' ? 'it is in use' : message
    const error = new Error(`The sandbox cannot listen on port ${port}: ${reason}. Choose another, or 0 for any.`, {
      cause,
    })
    throw Object.assign(error, { code })
  }
}

/**
 * Serves a sandbox on 127.0.0.1, for browsers, other processes and the command line.
 *
 * @example
 * const sandbox = await serveSandbox()
 * console.log(`Type the code at ${sandbox.baseUrl}/activate`)
 * await sandbox.close()
 */
export async function serveSandbox({ port = 0, routes, ...options }: ServeSandboxOptions = {}): Promise<ServedSandbox> {
  checkFetchApi('serveSandbox')
  /* eslint-disable no-restricted-syntax -- These need the Fetch API as they load, and jsdom has none. */
  const { getRequestListener } = await import('@hono/node-server')
  const { RESPONSE_ALREADY_SENT } = await import('@hono/node-server/utils/response')
  /* eslint-enable no-restricted-syntax */
  const server = await listen(port)
  const close = (): Promise<void> =>
    new Promise((resolve) => {
      server.close(() => resolve())
      server.closeAllConnections()
    })

  let sandbox: Sandbox
  try {
    sandbox = createSandbox({ ...options, baseUrl: `http://${HOST}:${(server.address() as AddressInfo).port}` })
  } catch (error) {
    await close()
    throw error
  }

  const listener = getRequestListener(
    async (request, { outgoing }) => {
      try {
        return (await routes?.(request, sandbox)) ?? (await sandbox.fetch(request))
      } catch (error) {
        if (!(error instanceof NoAnswer) && !request.signal.aborted) return new Response(String(error), { status: 500 })
        outgoing.socket?.end(BROKEN_ANSWER)
        return RESPONSE_ALREADY_SENT
      }
    },
    { overrideGlobalObjects: false },
  )
  server.on('request', listener)
  return Object.assign(sandbox, { close })
}
