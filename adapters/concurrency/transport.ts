import { EntitlementError } from '../../machines/domain/errors.ts'
import type { Clock, HttpAdapter, HttpRequest, HttpResponse } from '../../machines/domain/platform.ts'
import { base64, toForm, toPath } from '../pass/encoding.ts'
import { throttled } from '../pass/failures.ts'
import { withTimeout } from '../pass/timing.ts'
import { spanOf } from './answers.ts'

export interface ConcurrencySettings {
  baseUrl: string
  applicationId: string
  http: HttpAdapter
  clock: Clock
}

interface Wire {
  method: 'GET' | 'POST' | 'DELETE'
  path: string[]
  form?: Record<string, string | undefined>
  headers?: Record<string, string>
}

export type Send = (wire: Wire, signal: AbortSignal) => Promise<HttpResponse>

export const unexpected = ({ status }: HttpResponse): EntitlementError =>
  new EntitlementError('http_error', `Concurrency Monitoring gave an unusable answer, with HTTP ${status}.`, {
    action: 'retry',
    status,
  })

export const misconfigured = (problem: string, status?: number): EntitlementError =>
  new EntitlementError('invalid_argument', `Concurrency Monitoring ${problem}`, { action: 'configuration', status })

const pausedFor = (pauseMs: number): EntitlementError =>
  Object.defineProperty(throttled(pauseMs), 'pauseMs', { value: pauseMs })

/** Sends a request once. It leaves before the function returns, since the page may be closing. */
export function createTransport({ baseUrl, applicationId, http, clock }: ConcurrencySettings): Send {
  /** A 429 to a request that had been given up. The next request reports it, and is not sent. */
  let unheard: { at: number; pauseMs: number } | undefined

  return async ({ method, path, form, headers }, signal) => {
    const leftMs = unheard ? Math.min(unheard.at + unheard.pauseMs - clock.now(), unheard.pauseMs) : 0
    unheard = undefined
    if (leftMs > 0) throw pausedFor(leftMs)
    async function exchange(request: HttpRequest): Promise<HttpResponse> {
      const response = await http(request)
      if (response.status === 429 && signal.aborted) unheard = { at: clock.now(), pauseMs: spanOf(response) }
      return response
    }

    // Only this service is sent a DELETE, so the type that each app's adapter was written against stays as it is.
    const request = {
      method,
      url: `${baseUrl}/v2${toPath(path)}`,
      headers: {
        Authorization: `Basic ${base64(`${applicationId}:`)}`,
        ...(form && { 'Content-Type': 'application/x-www-form-urlencoded' }),
        ...headers,
      },
      body: form && toForm(form),
      // `fetch` then finishes the request after the page has gone.
      ...(method === 'DELETE' && { keepalive: true }),
    } as HttpRequest
    const response = await withTimeout(clock, 'A request', signal, (signal) => exchange({ ...request, signal })).catch(
      (thrown: unknown) => {
        // An adapter's own message may quote the request.
        if (thrown instanceof EntitlementError) throw thrown
        const message = `${baseUrl} gave no answer. Check the network and concurrency.baseUrl.`
        throw new EntitlementError('network_error', message, { action: 'retry' })
      },
    )
    if (response.status === 401) throw misconfigured('does not know this app. Check concurrency.applicationId.', 401)
    if (response.status === 429) throw pausedFor(spanOf(response))
    return response
  }
}
