import { badRequest, Refusal } from '../refusal.ts'
import { BODIES, type RouteName } from './schemas.ts'

export type Route =
  { name: 'health' } | { name: 'openapi' } | { name: 'devices' } | { name: RouteName; requestorId: string }

const isRouteName = (name: string): name is RouteName => Object.hasOwn(BODIES, name)

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment)
  } catch {
    throw badRequest('The requestor in the path has a % that starts no UTF-8 escape.')
  }
}

function routeAt(path: string): Route | undefined {
  if (path === '/health') return { name: 'health' }
  if (path === '/v1/openapi.json') return { name: 'openapi' }
  if (path === '/v1/devices') return { name: 'devices' }
  const [, requestor = '', name = ''] = /^\/v1\/requestors\/([^/]+)\/([^/]+)$/.exec(path) ?? []
  return isRouteName(name) ? { name, requestorId: decode(requestor) } : undefined
}

export function findRoute(method: string, pathname: string, basePath: string): Route {
  const route = pathname.startsWith(basePath) && routeAt(pathname.slice(basePath.length).replace(/\/$/, ''))
  if (!route) throw new Refusal(404, 'not_found', `There is no such route. ${basePath}/v1/openapi.json lists them.`)
  const methods = route.name === 'health' || route.name === 'openapi' ? ['GET', 'HEAD'] : ['POST']
  if (methods.includes(method)) return route
  throw new Refusal(405, 'method_not_allowed', `This route takes ${methods[0]}.`, {
    headers: { Allow: methods.join(', ') },
  })
}
