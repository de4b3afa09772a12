import type { HttpAdapter } from '../../machines/domain/platform.ts'

/** Longer than the gateway's own request to Adobe, with all its retries. */
export const TIMEOUT_MS = 90_000

const withPause = (seconds?: string | null): Record<string, string> => (seconds ? { 'retry-after': seconds } : {})

/**
 * The little that a call to the gateway needs, at half the size of the main entry's adapters. It prefers
 * `XMLHttpRequest`, since old TVs have no `fetch`. Of the headers it reads only `Retry-After`.
 */
export const plainHttp: HttpAdapter = async ({ url, ...request }) => {
  if (typeof XMLHttpRequest !== 'function') {
    const response = await fetch(url, request)
    return {
      status: response.status,
      headers: withPause(response.headers.get('Retry-After')),
      body: await response.text(),
    }
  }
  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest()
    xhr.open(request.method, url)
    for (const name in request.headers) xhr.setRequestHeader(name, request.headers[name] as string)
    xhr.onloadend = () =>
      xhr.status
        ? resolve({
            status: xhr.status,
            headers: withPause(/^retry-after: *(.*)/im.exec(xhr.getAllResponseHeaders())?.[1]),
            body: xhr.responseText,
          })
        : reject()
    xhr.timeout = TIMEOUT_MS
    xhr.send(request.body)
  })
}
