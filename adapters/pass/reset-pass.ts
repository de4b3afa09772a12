import { EntitlementError, invalidArgument } from '../../machines/domain/errors.ts'
import type { HttpRequest } from '../../machines/domain/platform.ts'
import { createAccess } from './access.ts'
import { toForm } from './encoding.ts'
import { failureOf, invalidResponse } from './failures.ts'
import { oneOffCredentials } from './one-off.ts'
import { parseWithoutSecrets } from './secrets.ts'
import type { PassSettings } from './settings.ts'
import { withTimeout } from './timing.ts'
import { createTransport } from './transport.ts'

/** Where Adobe resets the passes of its production service. */
export const MANAGEMENT_URL = 'https://mgmt.auth.adobe.com'

/** One viewer's use of one TempPass. */
export interface PassToReset {
  managementUrl: string
  requestorId: string
  providerId: string
  /** A device's id, or the hash by which a promotional pass knows its viewer. */
  by: 'device' | 'key'
  holder: string
}

const ROUTES = { device: ['reset', 'device_id'], key: ['reset/generic', 'key'] } as const

/** The service reads either of these as every viewer. */
export const meansEveryone = (holder: string): boolean => /^(all)?$/i.test(holder.replace(/[\s\p{C}]/gu, ''))

function parsed(body: string, token: string): unknown {
  try {
    return parseWithoutSecrets(body, [token])
  } catch {
    return undefined
  }
}

/** Registers, and resets the pass. It is never sent twice, unless the service has refused its token. */
export async function resetPass(settings: PassSettings, pass: PassToReset, signal: AbortSignal): Promise<void> {
  const { http, clock } = settings
  const { managementUrl, requestorId, providerId, by, holder } = pass
  if (meansEveryone(holder)) throw invalidArgument("That would reset every viewer's pass. Name one viewer.")
  const [path, parameter] = ROUTES[by]
  const query = toForm({ requestor_id: requestorId, mvpd_id: providerId, [parameter]: holder })
  const send = createTransport(settings, () => clock.now())

  await createAccess(settings, oneOffCredentials('reset-pass'), send, signal).withToken(async (token) => {
    const request = {
      // No adapter of an app's is sent a DELETE from here, so their type stays as it is.
      method: 'DELETE' as HttpRequest['method'],
      url: `${managementUrl}/reset-tempass/v3/${path}?${query}`,
      headers: { Authorization: `Bearer ${token}` },
    }
    const { status, body } = await withTimeout(clock, 'A request', signal, (signal) =>
      http({ ...request, signal }),
    ).catch((thrown) => {
      if (thrown instanceof EntitlementError) throw thrown
      throw new EntitlementError('network_error', `${managementUrl} gave no answer.`, { action: 'retry' })
    })
    if (status !== 204) throw failureOf(status, parsed(body, token)) ?? invalidResponse('is not that of a reset')
  })
}
