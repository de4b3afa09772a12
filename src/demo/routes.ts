import { Hono, type Context } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { randomUUID } from 'node:crypto'
import type { Sandbox } from '../sandbox/index.ts'
import { verifyMediaToken } from '../tokens.ts'
import { logoOf } from './catalog.ts'
import { LOOPBACK_NAMES } from '../pages/loopback.ts'
import { PATHS, REQUESTOR_ID, type Settings } from './contract.ts'
import { createSwitchboard } from './faults.ts'
import { responseFor } from '../pages/files.ts'

/** Answers the demo's requests, and leaves the rest to the sandbox by returning nothing. */
export type Routes = (request: Request) => Response | Promise<Response> | undefined

const MAX_BODY_BYTES = 16 * 1024
const PAGES = new Map<string, string>([
  [PATHS.home, 'index.html'],
  [PATHS.activate, 'activate.html'],
  [PATHS.activated, 'activated.html'],
  [PATHS.returned, 'returned.html'],
])
const LOGO_PATH = '/sandbox/logo.svg'

/** Another site's page can post here too, and one that points its own name at 127.0.0.1 even looks same-origin. */
function isFromOwnPage(request: Request): boolean {
  const { origin, hostname } = new URL(request.url)
  return LOOPBACK_NAMES.includes(hostname) && request.headers.get('origin') === origin
}

async function fieldsOf(c: Context): Promise<Record<string, unknown>> {
  const body: unknown = await c.req.json().catch(() => undefined)
  if (typeof body === 'object' && body && !Array.isArray(body)) return body as Record<string, unknown>
  throw new TypeError('Send a JSON object.')
}

export function createRoutes(sandbox: Sandbox, files: Map<string, string>): Routes {
  const switchboard = createSwitchboard(sandbox)
  const runId = randomUUID()
  const app = new Hono()

  const send = (name: string, text = files.get(name)): Response => responseFor(name, text, sandbox.baseUrl)

  for (const [path, name] of PAGES) app.get(path, () => send(name))
  app.get(LOGO_PATH, (c) => send('logo.svg', logoOf(c.req.query('provider'))))
  app.get(PATHS.settings, (c) =>
    c.json<Settings>({
      softwareStatement: sandbox.softwareStatement,
      applicationId: sandbox.concurrency.applicationId,
      runId,
      faults: switchboard.read(),
    }),
  )
  app.get('/demo/:name', (c) => send(c.req.param('name')))

  app.post(
    '*',
    async (c, next) =>
      isFromOwnPage(c.req.raw) ? next() : c.text("Only the demo's own page, on loopback, may ask for this.", 403),
    bodyLimit({ maxSize: MAX_BODY_BYTES, onError: (c) => c.text(`Send ${MAX_BODY_BYTES} bytes at most.`, 413) }),
  )
  app.post(PATHS.faults, async (c) => c.json(switchboard.set(await fieldsOf(c))))
  // The broadcaster's side: no stream starts before its server has checked the token.
  app.post(PATHS.stream, async (c) => {
    const { mediaToken, resource } = await fieldsOf(c)
    if (typeof mediaToken !== 'string' || typeof resource !== 'string' || !resource) {
      throw new TypeError('Send mediaToken and resource as text.')
    }
    const { publicKey } = sandbox
    const { status } = await verifyMediaToken(mediaToken, { publicKey, requestorId: REQUESTOR_ID, resource })
    return c.json({ status })
  })
  app.onError((error, c) => c.text(error.message, error instanceof TypeError ? 400 : 500))

  return (request) => {
    const { pathname } = new URL(request.url)
    const isOurs = PAGES.has(pathname) || pathname === LOGO_PATH || pathname.startsWith('/demo/')
    return isOurs ? app.fetch(request) : undefined
  }
}
