import { Hono } from 'hono'
import { cors } from 'hono/cors'
import type { Network } from '../network.ts'
import { findRoute } from '../service/api.ts'
import type { Service } from '../service/state.ts'
import { DeadEnd } from '../viewer.ts'
import { createPages } from './pages.ts'
import { messagePage } from './views.ts'

const DOCUMENTED_HEADERS = [
  'Accept',
  'AD-Service-Token',
  'Adobe-Subject-Token',
  'AP-Device-Identifier',
  'AP-Partner-Framework-Status',
  'AP-TempPass-Identity',
  'AP-Visitor-Identifier',
  'Authorization',
  'Content-Type',
  'X-Device-Info',
]
const FOR_STREAMS = {
  allowMethods: ['GET', 'POST', 'DELETE'],
  allowHeaders: ['Authorization', 'Content-Type', 'X-Terminate'],
  exposeHeaders: ['Date', 'Expires', 'Location'],
  maxAge: 600,
}
const BODILESS_STATUSES = [204, 205, 304]

/** The API and the pages, for requests and responses of the Fetch standard. */
export function createApp(service: Service, network: Network): Hono {
  const app = new Hono()
  const allowAnyPage = cors({ allowMethods: ['GET', 'POST'], allowHeaders: DOCUMENTED_HEADERS, maxAge: 600 })
  for (const path of ['/o/*', '/api/*', '/sandbox/*']) app.use(path, allowAnyPage)
  app.use('/v2/*', cors(FOR_STREAMS))

  app.use(async (c, next) => {
    const { method, signal } = c.req.raw
    const url = new URL(c.req.url)
    const route = findRoute(method, url)
    if (!route) return next()
    const call = {
      method,
      url,
      headers: { ...c.req.header() },
      body: method === 'GET' ? undefined : await c.req.text(),
    }
    const { status, headers, body } = await network.send(call, route, signal)
    if (headers['retry-after']) headers['access-control-expose-headers'] = 'Retry-After'
    return new Response(BODILESS_STATUSES.includes(status) ? null : body, { status, headers })
  })

  app.route('/', createPages(service))
  app.notFound((c) => c.html(messagePage('Not found', 'The sandbox has no page or call at this address.'), 404))
  app.onError((error, c) => {
    if (error instanceof DeadEnd) return c.html(messagePage('This cannot go on', error.message), 400)
    throw error
  })
  return app
}
