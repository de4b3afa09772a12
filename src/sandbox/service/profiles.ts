import type { HttpResponse } from '../../../machines/domain/platform.ts'
import type { SandboxProvider } from '../world.ts'
import { readPartnerStatus } from './partner-status.ts'
import { isLive, profilesAt, profilesFor } from './profile-store.ts'
import { degradationOf, digest, keyOf, type Caller, type Profile, type Service } from './state.ts'
import { upstreamUserId } from './streams.ts'
import { openPass, type Pass } from './temp-pass.ts'
import { json, toBase64, type Call } from './wire.ts'

const plain = (value: unknown): object => ({ value, state: 'plain' })

export function describeProfile({ providerId, account, type, notBefore, expiresAt }: Profile): object {
  const userId = digest(keyOf(providerId, account.id))
  return {
    notBefore,
    notAfter: expiresAt,
    issuer: type === 'appleSSO' ? 'Apple' : providerId,
    type,
    attributes: {
      userID: plain(userId.slice(0, 40)),
      upstreamUserID: plain(upstreamUserId(providerId, account.id)),
      householdID: plain(`household-${account.id}`),
      maxRating: plain({ MPAA: 'R', VCHIP: 'TV-MA' }),
      channelID: plain(['news', 'movies']),
      // Opaque to an app, as the real ciphertext is; there is no key that opens it.
      zip: { value: toBase64(userId), state: 'enc' },
      ...Object.fromEntries(Object.entries(account.attributes ?? {}).map(([name, value]) => [name, plain(value)])),
    },
  }
}

function describePass(caller: Caller, { startedAt, expiresAt, remaining, used }: Pass): object {
  return {
    notBefore: startedAt,
    notAfter: expiresAt,
    issuer: 'Adobe',
    type: 'temporary',
    attributes: {
      ...(remaining !== undefined && { remaining_resources: plain(remaining), used_assets: plain([...used]) }),
      expiration_date: plain(expiresAt),
      userID: plain(`temppass_${digest(caller.deviceId).slice(0, 40)}`),
    },
  }
}

function describeDegraded(service: Service, caller: Caller): object {
  const now = service.clock.now()
  return {
    notBefore: now,
    notAfter: now + service.world.lifetimes.degradedProfile,
    issuer: 'Adobe',
    type: 'degraded',
    attributes: { userID: plain(digest(caller.deviceId).slice(0, 56)) },
  }
}

/** A profile from Apple counts only while the request shows that the viewer is still signed in there. */
const isUsable = (service: Service, call: Call | undefined, profile: Profile): boolean =>
  isLive(service, profile) &&
  (profile.type !== 'appleSSO' || (!!call && !readPartnerStatus(service, call, { id: profile.providerId }).problem))

export const usableProfile = (
  service: Service,
  call: Call | undefined,
  caller: Caller,
  provider: SandboxProvider,
): Profile | undefined => profilesAt(service, caller, provider).find((profile) => isUsable(service, call, profile))

function describeAccess(service: Service, call: Call, caller: Caller, provider: SandboxProvider): object | undefined {
  if (provider.tempPass) return describePass(caller, openPass(service, call, caller, provider))
  const profile = usableProfile(service, call, caller, provider)
  if (profile) return describeProfile(profile)
  return degradationOf(service, caller, provider) === 'AuthNAll' ? describeDegraded(service, caller) : undefined
}

export function profileAtProvider(
  service: Service,
  call: Call,
  caller: Caller,
  provider?: SandboxProvider,
): HttpResponse {
  return json(200, { profiles: provider ? { [provider.id]: describeAccess(service, call, caller, provider) } : {} })
}

/** Passes and degraded access are not logins: they show only when their provider is asked for. */
export function allProfiles(service: Service, call: Call, caller: Caller): HttpResponse {
  const found = new Map<string, object>()
  for (const profile of profilesFor(service, caller)) {
    if (found.has(profile.providerId) || !isUsable(service, call, profile)) continue
    found.set(profile.providerId, describeProfile(profile))
  }
  return json(200, { profiles: Object.fromEntries(found) })
}
