import { openLogins } from '../../../machines/domain/logins.ts'
import { select, type StoreView } from '../../../machines/domain/records.ts'
import { signOutReason } from '../../../machines/domain/sign-out.ts'
import { currentToken, owedLogouts } from '../../../machines/domain/validity.ts'
import { logIdOf } from '../log.ts'
import { viewsOf, type DeviceVisit } from './requestors.ts'
import { supportIdOf } from './support-id.ts'

const toDate = (time?: number): Date | undefined => (time === undefined ? undefined : new Date(time))

function describeRequestor(stored: StoreView): object {
  const token = currentToken(stored)
  return {
    requestorId: stored.requestorId,
    status: token ? 'signedIn' : 'signedOut',
    reason: token ? undefined : signOutReason(stored),
    signIn: token && {
      providerId: token.providerId,
      type: token.type,
      issuedAt: toDate(token.issuedAt),
      expiresAt: toDate(token.expiresAt),
    },
    openLogins: openLogins(stored).map(({ providerId, flow, expiresAt }) => ({
      providerId,
      flow,
      expiresAt: toDate(expiresAt),
    })),
    owedLogouts: owedLogouts(stored).map(({ providerId }) => providerId),
  }
}

/** What support may see. Each field is named, so no credential, code, URL, title or attribute of the viewer's gets in. */
export function describeDevice(visit: DeviceVisit): object {
  const { hash, read } = visit.device
  const { id, flow = 'redirect', deviceInfo, records } = read()
  return {
    supportId: supportIdOf(hash),
    logId: logIdOf(hash),
    deviceId: id,
    flow,
    deviceInfo,
    lastLogoutAt: toDate(select(records, 'logout')[0]?.at),
    requestors: viewsOf(visit).map(describeRequestor),
  }
}
