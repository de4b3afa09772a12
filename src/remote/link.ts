import type { Supplied } from '../../adapters/pass/settings.ts'
import { EntitlementError, invalidArgument, type ErrorInfo } from '../../machines/domain/errors.ts'
import type { Answer } from '../gateway/protocol/answer.ts'
import { plainHttp, TIMEOUT_MS } from './http.ts'
import { createSecretSource } from './secret.ts'
import type { Timers } from './timers.ts'
import type { RemoteOptions } from './types.ts'

const MAX_RETRIES = 3
const FIRST_BACKOFF_MS = 500

/**
 * The app's line to the gateway. It resolves to the machines' answer, also when that is an error, and rejects when they
 * gave none. `checkWanted` runs before each try, and throws to end the call.
 */
export type Link = (path: string, fields: object, checkWanted?: () => void) => Promise<Answer>

export const toError = (info: ErrorInfo): EntitlementError =>
  info instanceof EntitlementError ? info : new EntitlementError(info.code, info.message, info)

const outage = (code: string, problem: string): EntitlementError =>
  new EntitlementError(code, `The gateway ${problem}. Check the network and gatewayUrl.`, { action: 'retry' })

/** The app's own error is not passed on, since its text may hold a secret. */
async function supply<Value>(source?: Supplied<Value>): Promise<Value | undefined> {
  try {
    return typeof source === 'function' ? await (source as () => Value)() : source
  } catch {
    throw invalidArgument('A function among the options failed.')
  }
}

function read(text: string): Answer & { secret: string } {
  try {
    const answer = JSON.parse(text)
    if (answer.now || answer.secret || answer.error.code) return answer
  } catch {
    // A proxy's error page, or a captive portal's.
  }
  throw outage('invalid_response', 'gave no JSON of its own')
}

export function createLink(gatewayUrl: string, options: RemoteOptions, timers: Timers): Link {
  const { flow = 'redirect', deviceInfo, sso } = options
  const http = options.http ?? plainHttp

  async function post(path: string, fields: object, secret?: string): Promise<Answer & { secret: string }> {
    const text = await new Promise<string>((resolve, reject) => {
      const cancelTimeout = timers.after(TIMEOUT_MS, () => reject(outage('timeout', 'took over 90 seconds')))
      const headers = { 'Content-Type': 'application/json', ...(secret && { Authorization: `Bearer ${secret}` }) }
      const body = JSON.stringify({ flow, deviceInfo, ...fields })
      http({ method: 'POST', url: `${gatewayUrl}/v1/${path}`, headers, body })
        .then(
          (response) => resolve(response.body),
          () => reject(outage('network_error', 'gave no answer')),
        )
        .then(cancelTimeout)
    })
    const answer = read(text)
    if (answer.error && !answer.snapshot) throw toError(answer.error)
    return answer
  }

  const secretOtherThan = createSecretSource(
    `tve-enabler:remote:${gatewayUrl}`,
    options.storage,
    async () => (await post('devices', {})).secret,
  )

  return async (path, fields, checkWanted) => {
    const page = typeof location === 'object' && flow === 'redirect' && /^https?:.*/.exec(location.href)
    const body = {
      redirectUrl: (await supply(options.redirectUrl)) ?? (page ? page[0] : undefined),
      platformToken: await supply(sso?.platformToken),
      serviceToken: await supply(sso?.serviceToken),
      visitorId: await supply(options.visitorId),
      tempPassIdentity: await supply(options.tempPassIdentity),
      callbacks: !!options.delegate,
      ...fields,
    }
    let secret: string | undefined
    let refused: string | undefined
    for (let retries = 0; ; retries++) {
      try {
        checkWanted?.()
        secret = await secretOtherThan(refused)
        checkWanted?.()
        return await post(path, { ...body, now: timers.now() }, secret)
      } catch (thrown) {
        const { code, action } = thrown as EntitlementError
        if (code === 'unknown_device' && !refused) refused = secret
        else if (retries >= MAX_RETRIES || action !== 'retry' || code === 'timeout' || code === 'throttled')
          throw thrown
        // The jitter keeps the devices that one outage struck from coming back together.
        else
          await new Promise<void>((go) =>
            timers.after(Math.round(FIRST_BACKOFF_MS * 2 ** retries * (1 + Math.random() / 2)), go),
          )
      }
    }
  }
}
