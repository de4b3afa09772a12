import { MAX_RESPONSE_BYTES } from '../../machines/domain/limits.ts'
import type { HttpAdapter } from '../../machines/domain/platform.ts'
import { responseTooLarge } from './limit.ts'

async function readBody(response: Response): Promise<string> {
  // React Native and old TVs have no streams. There the limit is checked once the body has arrived.
  if (!response.body || typeof TextDecoder === 'undefined') return response.text()
  const reader = response.body.getReader()
  const decoder = new TextDecoder()
  let text = ''
  for (let bytes = 0; ;) {
    const { done, value } = await reader.read()
    text += done ? decoder.decode() : decoder.decode(value, { stream: true })
    if (done) return text
    if ((bytes += value.length) > MAX_RESPONSE_BYTES) {
      reader.cancel().catch(() => {})
      throw responseTooLarge()
    }
  }
}

/** Sends requests with the global `fetch`, or with the one given. */
export const fetchHttp =
  (send?: typeof fetch): HttpAdapter =>
  async ({ url, ...request }) => {
    // A redirect would carry the device's headers, or the client's secret, to another origin.
    // After Back, browsers answer a GET from their cache unless told not to.
    const response = await (send ?? fetch)(url, { ...request, redirect: 'manual', cache: 'no-store' })
    const headers: Record<string, string> = {}
    response.headers.forEach((value, name) => (headers[name] = value))
    // Browsers hide the status of a redirect.
    return { status: response.status || 302, headers, body: await readBody(response) }
  }
