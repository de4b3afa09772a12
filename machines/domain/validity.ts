import {
  select,
  type AuthenticationToken,
  type IssuedProfile,
  type StoreView,
  type ListedProvider,
  type OwedLogout,
  type PendingLogin,
  type SignInRecord,
} from './records.ts'
import type { Flow, Profile, Provider } from './types.ts'

const PROVIDER_LIST_LIFETIME_MS = 5 * 60_000

export const findProvider = (stored: StoreView, id: string | undefined): ListedProvider | undefined =>
  stored.providers.find((provider) => provider.id === id)

export const isPass = (profile: Profile): boolean => profile.type === 'temporary'

const rank = (profile: Profile): number => (isPass(profile) ? 0 : profile.type === 'degraded' ? 1 : 2)

/** A real provider beats degraded access, which beats a pass. Among equals the last one wins. */
const best = <Item extends Profile>(profiles: readonly Item[]): Item | undefined =>
  profiles.reduce<Item | undefined>((held, next) => (held && rank(held) > rank(next) ? held : next), undefined)

/** Which of the service's profiles to sign in with: the best kind, then the one that lasts longest. */
export const bestProfile = (profiles: readonly IssuedProfile[], now: number): IssuedProfile | undefined =>
  best(profiles.filter(({ expiresAt }) => now < expiresAt).sort((a, b) => a.expiresAt - b.expiresAt))

/** Whether the token holds on this device for one of this requestor's providers, whoever it was issued to. */
export const isLive = (stored: StoreView, token: AuthenticationToken): boolean =>
  stored.now < token.expiresAt && token.device === stored.device && !!findProvider(stored, token.providerId)

/** The token that signs the viewer in right now. Records are in the order of their logins. */
export const currentToken = (stored: StoreView): AuthenticationToken | undefined =>
  best(
    select(stored.records, 'token', stored.requestorId).filter(
      (token) => token.registration === stored.registration && isLive(stored, token),
    ),
  )

export const pendingLogin = (stored: StoreView, flow: Flow): PendingLogin | undefined =>
  select(stored.records, 'login', stored.requestorId).find(
    (login) => login.flow === flow && stored.now < login.expiresAt && login.device === stored.device,
  )

/** The provider that the next login may use with no picker. */
export function cachedProviderId(stored: StoreView): string | undefined {
  const [choice] = select(stored.records, 'choice', stored.requestorId)
  return choice?.canAuthenticate ? findProvider(stored, choice.providerId)?.id : undefined
}

/** The logouts that this app is to send. */
export const owedLogouts = (stored: StoreView): OwedLogout[] =>
  select(stored.records, 'owedLogout', stored.requestorId).filter((owed) => owed.registration === stored.registration)

export const logoutCount = (records: readonly SignInRecord[]): number => select(records, 'logout')[0]?.count ?? 0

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
