import type { Hono } from 'hono'
import { Refusal } from '../../refusal.ts'
import type { Env } from '../exchange.ts'

/** Makes each path that `app` has so far answer other methods with a 405, where Hono would give a 404. */
export function refuseOtherMethods(app: Hono<Env>): void {
  const routes = app.routes.filter(({ path }) => !path.endsWith('*'))
  for (const path of new Set(routes.map((route) => route.path))) {
    const methods = [...new Set(routes.filter((route) => route.path === path).map(({ method }) => method))]
    const Allow = methods.join(', ').replace('GET', 'GET, HEAD')
    app.all(path, () => {
      throw new Refusal(405, 'method_not_allowed', `This route takes ${methods.join(' or ')}.`, { headers: { Allow } })
    })
  }
}
