import type { Doubt, SeenSignIn } from './bookmark.ts'
import { CLOCK_TOLERANCE_MS, PROVIDER_LIST_LIFETIME_MS } from './durations.ts'
import { select, type AuthenticationToken, type IssuedProfile, type ListedProvider } from './records.ts'
import type { OwedLogout, StoreView } from './records.ts'
import type { Profile, Provider } from './types.ts'

export const findProvider = (stored: StoreView, id: string | undefined): ListedProvider | undefined =>
  stored.providers.find((provider) => provider.id === id)

export const isPass = (profile: Pick<Profile, 'type'>): boolean => profile.type === 'temporary'

/** Passes and degraded access need no password. */
export const isFromLogin = (profile: Pick<Profile, 'type'>): boolean => !isPass(profile) && profile.type !== 'degraded'

/** A real provider beats degraded access, which beats a pass. */
const rank = (profile: Profile): number => (isFromLogin(profile) ? 2 : isPass(profile) ? 0 : 1)

/** Among equals the last one wins. */
const best = <Item extends Profile>(profiles: readonly Item[]): Item | undefined =>
  profiles.reduce<Item | undefined>((held, next) => (held && rank(held) > rank(next) ? held : next), undefined)

/** Which of the service's profiles to sign in with: the best kind, then the one that lasts longest. */
export const bestProfile = (profiles: readonly IssuedProfile[], now: number): IssuedProfile | undefined =>
  best(profiles.filter(({ expiresAt }) => now < expiresAt).sort((a, b) => a.expiresAt - b.expiresAt))

/** When a profile ends if the device's clock, which was slow when it dated the profile, has been put right since. */
export const endByCorrectedClock = ({ skew }: StoreView, { expiresAt }: Profile): number =>
  skew > CLOCK_TOLERANCE_MS ? expiresAt + skew : expiresAt

export const latestEnd = (stored: StoreView, token: AuthenticationToken): number =>
  Math.max(token.expiresAt, token.mayLastUntil ?? endByCorrectedClock(stored, token))

/** Whether the token holds on this device for one of this requestor's providers, whoever it was issued to. */
export const isLive = (stored: StoreView, token: AuthenticationToken): boolean =>
  stored.now < latestEnd(stored, token) &&
  token.device === stored.device &&
  (stored.keepsUnlistedSignIn || !!findProvider(stored, token.providerId))

/** In the order of their logins. */
export const ownTokens = ({ records, requestorId, registration }: StoreView): AuthenticationToken[] =>
  select(records, 'token', requestorId).filter((token) => token.registration === registration)

/** The tokens that a later sign-in, of their kind or a better one, has replaced. */
export const replacedTokens = (tokens: readonly AuthenticationToken[]): AuthenticationToken[] =>
  tokens.filter((token, index) => tokens.slice(index + 1).some((later) => rank(later) >= rank(token)))

/** The token that signs the viewer in right now. */
export function currentToken(stored: StoreView): AuthenticationToken | undefined {
  const tokens = ownTokens(stored)
  // The first release kept a replaced token beside the new one.
  const replaced = replacedTokens(tokens)
  return best(tokens.filter((token) => !replaced.includes(token) && isLive(stored, token)))
}

/** Whether `after` comes from a login since `before`. A pass or degraded access is issued anew when it is read again. */
export function isNewSignIn(before?: SeenSignIn, after?: SeenSignIn): boolean {
  if (!before || !after) return !!after
  if (after.providerId !== before.providerId) return after.issuedAt >= before.issuedAt
  return isFromLogin(after) && after.issuedAt > before.issuedAt
}

/** The stored expiry has passed, but may be wrong. The sign-in holds until the service has been asked. */
export const isExpiryInDoubt = (stored: StoreView): boolean =>
  stored.now >= (currentToken(stored)?.expiresAt ?? Infinity)

/** The cause to ask the service for the current profile again, if there is one. */
export function doubtAbout(stored: StoreView): Doubt | undefined {
  if (isExpiryInDoubt(stored)) return 'expiry'
  return currentToken(stored)?.firstPlay === 'unread' ? 'pass' : undefined
}

export const needsRereading = (stored: StoreView): boolean => !!doubtAbout(stored)

export const wasReplaced = (stored: StoreView, { providerId, issuedAt }: IssuedProfile): boolean =>
  select(stored.records, 'attempt', stored.requestorId).some(
    (attempt) => attempt.providerId === providerId && attempt.issuedAt === issuedAt,
  )

/** Whether this profile signs the viewer in already, or once did. */
export const isKnownProfile = (stored: StoreView, profile: IssuedProfile): boolean =>
  wasReplaced(stored, profile) ||
  ownTokens(stored).some((token) => token.providerId === profile.providerId && token.issuedAt === profile.issuedAt)

/** The provider that the next login may use with no picker. */
export function cachedProviderId(stored: StoreView): string | undefined {
  const [choice] = select(stored.records, 'choice', stored.requestorId)
  return choice?.canAuthenticate ? findProvider(stored, choice.providerId)?.id : undefined
}

/** The logouts that this app is to send. */
export const owedLogouts = (stored: StoreView): OwedLogout[] =>
  select(stored.records, 'owedLogout', stored.requestorId).filter((owed) => owed.registration === stored.registration)

/** A list from the future means that the clock was set back, so its age is unknown. */
export const isProviderListStale = ({ now, providersFetchedAt = -Infinity }: StoreView): boolean =>
  Math.abs(now - providersFetchedAt) > PROVIDER_LIST_LIFETIME_MS

export const toProvider = ({ id, displayName, logoUrl, isTempPass }: Provider): Provider => ({
  id,
  displayName,
  logoUrl,
  isTempPass,
})

export const toProfile = ({ providerId, expiresAt, type, attributes, remainingResources }: Profile): Profile => ({
  providerId,
  expiresAt,
  type,
  attributes,
  ...(remainingResources !== undefined && { remainingResources }),
})

export function currentProfile(stored: StoreView): Profile | undefined {
  const token = currentToken(stored)
  return token && toProfile(token)
}
