import { EntitlementError } from '../../machines/domain/errors.ts'
import { MAX_RESPONSE_BYTES } from '../../machines/domain/limits.ts'
import { exceedsBytes } from '../../machines/domain/utf8.ts'
import { responseTooLarge } from '../http/limit.ts'
import { describeDevice } from './device-info.ts'
import { base64, toForm } from './encoding.ts'
import { failureOf, invalidResponse, throttled } from './failures.ts'
import { MAX_WAIT_MS } from './limits.ts'
import { parseWithoutSecrets } from './secrets.ts'
import { pauseAskedBy } from './retry-after.ts'
import { createPacer } from './pacer.ts'
import { withTimeout } from './timing.ts'
import type { HttpRequest, HttpResponse } from '../../machines/domain/platform.ts'
import type { PassSettings } from './settings.ts'

/** One request. It is a POST if it has a body. */
export interface Wire {
  path: string
  headers?: Record<string, string>
  form?: Record<string, string | undefined>
  json?: object
  /** What is cut out of the answer, should the service echo it. */
  secrets: readonly (string | undefined)[]
  isBackground?: boolean
}

/** Sends a request once, within the pace and the time-out, and resolves to the JSON of a successful answer. */
export type Send = (wire: Wire, signal: AbortSignal) => Promise<unknown>

/** Failures that come with a pause too long for a call to sit out. The app may retry them, but this call must not. */
const withLongPause = new WeakSet<EntitlementError>()

export const isWorthRetrying = (error: unknown): boolean =>
  error instanceof EntitlementError && error.action === 'retry' && !withLongPause.has(error)

function readBody({ body }: HttpResponse, secrets: Wire['secrets']): unknown {
  const text = String(body)
  if (exceedsBytes(text, MAX_RESPONSE_BYTES)) throw responseTooLarge()
  try {
    return parseWithoutSecrets(text.trim(), secrets)
  } catch {
    // The status says whether this is an error page, a captive portal or a body that was cut off.
    return undefined
  }
}

export function createTransport(settings: PassSettings, serviceTime: () => number): Send {
  const { baseUrl, http, clock, pacing, deviceInfo, supervisor, pacer = createPacer(clock, pacing) } = settings
  let encodedDevice: string | undefined

  function toRequest({ path, form, json, ...wire }: Wire): HttpRequest {
    const url = baseUrl + path
    encodedDevice ??= base64(JSON.stringify(describeDevice(deviceInfo)))
    const headers = { ...wire.headers, 'X-Device-Info': encodedDevice }
    if (!form && !json) return { method: 'GET', url, headers, body: undefined }
    const [type, body] = form ? ['x-www-form-urlencoded', toForm(form)] : ['json', JSON.stringify(json)]
    return { method: 'POST', url, headers: { ...headers, 'Content-Type': `application/${type}` }, body }
  }

  return async (wire, signal) => {
    const request = toRequest(wire)
    await pacer.takeSlot(signal, wire.isBackground).catch((error: unknown) => {
      if (error instanceof EntitlementError) withLongPause.add(error)
      throw error
    })
    const send = (): Promise<HttpResponse> =>
      withTimeout(clock, 'A request', signal, (signal) => http({ ...request, signal })).catch((thrown) => {
        // An adapter's own message may quote the request.
        if (thrown instanceof EntitlementError) throw thrown
        throw new EntitlementError('network_error', `${baseUrl} gave no answer. Check the network and baseUrl.`, {
          action: 'retry',
        })
      })
    const response = await (supervisor ? supervisor.watch(request, signal, send) : send())
    const pauseMs = pauseAskedBy(response, serviceTime(), supervisor?.maxPauseMs)
    if (pauseMs) pacer.noteThrottled(pauseMs)

    const answer = readBody(response, wire.secrets)
    const failure = response.status === 429 ? throttled(pauseMs) : failureOf(response.status, answer)
    if (failure && pauseMs > MAX_WAIT_MS) withLongPause.add(failure)
    if (failure || !answer) throw failure ?? invalidResponse('is not JSON')
    return answer
  }
}
