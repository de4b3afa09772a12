import { owedLogouts } from '../../../machines/domain/validity.ts'
import { operate } from '../protocol/operations.ts'
import { spread, tryLater } from '../refusal.ts'
import { viewsOf, type DeviceVisit } from './requestors.ts'
import { forgetSupportId } from './support-id.ts'

const RETRY_AFTER_MS = 5000

/** One logout signs every requestor out here, but the service hears of each only in that requestor's name. */
export async function signOut(visit: DeviceVisit): Promise<void> {
  for (const { requestorId } of viewsOf(visit)) await operate('logout', { ...visit, requestorId })
}

/**
 * Signs the device out, and forgets it. Only its credentials can end its sign-in at the service, so they stay until the
 * service has heard, unless `force` is given.
 */
export async function erase(visit: DeviceVisit, force = false): Promise<void> {
  const { scope, device } = visit
  await signOut(visit)
  if (!force && viewsOf(visit).some((stored) => owedLogouts(stored).length)) {
    const message = 'The device is signed out, but not erased: the service has yet to hear of the logout. Try again.'
    throw tryLater(502, 'logout_owed', message, spread(RETRY_AFTER_MS))
  }
  await Promise.all([device.erase(), forgetSupportId(scope, device.hash)])
}
