import { isReturnTo } from '../../../machines/domain/redirect.ts'
import { notAllowed } from '../refusal.ts'
import type { Settings } from '../settings.ts'

/** Compared as a browser would resolve it, so that `..` and a user name in the URL lead nowhere else. */
const isBelow = (url: string, prefix: string): boolean => new URL(url).href.startsWith(new URL(prefix).href)

/** The URL to send to the service, if it is on the list. */
export function allowedRedirectUrl({ redirectUrls }: Settings, url: string): string | undefined {
  const fits = (entry: string): boolean =>
    entry.endsWith('/*') ? isBelow(url, entry.slice(0, -1)) : isReturnTo(url, entry)
  return URL.canParse(url) && redirectUrls.some(fits) ? url : undefined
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
