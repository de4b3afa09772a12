import { randomUUID } from 'node:crypto'
import type { Step } from '../exchange.ts'

/** Wide enough for the ids of nginx, Envoy and the clouds' load balancers. Anything else could forge a line in a log. */
const REQUEST_ID = /^[\w=.:;@+/|-]{1,128}$/
/** W3C Trace Context: a version, a trace, a parent and flags. A later version may add to them. */
const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2}(?=$|(?<!^00.*)-)/

/** Puts the caller's request id, or a new one, and its `traceparent` in the log and in the answer. */
export const trace: Step = ({ req, env: { notes, headers } }, next) => {
  const given = req.header('x-request-id')
  notes.requestId = headers['X-Request-Id'] = given && REQUEST_ID.test(given) ? given : randomUUID()
  const traceparent = TRACEPARENT.exec(req.header('traceparent') ?? '')?.[0]
  if (traceparent) notes.traceparent = headers.traceparent = traceparent
  return next()
}
