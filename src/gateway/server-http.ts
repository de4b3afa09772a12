import type { Dispatcher } from 'undici'
import { isUrl } from '../../adapters/url.ts'
import { fetchHttp } from '../../adapters/http/fetch.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import type { HttpAdapter } from '../../machines/domain/platform.ts'
import { dispatch } from './dispatch.ts'

/**
 * Adobe moves its service by DNS, and asks that an answer be kept 30 seconds at most. A connection keeps its answer for
 * as long as it is busy, so no set of connections takes a request once it is this old.
 */
const CONNECTIONS_LIFE_MS = 30_000
/** A proxy's loopback is not this machine's. */
const LOOPBACK = /^\w+:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)/i

type Variables = Record<string, string | undefined>

const read = (env: Variables, name: string): string => env[name.toLowerCase()]?.trim() || env[name]?.trim() || ''

/** As curl reads it. The error leaves the value out, since it may hold a password. */
function proxyIn(env: Variables, name: string): string {
  const given = read(env, name)
  const url = !given || given.includes('://') ? given : `http://${given}`
  if (!url || (isUrl(url) && /^(https?|socks5?):/i.test(url))) return url
  throw invalidArgument(`${name} must be a URL such as http://proxy.internal:3128.`)
}

/** Whether the program has set up a proxy, a mock or its own certificates. An `Agent` has no public way to say the last. */
function isProgramsOwn(dispatcher: Dispatcher): boolean {
  const options = Object.getOwnPropertySymbols(dispatcher).find(({ description }) => description === 'options')
  return (
    /Proxy|Mock|Retry/.test(dispatcher.constructor.name) || !!(options && Reflect.get(dispatcher, options)?.connect)
  )
}

async function createDispatcher(httpsProxy: string, noProxy: string): Promise<Dispatcher | undefined> {
  // Loaded late, since it is large and a gateway with an `http` of its own never needs it.
  const { EnvHttpProxyAgent, getGlobalDispatcher } = await import('undici')
  if (isProgramsOwn(getGlobalDispatcher())) return undefined
  // The service is plain HTTP only on loopback.
  return new EnvHttpProxyAgent({ httpsProxy, noProxy, httpProxy: '' })
}

/** With undici's own `clientTtl`, the first connection to end makes each later request open a new one. */
function renewed(httpsProxy: string, noProxy: string): () => Promise<Dispatcher | undefined> {
  let dispatcher: Promise<Dispatcher | undefined> | undefined
  let madeAt = -Infinity
  return () => {
    if (dispatcher && performance.now() - madeAt < CONNECTIONS_LIFE_MS) return dispatcher
    // It closes once its requests are answered. The wait is for one that `fetch` has yet to hand it.
    void dispatcher?.then((old) => setTimeout(() => old?.close().catch(() => {}), 1000).unref())
    madeAt = performance.now()
    return (dispatcher = createDispatcher(httpsProxy, noProxy))
  }
}

/** A program that has put a mock or a tracer in its place, or that runs on something other than Node, keeps its `fetch`. */
const isNodesOwn = (send: typeof fetch): boolean => String(send).includes('internal/deps/undici')

/**
 * HTTP as a server should speak it to Adobe: through `HTTPS_PROXY` unless `NO_PROXY` names the host, and with no DNS
 * answer kept for over 30 seconds. It is the gateway's default.
 */
export function serverHttp(env: Variables = process.env): HttpAdapter {
  const direct = renewed('', '')
  const outbound = renewed(proxyIn(env, 'HTTPS_PROXY'), read(env, 'NO_PROXY'))
  return async (request) => {
    const dispatcher = await (LOOPBACK.test(request.url) ? direct() : outbound())
    if (dispatcher && isNodesOwn(fetch)) return dispatch(dispatcher, request)
    return fetchHttp((url, init) => fetch(url, { ...init, dispatcher } as RequestInit))(request)
  }
}
