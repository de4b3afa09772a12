import { adminApp } from './admin/app.ts'
import { app } from './http/app.ts'
import { newExchange, type Shared } from './http/exchange.ts'
import { toListener, type Serve } from './http/listener.ts'
import { createInstance } from './instance.ts'
import { createLifecycle } from './lifecycle.ts'
import { createMetrics } from './metrics/metrics.ts'
import { toSettings } from './settings.ts'
import type { GatewayInstance, GatewayOptions } from './types.ts'

/**
 * Makes one instance of the gateway: the client's machines behind a JSON API, for apps that should hold no credential
 * of Adobe's. It opens no port and starts no timer.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when an option is wrong.
 * @example
 * const gateway = createGateway({ baseUrl, softwareStatement, domainName, requestorIds, redirectUrls, store })
 * createServer(gateway.listener).listen(8080)
 */
export function createGateway(options: GatewayOptions): GatewayInstance {
  const settings = toSettings(options)
  const lifecycle = createLifecycle()
  const instance = createInstance(settings)
  const metrics = createMetrics(instance, lifecycle, settings.requestorIds)
  const shared: Shared = { settings, lifecycle, instance, metrics }
  const serve: Serve = async (request, peer, isBodyRead) => app.fetch(request, newExchange(shared, peer, isBodyRead))
  const serveAdmin: Serve = async (request) => adminApp.fetch(request, newExchange(shared))

  return {
    fetch: (request, peer) => serve(request, peer),
    listener: toListener(serve, shared, settings.basePath),
    admin: { fetch: serveAdmin, listener: toListener(serveAdmin, shared) },
    drain: lifecycle.drain,
  }
}
