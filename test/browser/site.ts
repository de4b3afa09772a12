import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { extname } from 'node:path'

const TYPES: Record<string, string> = { '.js': 'text/javascript', '.css': 'text/css', '.json': 'application/json' }

export interface Site {
  origin: string
  /** The text served at each path. It can be changed while the site runs. */
  files: Record<string, string>
  close(): Promise<void>
}

/** Serves fixed text on a free port, so on another origin than the sandbox. */
export async function serveFiles(files: Record<string, string>, host = '127.0.0.1'): Promise<Site> {
  const server = createServer((request, response) => {
    const [path] = request.url!.split('?')
    if (!Object.hasOwn(files, path)) return response.writeHead(path === '/favicon.ico' ? 204 : 404).end()
    response.setHeader('content-type', `${TYPES[extname(path)] ?? 'text/html'}; charset=utf-8`).end(files[path])
  })
  await once(server.listen(0, host), 'listening')
  return {
    origin: `http://${host}:${(server.address() as AddressInfo).port}`,
    files,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        server.closeAllConnections()
      }),
  }
}
