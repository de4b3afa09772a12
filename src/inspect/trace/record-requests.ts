import { MAX_RESPONSE_BYTES } from '../../../machines/domain/limits.ts'
import type { HttpAdapter } from '../../../machines/domain/platform.ts'
import type { TraceBuffer } from './buffer.ts'
import type { Redactor } from './redact.ts'
import type { TraceData, TraceRequest } from './trace.ts'

/** The `failure` of a request whose signal was aborted. */
export const CANCELLED = 'Cancelled or timed out'

/** Wraps an adapter so that each exchange passes through untouched and leaves a redacted entry. Headers never do. */
export function recordRequests(
  http: HttpAdapter,
  buffer: TraceBuffer,
  redact: Redactor,
  now: () => number,
): HttpAdapter {
  if (typeof http !== 'function') throw new TypeError('wrapHttp takes an HTTP adapter, such as fetchHttp().')

  function summarize(body: unknown, parse: (text: string) => unknown): TraceData {
    if (typeof body !== 'string' || !body) return null
    if (body.length > MAX_RESPONSE_BYTES) return `${body.length} characters, too long to read`
    try {
      return redact.data(parse(body))
    } catch {
      return `${body.length} characters, not JSON`
    }
  }

  return async (request) => {
    const { method, url, headers, body } = request
    for (const [name, value] of Object.entries(headers ?? {})) {
      if (!/^(?:accept|content-type)$/i.test(name)) redact.remember(value.replace(/^(?:Bearer|fingerprint) /, ''))
    }
    const startedAt = now()
    const amend = buffer.add<TraceRequest>({
      kind: 'request',
      method,
      url: redact.url(url),
      ...(body && { sent: summarize(body, /^\s*[{[]/.test(body) ? JSON.parse : parseForm) }),
    })
    try {
      const response = await http(request)
      // An adapter that answers with nonsense is for the client to report.
      const status = Number(response?.status) || 0
      amend({ durationMs: now() - startedAt, status, received: summarize(response?.body, JSON.parse) })
      return response
    } catch (error) {
      const reason = request.signal?.aborted ? CANCELLED : (error as Error | undefined)?.message
      amend({ durationMs: now() - startedAt, failure: typeof reason === 'string' ? redact.text(reason) : 'No answer' })
      throw error
    }
  }
}

function parseForm(body: string): Record<string, string> {
  const fields: Record<string, string> = {}
  for (const pair of body.split('&')) {
    const [, name, value] = /^(\w{1,40})=([^]+)/.exec(pair) ?? []
    if (!name || !value) throw new SyntaxError('The body is not a form.')
    fields[name] = decodeURIComponent(value.replace(/\+/g, ' '))
  }
  return fields
}
