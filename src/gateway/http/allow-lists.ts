import { isUrl } from '../../../adapters/url.ts'
import { isReturnTo } from '../../../machines/domain/redirect.ts'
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
  const url = isUrl(typed) ? new URL(typed) : undefined
  return url && redirectUrls.some((entry) => fits(url, entry)) ? url.href : undefined
}
