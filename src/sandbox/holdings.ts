import { isLive } from './service/profile-store.ts'
import type { Profile, Service, Session } from './service/state.ts'
import type { SandboxPass, SandboxProfile, SandboxRegistration, SandboxSession } from './types.ts'

// Each is a copy, so that a test cannot change the service through what it reads.

export function publicProfile({
  requestorId,
  providerId,
  deviceId,
  clientId,
  type,
  expiresAt,
}: Profile): SandboxProfile {
  return { requestorId, providerId, deviceId, clientId, type, expiresAt }
}

export const listProfiles = (service: Service): SandboxProfile[] =>
  [...service.profiles.values()]
    .flat()
    .filter((profile) => isLive(service, profile))
    .map(publicProfile)

function stateOf(service: Service, session: Session): SandboxSession['state'] {
  if (session.state === 'replaced') return 'replaced'
  return session.state === 'expired' || service.clock.now() >= session.expiresAt ? 'expired' : session.state
}

export const listSessions = (service: Service): SandboxSession[] =>
  Array.from(service.sessions.values(), (session) => ({
    code: session.code,
    requestorId: session.caller.requestor.id,
    providerId: session.provider?.id,
    deviceId: session.caller.deviceId,
    clientId: session.caller.clientId,
    deviceInfo: { ...session.caller.deviceInfo },
    redirectUrl: session.redirectUrl,
    createdAt: session.notBefore,
    expiresAt: session.expiresAt,
    loggedInAt: session.loggedInAt,
    state: stateOf(service, session),
  }))

export const listRegistrations = (service: Service): SandboxRegistration[] =>
  Array.from(service.registrations.values(), ({ clientId, softwareStatement, requestorIds, createdAt, revoked }) => ({
    clientId,
    softwareStatement,
    requestorIds: [...requestorIds],
    createdAt,
    revoked,
  }))

export const listPasses = (service: Service): SandboxPass[] =>
  Array.from(new Set(service.trials.values()), ({ requestorId, providerId, deviceId, startedAt, used }) => ({
    requestorId,
    providerId,
    deviceId,
    startedAt,
    expiresAt: startedAt + service.world.lifetimes.tempPass,
    resources: [...used],
  }))
