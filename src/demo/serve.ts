import { serveSandbox } from '../sandbox/index.ts'
import { PROVIDERS } from './catalog.ts'
import { REQUESTOR_ID } from './contract.ts'
import { loadFiles } from '../pages/files.ts'
import { createRoutes, type Routes } from './routes.ts'

/**
 * Serves the demo on 127.0.0.1, with a sandbox on the same origin. Port 0, the default, is any free port.
 * Rejects with the code `EADDRINUSE` when the port is taken.
 */
export async function serveDemo({ port }: { port?: number } = {}): Promise<{ url: string; close(): Promise<void> }> {
  const files = await loadFiles()
  let routes: Routes | undefined
  const { baseUrl, close } = await serveSandbox({
    port,
    providers: PROVIDERS,
    streamLimit: Infinity,
    // A device learns at its next heartbeat that its place was taken. With Adobe's minute, the demo would seem stuck.
    lifetimes: { stream: 8000 },
    requestors: [{ id: REQUESTOR_ID, name: 'Example TV' }],
    routes: (request, sandbox) => (routes ??= createRoutes(sandbox, files))(request),
  })
  return { url: `${baseUrl}/`, close }
}
