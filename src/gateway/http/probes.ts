// What a load balancer asks. None of them asks Adobe: no other instance could do better while that is away.
import { tryLater } from '../refusal.ts'
import { runInScope } from '../scope.ts'
import { reply, type Endpoint } from './exchange.ts'

export const live: Endpoint = (call) => reply(call, 200, { status: 'ok' })

export const health: Endpoint = async (call, next) => {
  await runInScope(call.env.settings, ({ store }) => store.checkHealth('health'))
  return live(call, next)
}

export const ready: Endpoint = (call, next) => {
  if (call.env.lifecycle.isDraining()) throw tryLater(503, 'draining', 'This instance is shutting down.', 1000)
  return health(call, next)
}
