import { notAllowed } from '../../refusal.ts'
import { reply, type Call, type Endpoint, type Step } from '../exchange.ts'

const OWN_HEADERS = 'Authorization, Content-Type'
const HEADER_NAMES = /^[\w!#$%&'+.^`|~, \t-]{1,2048}$/

/** A proxy may have changed the host, and then only the browser knows. */
const isOwnSite = ({ req }: Call, origin: string): boolean =>
  req.header('sec-fetch-site') === 'same-origin' || origin.endsWith(`://${new URL(req.url).host}`)

/**
 * Lets a listed page read the answer. Hono's own step would serve any other page too, and only hide the answer from it.
 * Native apps send no origin.
 */
export const cors: Step = (call, next) => {
  const { settings, headers } = call.env
  const origin = call.req.header('origin')
  headers.Vary = 'Origin'
  if (origin === undefined) return next()
  if (settings.origins.includes(origin)) {
    headers['Access-Control-Allow-Origin'] = origin
    headers['Access-Control-Expose-Headers'] = 'Retry-After, X-Request-Id, traceparent'
  } else if (!isOwnSite(call, origin)) throw notAllowed("The page's origin", 'origins')
  return next()
}

/** A page's monitoring adds headers of its own. They grant nothing that a native app could not send, so all pass. */
export const preflight: Endpoint = (call) => {
  const asked = call.req.header('access-control-request-headers') ?? ''
  const others = HEADER_NAMES.test(asked) ? asked.split(',').map((name) => name.trim()) : []
  const allowed = [OWN_HEADERS, ...others.filter((name) => !/^(authorization|content-type|)$/i.test(name))]
  return reply(call, 204, undefined, {
    'Access-Control-Allow-Methods': 'GET, POST, DELETE',
    'Access-Control-Allow-Headers': allowed.join(', '),
    'Access-Control-Max-Age': '86400',
    Vary: 'Origin, Access-Control-Request-Headers',
  })
}
