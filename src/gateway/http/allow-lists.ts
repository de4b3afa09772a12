import { isReturnTo } from '../../../machines/domain/redirect.ts'
import { notAllowed } from '../refusal.ts'
import type { Settings } from '../settings.ts'

/** What a browser leaves in a path, and some servers take for `..`: `..%2f`, `..;` and the like. */
const HIDDEN_WAY_UP = /(\/|\\|%2f|%5c)(\.|%2e){2}(\/|\\|%2f|%5c|;|%3b|$)/i

const fits = ({ href, pathname }: URL, entry: string): boolean =>
  entry.endsWith('/*')
    ? href.startsWith(new URL(entry.slice(0, -1)).href) && !HIDDEN_WAY_UP.test(pathname)
    : isReturnTo(href, new URL(entry).href)

/**
 * The URL to send to the service, if it is on the list. Parsers differ on a backslash, a tab or a missing slash, so it is
 * checked and sent as a browser resolves it, never as it was typed.
 */
export function allowedRedirectUrl({ redirectUrls }: Settings, typed: string): string | undefined {
  const url = URL.canParse(typed) ? new URL(typed) : undefined
  return url && redirectUrls.some((entry) => fits(url, entry)) ? url.href : undefined
}

export function checkRequestor({ requestorIds }: Settings, requestorId: string): void {
  if (!requestorIds.includes(requestorId)) throw notAllowed('The requestor', 'requestorIds')
}

/** The headers that let a page read the answer. Native apps send no origin, and the gateway's own site needs none. */
export function corsHeaders({ origins }: Settings, { headers }: Request, url: URL): Record<string, string> {
  const origin = headers.get('origin')
  if (origin === null) return {}
  if (origins.includes(origin)) {
    return { 'Access-Control-Allow-Origin': origin, 'Access-Control-Expose-Headers': 'Retry-After' }
  }
  // A proxy may have changed the host, and then only the browser knows.
  const isOwnSite = headers.get('sec-fetch-site') === 'same-origin' || origin.endsWith(`://${url.host}`)
  if (isOwnSite) return {}
  throw notAllowed("The page's origin", 'origins')
}

export const PREFLIGHT_HEADERS = {
  'Access-Control-Allow-Methods': 'GET, POST',
  'Access-Control-Allow-Headers': 'Authorization, Content-Type',
  'Access-Control-Max-Age': '86400',
}
