import { MIN_TIME_TO_LOG_IN_MS, USUAL_CODE_LIFETIME_MS } from './durations.ts'
import { MAX_OPEN_LOGINS } from './limits.ts'
import type { Ports } from './ports.ts'
import { select, type Change, type IssuedProfile, type PendingLogin } from './records.ts'
import type { SignInRecord, StoreView } from './records.ts'
import { isReturnTo } from './redirect.ts'
import { isKnownProfile, owedLogouts } from './validity.ts'

/** A requestor's logins, of every app on this storage, the oldest first. */
export const loginsIn = (records: readonly SignInRecord[], requestorId: string): PendingLogin[] =>
  select(records, 'login', requestorId).flatMap(({ earlier = [], ...latest }) => [...earlier, latest])

/** Edits that list. It is stored as one record, since the first release expects a requestor to have one login. */
export const changeLogins =
  (requestorId: string, edit: (logins: PendingLogin[]) => PendingLogin[]): Change =>
  (records) => {
    const others = records.filter((record) => !(record.kind === 'login' && record.requestorId === requestorId))
    const earlier = edit(loginsIn(records, requestorId)).slice(-MAX_OPEN_LOGINS)
    const latest = earlier.pop()
    return latest ? [...others, earlier.length ? { ...latest, earlier } : latest] : others
  }

export const updateLogin = ({ requestorId, code }: PendingLogin, fields: Partial<PendingLogin>): Change =>
  changeLogins(requestorId, (logins) => logins.map((login) => (login.code === code ? { ...login, ...fields } : login)))

export const closeLogins = (requestorId: string, closed: readonly PendingLogin[]): Change =>
  changeLogins(requestorId, (logins) => logins.filter((login) => !closed.some(({ code }) => code === login.code)))

/** The service files a profile under a device and a registration, so no other app can ask for it. */
export const isOwnLogin = (stored: StoreView, { device, issuedTo = stored.registration }: PendingLogin): boolean =>
  device === stored.device && issuedTo === stored.registration

/** The logins of this app that have not yielded a profile, and that nobody has cancelled. The oldest comes first. */
export const openLogins = (stored: StoreView): PendingLogin[] =>
  loginsIn(stored.records, stored.requestorId).filter((login) => isOwnLogin(stored, login))

export const hasLiveCode = (login: PendingLogin, now: number): boolean => !login.isCodeEnded && now < login.expiresAt

/** The open logins that the viewer is presumably still busy with. */
export function loginsUnderWay({ store, flow }: Ports): PendingLogin[] {
  const stored = store.read()
  return openLogins(stored).filter(
    (login) => login.flow === flow && !login.isInBackground && hasLiveCode(login, stored.now),
  )
}

/** A TV shows its code again after a restart. A page is never opened again. */
export const loginToResume = (ports: Ports): PendingLogin | undefined =>
  ports.flow === 'second-screen' ? loginsUnderWay(ports).pop() : undefined

const endsAt = (login: PendingLogin, url: string): boolean =>
  login.flow === 'redirect' && isReturnTo(url, login.redirectUrl)

/** The login that `url` is the awaited return of: the one on screen, or one from before the page was loaded. */
export const loginReturningTo = (ports: Ports, url: string, shown?: PendingLogin): PendingLogin | undefined =>
  [...loginsUnderWay(ports), ...(shown ? [shown] : [])].filter((login) => endsAt(login, url)).pop()

/** Whether `url` is the return of an open login that nobody waits for any longer. */
export function isLateReturn(ports: Ports, url: string, shownPage?: string): boolean {
  const logins = openLogins(ports.store.read()).filter((login) => endsAt(login, url))
  return !loginReturningTo(ports, url) && logins.length > 0 && logins.every((login) => login.url !== shownPage)
}

/** The open login whose session a new one could share. Each new code ends the earlier ones, so it is the latest. */
export function loginToTakeOver({ store, flow }: Ports, providerId: string | undefined): PendingLogin | undefined {
  const stored = store.read()
  const latest = openLogins(stored).pop()
  const fits = latest?.flow === flow && latest.providerId === providerId
  return fits && hasLiveCode(latest, stored.now + MIN_TIME_TO_LOG_IN_MS) ? latest : undefined
}

/** With no provider of its own, a login left the choice to the phone. */
export const mayYield = (login: PendingLogin, { providerId }: IssuedProfile): boolean =>
  (login.providerId ?? providerId) === providerId

/** Of all the profiles that the service holds, the newest that one of these logins has made. */
export function profileMadeBy(
  stored: StoreView,
  logins: readonly PendingLogin[],
  profiles: readonly IssuedProfile[],
): IssuedProfile | undefined {
  const beganAt = (login: PendingLogin): number =>
    login.beganAt ?? login.expiresAt + stored.skew - USUAL_CODE_LIFETIME_MS
  const isNew = (profile: IssuedProfile): boolean =>
    stored.now < profile.expiresAt &&
    !isKnownProfile(stored, profile) &&
    !owedLogouts(stored).some(({ providerId }) => providerId === profile.providerId) &&
    logins.some((login) => mayYield(login, profile) && profile.issuedAt >= beganAt(login))
  return profiles
    .filter(isNew)
    .sort((a, b) => a.issuedAt - b.issuedAt)
    .pop()
}
