import { openSharedDevice } from '../device/device.ts'
import { admit, replyWithOutcome, visitOf } from '../http/admit.ts'
import { allowedRedirectUrl } from '../http/allow-lists.ts'
import type { Endpoint } from '../http/exchange.ts'
import { ACTIVATION } from '../http/schemas.ts'
import { statusOfError } from '../http/status.ts'
import { notAllowed } from '../refusal.ts'
import { activate } from './activate.ts'

/** A phone keeps nothing, so all phones use one registration for each requestor. */
export const serveActivation: Endpoint = (call) =>
  admit(call, 'activate', ACTIVATION, async (scope, body) => {
    const redirectUrl = body.redirectUrl && allowedRedirectUrl(scope.settings, body.redirectUrl)
    if (body.redirectUrl && !redirectUrl) throw notAllowed('The redirect URL', 'redirectUrls')
    const shared = await openSharedDevice(scope, `activation.${call.get('requestorId')}`)
    // Turns and retries are counted by this key, and one address must not use up another's.
    const device = { ...shared, key: `${shared.key}:${scope.network}` }
    const answer = await activate(visitOf(call, scope, device, {}), { ...body, redirectUrl })
    return replyWithOutcome(call, scope, answer.error ? statusOfError(answer.error) : 200, answer)
  })
