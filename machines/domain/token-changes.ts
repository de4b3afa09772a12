import { resourceKey } from './fingerprint.ts'
import { keyOf, put, type AuthenticationToken, type Change, type IssuedProfile } from './records.ts'
import type { LoginAttempt, SignInRecord, StoreView } from './records.ts'
import { noteSignOut } from './sign-out.ts'
import { endByCorrectedClock, isPass, latestEnd, ownTokens, replacedTokens } from './validity.ts'

const isForSameProvider = (record: SignInRecord, token: AuthenticationToken): record is AuthenticationToken =>
  keyOf(record) === keyOf(token)

/** Another tab may have logged in with the same provider again, and its newer token is left alone. */
const isSameToken = (record: SignInRecord, token: AuthenticationToken): record is AuthenticationToken =>
  isForSameProvider(record, token) && record.issuedAt === token.issuedAt

/** What is kept of a sign-in that is over here and not at the service, so that a logout can end it there. */
const toAttempt = ({ requestorId, providerId, registration }: AuthenticationToken): LoginAttempt => ({
  kind: 'attempt',
  requestorId,
  providerId,
  registration,
})

/** Ends these sign-ins here for good. */
const retireTokens =
  (stored: StoreView, tokens: readonly AuthenticationToken[]): Change =>
  (records) =>
    records.map((record) =>
      record.kind === 'token' && tokens.some((token) => isSameToken(record, token))
        ? { ...toAttempt(record), issuedAt: record.issuedAt, expiresAt: latestEnd(stored, record) }
        : record,
    )

/** For the tokens of a provider that has left the requestor's list. */
export const endUnlisted =
  (stored: StoreView, tokens: readonly AuthenticationToken[]): Change =>
  (records, device) =>
    tokens.length
      ? noteSignOut(stored, 'providerRemoved')(retireTokens(stored, tokens)(records, device), device)
      : records

export const retireReplacedTokens =
  (stored: StoreView): Change =>
  (records, device) =>
    put(retireTokens(stored, replacedTokens(ownTokens({ ...stored, records })))(records, device))

/** For a token that the service no longer honours. */
export const dropToken =
  (stored: StoreView, token: AuthenticationToken): Change =>
  (records, device) => {
    if (!records.some((record) => isSameToken(record, token))) return records
    const kept = retireReplacedTokens(stored)(records, device).filter((record) => !isSameToken(record, token))
    const hasRunOut = isPass(token) || stored.now >= token.expiresAt
    // The service keeps an Apple profile that it will not honour for now.
    const left = token.type === 'appleSSO' ? put(kept, toAttempt(token)) : kept
    return noteSignOut(stored, hasRunOut ? 'expired' : 'endedByService')(left, device)
  }

export const updateToken =
  (token: AuthenticationToken, fields: Partial<AuthenticationToken>): Change =>
  (records) =>
    records.map((record) => (isSameToken(record, token) ? { ...record, ...fields } : record))

/** Takes over the profile that the service gave when it was asked about `token`. */
export const renewToken =
  (stored: StoreView, token: AuthenticationToken, profile: IssuedProfile): Change =>
  (records) =>
    records.map((record) => {
      if (!isSameToken(record, token)) return record
      // The answer may be from before a title that has been played since.
      const { remainingResources, usedResources } =
        record.remainingResources === token.remainingResources ? profile : record
      const firstPlay = token.firstPlay ? 'read' : record.firstPlay
      const mayLastUntil = endByCorrectedClock(stored, profile)
      return { ...record, ...profile, remainingResources, usedResources, firstPlay, mayLastUntil }
    })

/** A pass runs from its first play, so it may last its whole length from then. Only the service knows if it does. */
const startPass = ({ now, skew }: StoreView, pass: AuthenticationToken): AuthenticationToken =>
  pass.firstPlay ? pass : { ...pass, firstPlay: 'unread', mayLastUntil: now + pass.expiresAt + skew - pass.issuedAt }

/** Counts a title against a promotional pass as the service does, which saves asking it after each play. */
function countTitle(pass: AuthenticationToken, title: string): AuthenticationToken {
  const { remainingResources, usedResources = [] } = pass
  if (!remainingResources || usedResources.includes(title)) return pass
  return { ...pass, remainingResources: remainingResources - 1, usedResources: [...usedResources, title] }
}

export const usePass =
  (stored: StoreView, pass: AuthenticationToken, resource: string): Change =>
  (records) =>
    records.map((record) =>
      isForSameProvider(record, pass) ? countTitle(startPass(stored, record), resourceKey(resource)) : record,
    )
