import { createHash } from 'node:crypto'
import type { Clock } from '../../../machines/domain/platform.ts'
import type { Requestor, SandboxAccount, SandboxProvider, World } from '../world.ts'
import type { StreamState } from './stream-state.ts'
import type { Fields } from './wire.ts'

/** A rule that bypasses a provider: sign everybody in, permit everything, or deny everything. */
export type DegradationRule = 'AuthNAll' | 'AuthZAll' | 'AuthZNone'

export interface Registration {
  clientId: string
  secret: string
  softwareStatement: string
  requestorIds: readonly string[]
  createdAt: number
  revoked: boolean
  scopes: readonly string[]
  /** Whether its calls get 403 `invalid_client`, which is how the pages of two SDKs describe a revoked client. */
  isForbidden?: boolean
}

/** Who a viewer is beyond one app, and the type of the profiles found under that name. */
export interface Identity {
  type: 'platformSSO' | 'serviceTokenSSO'
  subject: string
}

/** The app and device on whose behalf the service acts. */
export interface Caller {
  requestor: Requestor
  clientId: string
  deviceId: string
  deviceInfo: Fields
  identities: Identity[]
}

export interface Profile {
  requestorId: string
  providerId: string
  deviceId: string
  clientId: string
  type: 'regular' | 'appleSSO' | Identity['type']
  notBefore: number
  expiresAt: number
  account: SandboxAccount
  /** The same in each profile that one login made. */
  loginId: string
}

export interface Session {
  code: string
  sessionId: string
  caller: Caller
  provider?: SandboxProvider
  domainName?: string
  redirectUrl?: string
  notBefore: number
  expiresAt: number
  state: 'open' | 'used' | 'replaced' | 'expired'
  loggedInAt?: number
}

export interface Trial {
  requestorId: string
  providerId: string
  /** The device that started it. */
  deviceId: string
  startedAt: number
  used: Set<string>
}

/** Everything that one sandbox knows. */
export interface Service {
  baseUrl: string
  clock: Clock
  world: World
  keyBits: number
  /** A UUID that depends only on the seed and on how many came before. */
  newId(): string
  registrations: Map<string, Registration>
  accessTokens: Map<string, { registration: Registration; expiresAt: number }>
  sessions: Map<string, Session>
  latestSessionOfDevice: Map<string, Session>
  /** By holder: a device with its registration, or an identity. */
  profiles: Map<string, Profile[]>
  trials: Map<string, Trial>
  degradations: Map<string, DegradationRule>
  logouts: Map<string, { provider: SandboxProvider; redirectUrl: string }>
  samlRequests: Map<string, { caller: Caller; provider: SandboxProvider }>
  streams: StreamState
}

const MAX_REMEMBERED = 10_000

export const digest = (text: string): string => createHash('sha256').update(text).digest('hex')

/** A map key that no choice of ids can forge. */
export const keyOf = (...parts: string[]): string => JSON.stringify(parts)

/** Adds something short-lived, and forgets the oldest entry so that a server left running does not grow. */
export function remember<T>(map: Map<string, T>, key: string, value: T): void {
  map.set(key, value)
  if (map.size > MAX_REMEMBERED) map.delete(map.keys().next().value!)
}

export function createService(settings: Pick<Service, 'baseUrl' | 'clock' | 'world' | 'keyBits'>): Service {
  // The same on each run of a virtual clock, while a restarted server honours nothing that the last one issued.
  const seed = `${settings.baseUrl} ${settings.clock.now()}`
  let issued = 0
  return {
    ...settings,
    newId: () => digest(`${seed} ${++issued}`).replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5'),
    registrations: new Map(),
    accessTokens: new Map(),
    sessions: new Map(),
    latestSessionOfDevice: new Map(),
    profiles: new Map(),
    trials: new Map(),
    degradations: new Map(),
    logouts: new Map(),
    samlRequests: new Map(),
    streams: { limit: 3, sessions: new Map(), calls: new Map() },
  }
}

export const degradationOf = (
  service: Service,
  caller: Caller,
  provider: SandboxProvider,
): DegradationRule | undefined => service.degradations.get(keyOf(caller.requestor.id, provider.id))
