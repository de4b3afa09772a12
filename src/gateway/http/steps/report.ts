import { causeOf } from '../../log.ts'
import { Refusal } from '../../refusal.ts'
import { reply, type Call, type Step } from '../exchange.ts'

/** The answer to whatever a step has thrown. */
export function refuse(thrown: unknown, call: Call): Response {
  const { notes } = call.env
  const refusal =
    thrown instanceof Refusal
      ? thrown
      : new Refusal(500, 'gateway_error', 'The gateway failed. Its log says where.', { cause: thrown })
  notes.error = refusal.code
  if (refusal.extras.cause) notes.cause = causeOf(refusal.extras.cause, refusal === thrown)
  return reply(call, refusal.status, { error: refusal }, refusal.extras.headers)
}

/** The outermost step: each request gets an answer, and each answer an entry in the log and the metrics. */
export const report: Step = async (call, next) => {
  const { settings, lifecycle, metrics, notes } = call.env
  const startedAt = settings.clock.now()
  const leave = lifecycle.enter()
  try {
    await next()
  } catch (thrown) {
    // Hono hands only an Error to `onError`.
    call.res = refuse(thrown, call)
  }
  const entry = Object.assign(notes, { status: call.res.status, ms: settings.clock.now() - startedAt })
  metrics.countAnswer(entry)
  try {
    settings.log(entry)
  } catch (thrown) {
    console.error(thrown)
  }
  leave()
}

/** Gives the route its name in the log. */
export const named =
  (route: string): Step =>
  ({ env }, next) => {
    env.notes.route = route
    return next()
  }
