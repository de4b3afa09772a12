import { USUAL_PROFILE_LIFETIME_MS } from './durations.ts'
import { MAX_AUTHORIZATION_RECORDS } from './limits.ts'
import { changeLogins, isOwnLogin, mayYield, openLogins } from './logins.ts'
import { logoutCount } from './logout-fence.ts'
import { put, remove, select, type AuthenticationToken, type AuthorizationRecord, type Change } from './records.ts'
import type { IssuedProfile, LoginAttempt, OwedLogout, PendingLogin, ProviderChoice } from './records.ts'
import type { SignInRecord, StoreView } from './records.ts'
import { retireReplacedTokens } from './token-changes.ts'
import { endByCorrectedClock, isFromLogin, isPass, latestEnd, ownTokens } from './validity.ts'

const inOrder =
  (...changes: Change[]): Change =>
  (records, device) =>
    changes.reduce((changed, change) => change(changed, device), records)

const choice = (requestorId: string, canAuthenticate: boolean, providerId?: string): ProviderChoice => ({
  kind: 'choice',
  requestorId,
  providerId,
  canAuthenticate,
})

const attempt = ({ requestorId, registration }: StoreView, providerId: string): LoginAttempt => ({
  kind: 'attempt',
  requestorId,
  providerId,
  registration,
})

/** Earlier logins stay open: the viewer may have finished one of them. */
export const beginLogin = (stored: StoreView, login: PendingLogin): Change =>
  inOrder(
    changeLogins(login.requestorId, (logins) => [...logins.filter(({ code }) => code !== login.code), login]),
    (records) => (login.providerId ? put(records, attempt(stored, login.providerId)) : records),
  )

/**
 * The next login shows the picker. This one stays open, since the viewer may yet finish it. Nobody waits for it any
 * longer, nor for the earlier ones, whose codes it ended.
 */
export const failLogin = (requestorId: string, failed?: PendingLogin): Change =>
  inOrder(
    changeLogins(requestorId, (logins) =>
      logins.map((login) =>
        failed && login.issuedTo === failed.issuedTo && login.expiresAt <= failed.expiresAt
          ? { ...login, isInBackground: true }
          : login,
      ),
    ),
    (records) => put(records, choice(requestorId, false, select(records, 'choice', requestorId)[0]?.providerId)),
  )

export const cancelLogin = (requestorId: string): Change =>
  inOrder(
    changeLogins(requestorId, () => []),
    (records) => put(records, choice(requestorId, false)),
  )

/** Nobody wants this play any longer, so no page may resume it. */
export function withdrawPlay(requestorId: string, resource: string): Change {
  const without = <Holder extends { resource?: string }>(holder: Holder): Holder =>
    holder.resource === resource ? { ...holder, resource: undefined } : holder
  return inOrder(
    changeLogins(requestorId, (logins) => logins.map(without)),
    (records) =>
      records.map((record) =>
        record.kind === 'token' && record.requestorId === requestorId ? without(record) : record,
      ),
  )
}

/** The open login that this profile ends. */
const originOf = (stored: StoreView, profile: IssuedProfile): PendingLogin | undefined =>
  openLogins(stored)
    .filter((login) => mayYield(login, profile))
    .pop()

function toToken(stored: StoreView, profile: IssuedProfile, dueReturn?: string): AuthenticationToken {
  const { requestorId, device, registration } = stored
  // Another tab may have stored the same profile a moment ago.
  const held = ownTokens(stored).find(({ providerId }) => providerId === profile.providerId)
  const mayLastUntil = endByCorrectedClock(stored, profile)
  const resource =
    originOf(stored, profile)?.resource ?? (held?.issuedAt === profile.issuedAt ? held.resource : undefined)
  return { kind: 'token', ...profile, requestorId, device, registration, mayLastUntil, resource, dueReturn }
}

/** A viewer who takes a pass meanwhile may yet finish a real login, so a pass closes no other provider's. */
const closeLoginsFor = (stored: StoreView, profile: IssuedProfile, origin?: PendingLogin): Change =>
  changeLogins(stored.requestorId, (logins) =>
    logins.flatMap((login) => {
      if (!isOwnLogin(stored, login)) return [login]
      const isOver = isFromLogin(profile) || login.providerId === profile.providerId || login.code === origin?.code
      return isOver ? [] : [{ ...login, isInBackground: true }]
    }),
  )

export const signIn = (stored: StoreView, profile: IssuedProfile, origin?: PendingLogin, dueReturn?: string): Change =>
  inOrder(
    (records) =>
      put(
        remove(attempt(stored, profile.providerId))(records),
        toToken({ ...stored, records }, profile, dueReturn),
        // When a pass ends, the viewer needs the picker to find a real provider.
        choice(stored.requestorId, !isPass(profile), profile.providerId),
      ),
    retireReplacedTokens(stored),
    closeLoginsFor(stored, profile, origin),
  )

/** For a profile that was found with no screen waiting for it. Another tab's cancel meanwhile makes this void. */
export const finishOpenLogin =
  (stored: StoreView, profile: IssuedProfile): Change =>
  (records, device) => {
    const origin = originOf({ ...stored, records }, profile)
    if (!origin) return records
    return signIn(stored, profile, origin, origin.flow === 'redirect' ? origin.redirectUrl : undefined)(records, device)
  }

/** A provider that the viewer has already tried here keeps the outcome of that try. */
export const suggestProvider =
  (requestorId: string, providerId: string): Change =>
  (records) =>
    select(records, 'choice', requestorId)[0]?.providerId === providerId
      ? records
      : put(records, choice(requestorId, true, providerId))

export const isForeign = (record: SignInRecord, device: string): boolean =>
  'device' in record && record.device !== device

export const removeForeignRecords: Change = (records, device) => records.filter((record) => !isForeign(record, device))

/** Signs every requestor out, and notes for each what the service has yet to be told. */
export const logOut =
  (stored: StoreView): Change =>
  (records) => {
    const { requestorId, registration, now, serviceNow } = stored
    const tokens = select(records, 'token')
    const at = Math.max(serviceNow, select(records, 'logout')[0]?.at ?? 0, ...tokens.map(({ issuedAt }) => issuedAt))
    // The latest sign-in comes first, so that its provider's page is the one to open.
    const owed = [...tokens.reverse(), ...select(records, 'attempt')].map((ended): OwedLogout => ({
      kind: 'owedLogout',
      requestorId: ended.requestorId,
      providerId: ended.providerId,
      registration: ended.registration,
      expiresAt:
        ended.kind === 'token' ? latestEnd(stored, ended) : (ended.expiresAt ?? now + USUAL_PROFILE_LIFETIME_MS),
      withIdentity: ended.requestorId === requestorId && ended.registration === registration,
    }))
    return put(
      records.filter(({ kind }) => kind !== 'token' && kind !== 'login' && kind !== 'attempt'),
      ...owed,
      ...select(records, 'choice').map((made) => choice(made.requestorId, false)),
      { kind: 'logout', count: logoutCount(records) + 1, at },
    )
  }

export const recordAuthorization =
  (added: AuthorizationRecord): Change<AuthorizationRecord> =>
  (records) =>
    [...records.filter((record) => record.resourceKey !== added.resourceKey), added].slice(-MAX_AUTHORIZATION_RECORDS)
