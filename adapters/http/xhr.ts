import { MAX_RESPONSE_BYTES } from '../../machines/domain/limits.ts'
import type { HttpAdapter } from '../../machines/domain/platform.ts'
import { responseTooLarge } from './limit.ts'

const BACK_OR_FORWARD = 2

/**
 * Until a page that Back led to has loaded, browsers answer its GETs from their cache, however old. A header that
 * forbids this would need the service's consent under CORS, so such a GET gets a URL that no cache holds.
 */
function avoidCache(url: string): string {
  const isLoadingFromHistory =
    typeof performance === 'object' &&
    performance.navigation?.type === BACK_OR_FORWARD &&
    !performance.timing.loadEventEnd
  return isLoadingFromHistory ? `${url}${/\?/.test(url) ? '&' : '?'}_=${Math.random()}` : url
}

/** Sends requests with `XMLHttpRequest`, for engines whose `fetch` is missing or cannot be aborted. */
export const xhrHttp =
  (): HttpAdapter =>
  ({ method, url, headers, body, signal }) =>
    new Promise((resolve, reject) => {
      if (signal?.aborted) return reject(new TypeError('The request was aborted.'))
      const xhr = new XMLHttpRequest()
      const abort = (): void => xhr.abort()
      xhr.open(method, method === 'GET' ? avoidCache(url) : url)
      // JSON is UTF-8, whatever charset a proxy names.
      xhr.overrideMimeType?.('application/json; charset=utf-8')
      for (const name in headers) xhr.setRequestHeader(name, headers[name]!)
      xhr.onprogress = ({ loaded }) => {
        if (loaded <= MAX_RESPONSE_BYTES) return
        reject(responseTooLarge())
        abort()
      }
      xhr.onloadend = () => {
        signal?.removeEventListener('abort', abort)
        if (!xhr.status) return reject(new TypeError('No answer came.'))
        const received: Record<string, string> = {}
        xhr
          .getAllResponseHeaders()
          .replace(/^(.+?): (.*)/gm, (_, name: string, value: string) => (received[name.toLowerCase()] = value))
        resolve({ status: xhr.status, headers: received, body: xhr.responseText })
      }
      xhr.send(body)
      signal?.addEventListener('abort', abort)
    })
