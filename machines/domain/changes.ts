import { resourceKey } from './fingerprint.ts'
import { MAX_AUTHORIZATION_RECORDS } from './limits.ts'
import {
  keyOf,
  put,
  select,
  type AuthenticationToken,
  type AuthorizationRecord,
  type Change,
  type IssuedProfile,
  type StoreView,
  type LoginAttempt,
  type OwedLogout,
  type PendingLogin,
  type ProviderChoice,
  type SignInRecord,
} from './records.ts'
import { isPass, logoutCount } from './validity.ts'

const USUAL_PROFILE_LIFETIME_MS = 30 * 24 * 3_600_000

/** Makes a change void once someone has logged out since its work began. */
const unlessLoggedOut =
  (logouts: number, change: Change): Change =>
  (records, device) =>
    logoutCount(records) === logouts ? change(records, device) : records

const choice = (requestorId: string, canAuthenticate: boolean, providerId?: string): ProviderChoice => ({
  kind: 'choice',
  requestorId,
  providerId,
  canAuthenticate,
})

const withoutLogin = (records: readonly SignInRecord[], requestorId: string, code?: string): SignInRecord[] =>
  records.filter(
    (record) => !(record.kind === 'login' && record.requestorId === requestorId && (!code || record.code === code)),
  )

const attempt = ({ requestorId, registration }: StoreView | AuthenticationToken, providerId: string): LoginAttempt => ({
  kind: 'attempt',
  requestorId,
  providerId,
  registration,
})

export const beginLogin = (stored: StoreView, login: PendingLogin, logouts: number): Change =>
  unlessLoggedOut(logouts, (records) =>
    login.providerId ? put(records, login, attempt(stored, login.providerId)) : put(records, login),
  )

export function signIn(stored: StoreView, profile: IssuedProfile, logouts: number): Change {
  const { requestorId, device, registration } = stored
  return unlessLoggedOut(logouts, (records) =>
    put(
      withoutLogin(remove(attempt(stored, profile.providerId))(records), requestorId),
      { kind: 'token', ...profile, requestorId, device, registration },
      // When a pass ends, the viewer needs the picker to find a real provider.
      choice(requestorId, !isPass(profile), profile.providerId),
    ),
  )
}

/** Another tab's newer login, which has another code, is left alone. */
export const failLogin =
  (requestorId: string, code?: string): Change =>
  (records) =>
    put(
      code ? withoutLogin(records, requestorId, code) : records,
      choice(requestorId, false, select(records, 'choice', requestorId)[0]?.providerId),
    )

export const cancelLogin =
  (requestorId: string): Change =>
  (records) =>
    put(withoutLogin(records, requestorId), choice(requestorId, false))

/** A provider that the viewer has already tried here keeps the outcome of that try. */
export const suggestProvider = (requestorId: string, providerId: string, logouts: number): Change =>
  unlessLoggedOut(logouts, (records) =>
    select(records, 'choice', requestorId)[0]?.providerId === providerId
      ? records
      : put(records, choice(requestorId, true, providerId)),
  )

const isSameToken = (record: SignInRecord, token: AuthenticationToken): record is AuthenticationToken =>
  record.kind === 'token' && keyOf(record) === keyOf(token) && record.issuedAt === token.issuedAt

/** The service keeps an Apple profile that it will not honour for now, so a logout has still to end that one. */
export const dropToken =
  (token: AuthenticationToken): Change =>
  (records) => {
    const kept = records.filter((record) => !isSameToken(record, token))
    return token.type === 'appleSSO' && kept.length < records.length
      ? put(kept, attempt(token, token.providerId))
      : kept
  }

export const renewToken =
  (token: AuthenticationToken, profile: IssuedProfile): Change =>
  (records) =>
    records.map((record) => (isSameToken(record, token) ? { ...record, ...profile } : record))

/** Counts a title against a promotional pass as the service does, which saves asking it after each play. */
export const usePass =
  (token: AuthenticationToken, resource: string): Change =>
  (records) =>
    records.map((record) =>
      isSameToken(record, token) && record.remainingResources && !record.usedResources?.includes(resourceKey(resource))
        ? {
            ...record,
            remainingResources: record.remainingResources - 1,
            usedResources: [...(record.usedResources ?? []), resourceKey(resource)],
          }
        : record,
    )

export const isForeign = (record: SignInRecord, device: string): boolean =>
  'device' in record && record.device !== device

export const removeForeignRecords: Change = (records, device) => records.filter((record) => !isForeign(record, device))

/** Signs every requestor out, and notes for each what the service has yet to be told. */
export const logOut =
  ({ requestorId, registration, now, serviceNow }: StoreView): Change =>
  (records) => {
    const tokens = select(records, 'token')
    const at = Math.max(serviceNow, select(records, 'logout')[0]?.at ?? 0, ...tokens.map(({ issuedAt }) => issuedAt))
    // The latest sign-in comes first, so that its provider's page is the one to open.
    const owed = [...tokens.reverse(), ...select(records, 'attempt')].map((ended): OwedLogout => ({
      kind: 'owedLogout',
      requestorId: ended.requestorId,
      providerId: ended.providerId,
      registration: ended.registration,
      expiresAt: 'expiresAt' in ended ? ended.expiresAt : now + USUAL_PROFILE_LIFETIME_MS,
      withIdentity: ended.requestorId === requestorId && ended.registration === registration,
    }))
    return put(
      records.filter(({ kind }) => kind !== 'token' && kind !== 'login' && kind !== 'attempt'),
      ...owed,
      ...select(records, 'choice').map((made) => choice(made.requestorId, false)),
      { kind: 'logout', count: logoutCount(records) + 1, at },
    )
  }

export const remove =
  (gone: SignInRecord) =>
  (records: readonly SignInRecord[]): SignInRecord[] =>
    records.filter((record) => keyOf(record) !== keyOf(gone))

export const recordAuthorization =
  (added: AuthorizationRecord): Change<AuthorizationRecord> =>
  (records) =>
    [...records.filter((record) => record.resourceKey !== added.resourceKey), added].slice(-MAX_AUTHORIZATION_RECORDS)
