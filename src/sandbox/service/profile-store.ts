import type { SandboxAccount, SandboxProvider } from '../world.ts'
import { keyOf, type Caller, type Identity, type Profile, type Service } from './state.ts'

const deviceKey = (caller: Caller): string => keyOf('device', caller.deviceId, caller.clientId)
const identityKey = (identity: Identity): string => keyOf(identity.type, identity.subject)

export const isLive = (service: Service, profile: Profile): boolean => service.clock.now() < profile.expiresAt

function hold(service: Service, holder: string, profile: Profile): void {
  const others = (service.profiles.get(holder) ?? []).filter(
    (held) => held.requestorId !== profile.requestorId || held.providerId !== profile.providerId,
  )
  service.profiles.set(holder, [profile, ...others])
}

/** A login makes a profile for the app on its device, and one more under each identity that the app sent. */
export function saveLogin(
  service: Service,
  caller: Caller,
  provider: SandboxProvider,
  account: SandboxAccount,
  overrides?: Pick<Profile, 'type' | 'expiresAt'>,
): Profile {
  const now = service.clock.now()
  const profile: Profile = {
    requestorId: caller.requestor.id,
    providerId: provider.id,
    deviceId: caller.deviceId,
    clientId: caller.clientId,
    type: 'regular',
    notBefore: now,
    expiresAt: now + service.world.lifetimes.profile,
    account,
    loginId: service.newId(),
    ...overrides,
  }
  hold(service, deviceKey(caller), profile)
  for (const identity of caller.identities) hold(service, identityKey(identity), { ...profile, type: identity.type })
  return profile
}

/** The caller's own profiles, then those that its identities share with it, newest first. Expired ones are included. */
export function profilesFor(service: Service, caller: Caller): Profile[] {
  const { id, providers } = caller.requestor
  const mayShare = (provider?: SandboxProvider): boolean =>
    !provider?.authPerAggregator || !!provider.passiveAuthnEnabled
  const own = (service.profiles.get(deviceKey(caller)) ?? []).filter((profile) => profile.requestorId === id)
  const shared = caller.identities
    .flatMap((identity) => service.profiles.get(identityKey(identity)) ?? [])
    .filter((profile) => profile.requestorId === id || mayShare(providers.get(profile.providerId)))
  return [...own, ...shared].filter((profile) => providers.has(profile.providerId))
}

export const profilesAt = (service: Service, caller: Caller, provider: SandboxProvider): Profile[] =>
  profilesFor(service, caller).filter((profile) => profile.providerId === provider.id)

export const isShared = (profile: Profile): boolean =>
  profile.type === 'platformSSO' || profile.type === 'serviceTokenSSO'

export function removeProfiles(service: Service, matches: (profile: Profile) => boolean): void {
  for (const [holder, profiles] of service.profiles) {
    const kept = profiles.filter((profile) => !matches(profile))
    if (kept.length) service.profiles.set(holder, kept)
    else service.profiles.delete(holder)
  }
}
