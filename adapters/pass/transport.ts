import { EntitlementError } from '../../machines/domain/errors.ts'
import { exceedsBytes, MAX_RESPONSE_BYTES } from '../../machines/domain/limits.ts'
import { responseTooLarge } from '../http/limit.ts'
import { describeDevice } from './device-info.ts'
import { base64, toForm } from './encoding.ts'
import { failureOf, invalidResponse } from './failures.ts'
import { createPacer } from './pacer.ts'
import type { PassSettings } from './settings.ts'
import { withTimeout } from './timing.ts'

/** Shorter texts occur in answers by chance. */
const MIN_SECRET_LENGTH = 12

/** One request. It is a POST if it has a body. */
export interface Wire {
  path: string
  headers?: Record<string, string>
  form?: Record<string, string | undefined>
  json?: object
  /** What the service must not hand back, since errors and profiles reach snapshots and logs. */
  secrets?: readonly string[]
  isBackground?: boolean
}

/** Sends a request once, within the pace and the time-out, and resolves to the JSON of a successful answer. */
export type Send = (wire: Wire, signal: AbortSignal) => Promise<unknown>

export function createTransport({ baseUrl, http, clock, pacing, deviceInfo }: PassSettings): Send {
  const pacer = createPacer(clock, pacing)
  let encodedDevice: string | undefined

  return async ({ path, headers, form, json, secrets = [], isBackground }, signal) => {
    const body = form ? toForm(form) : json && JSON.stringify(json)
    const request = {
      method: form || json ? ('POST' as const) : ('GET' as const),
      url: baseUrl + path,
      headers: {
        ...headers,
        'X-Device-Info': (encodedDevice ??= base64(JSON.stringify(describeDevice(deviceInfo)))),
        ...((form || json) && { 'Content-Type': form ? 'application/x-www-form-urlencoded' : 'application/json' }),
      },
      body,
    }
    await pacer.takeSlot(signal, isBackground)
    const response = await withTimeout(clock, 'A request', signal, (signal) => http({ ...request, signal })).catch(
      (thrown) => {
        // An adapter's own message may quote the request.
        if (thrown instanceof EntitlementError) throw thrown
        throw new EntitlementError('network_error', `${baseUrl} gave no answer. Check the network and baseUrl.`, {
          action: 'retry',
        })
      },
    )
    if (response.status === 429) pacer.noteThrottled()
    let text = `${response.body}`
    if (exceedsBytes(text, MAX_RESPONSE_BYTES)) throw responseTooLarge()
    for (const secret of secrets) if (secret.length >= MIN_SECRET_LENGTH) text = text.split(secret).join('[redacted]')

    let answer
    try {
      answer = JSON.parse(text.trim())
    } catch {
      // The status says whether this is an error page, a captive portal or a body that was cut off.
    }
    const failure = failureOf(response.status, answer)
    if (failure || !answer) throw failure ?? invalidResponse('is not JSON')
    return answer
  }
}
