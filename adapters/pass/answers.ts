import { withoutDeepAttributes } from '../../machines/domain/attributes.ts'
import { USUAL_CODE_LIFETIME_MS } from '../../machines/domain/durations.ts'
import { EntitlementError, toEntitlementError } from '../../machines/domain/errors.ts'
import { resourceKey } from '../../machines/domain/fingerprint.ts'
import type { LogoutSteps, Permit, Session, Verdict } from '../../machines/domain/ports.ts'
import type { IssuedProfile, ListedProvider } from '../../machines/domain/records.ts'
import type { Connection } from './connection.ts'
import { isWebUrl } from './encoding.ts'
import { invalidResponse, serviceError } from './failures.ts'
import { check, CONFIGURATION, DECISION, DECISIONS, LOGIN_CODE, LOGOUTS, NEXT_ACTION } from './schemas.ts'
import { isWholeNumber, PERMIT, PROFILE, PROFILES } from './schemas.ts'

type Lifetime = { notBefore?: number | string; notAfter: number | string }

const byDeviceClock = ({ skew }: Connection, instant: number | string): number => Number(instant) - (skew() ?? 0)

/** For what the service has only just made, which makes the device's clock irrelevant. */
const fromReceipt = (connection: Connection, { notBefore, notAfter }: Lifetime): number =>
  notBefore
    ? connection.settings.clock.now() + Number(notAfter) - Number(notBefore)
    : byDeviceClock(connection, notAfter)

/** The app will open this, so it must not be a script or another app's scheme. */
export function toAbsoluteUrl({ settings }: Connection, url?: string): string {
  if (url && isWebUrl(url)) return url
  if (!url || /^[^/?#]*:/.test(url)) throw invalidResponse('lacks an http(s) url')
  return settings.baseUrl + url.replace(/^\/?/, '/')
}

export const readProviders = (answer: unknown): ListedProvider[] =>
  check(CONFIGURATION, answer).requestor.mvpds.map((mvpd) => ({
    id: mvpd.id,
    displayName: mvpd.displayName || mvpd.id,
    logoUrl: mvpd.logoUrl && isWebUrl(mvpd.logoUrl) ? mvpd.logoUrl : '',
    isTempPass: !!mvpd.isTempPass,
    perRequestor: (mvpd.authPerAggregator && !mvpd.passiveAuthnEnabled) || undefined,
    partnerId: mvpd.platformMappingId,
    inPartnerPicker: mvpd.displayInPlatformPicker,
  }))

export function readSession(connection: Connection, answer: unknown, redirectUrl: string, asked?: string): Session {
  const { actionName, mvpd, url } = check(NEXT_ACTION, answer)
  const providerId = mvpd || asked
  if (actionName === 'authorize' && providerId) return { needsLogin: false, providerId }
  const { code, notBefore, notAfter } = check(LOGIN_CODE, answer)
  const opens = actionName === 'authenticate'
  // With any other action, `url` is an API call, and only a second screen can go on.
  if (!opens && connection.settings.flow !== 'second-screen') throw invalidResponse('lacks a login page')
  return {
    needsLogin: true,
    providerId,
    code,
    url: opens ? toAbsoluteUrl(connection, url) : undefined,
    redirectUrl,
    beganAt: notBefore ? Number(notBefore) : undefined,
    expiresAt: notAfter
      ? fromReceipt(connection, { notBefore, notAfter })
      : connection.settings.clock.now() + USUAL_CODE_LIFETIME_MS,
  }
}

export async function readProfiles(connection: Connection, answer: unknown): Promise<IssuedProfile[]> {
  const { clock } = connection.settings
  const profiles = Object.entries(check(PROFILES, answer).profiles).map(([providerId, fields]) => ({
    providerId,
    ...check(PROFILE, fields),
  }))
  const seemsExpired = ({ notAfter }: Lifetime): boolean => byDeviceClock(connection, notAfter) <= clock.now()
  // The service hands out no expired profile, so the device's clock has probably been set.
  if (profiles.some(seemsExpired)) await connection.remeasureClock()

  return profiles.map((profile) => {
    const attributes = withoutDeepAttributes(profile.attributes ?? {})
    const remaining = attributes.remaining_resources?.value
    const used = attributes.used_assets?.value
    return {
      providerId: profile.providerId,
      type: profile.type || 'regular',
      attributes,
      issuedAt: Number(profile.notBefore ?? 0),
      expiresAt:
        connection.skew() === undefined && seemsExpired(profile)
          ? fromReceipt(connection, profile)
          : byDeviceClock(connection, profile.notAfter),
      remainingResources: isWholeNumber(remaining) ? Number(remaining) : undefined,
      usedResources: Array.isArray(used)
        ? used.filter((asset) => typeof asset === 'string').map(resourceKey)
        : undefined,
    }
  })
}

type Decision = Record<string, unknown>

/** One of Adobe's samples echoes a resource with a trailing space. */
const findDecision = (decisions: Decision[], resource: string): Decision | undefined =>
  decisions.find((decision) => decision.resource === resource) ??
  decisions.find((decision) => typeof decision.resource === 'string' && decision.resource.trim() === resource.trim())

/** Throws unless the service permits the resource. */
function readDecision(connection: Connection, fields: Decision): { source: string; expiresAt?: number } {
  const error = serviceError(fields.error)
  if (error) throw error
  const { authorized, source, notAfter } = check(DECISION, fields)
  if (!authorized) throw invalidResponse('denies the resource and gives no reason')
  return { source: source || 'mvpd', expiresAt: notAfter ? byDeviceClock(connection, notAfter) : undefined }
}

export function readPermit(connection: Connection, answer: unknown, resource: string): Permit {
  const fields = findDecision(check(DECISIONS, answer).decisions, resource)
  if (!fields) throw invalidResponse('lacks a decision for the resource')
  const { source, expiresAt } = readDecision(connection, fields)
  const { token } = check(PERMIT, fields)
  const mediaTokenExpiresAt = fromReceipt(connection, token)
  return {
    mediaToken: () => token.serializedToken,
    mediaTokenExpiresAt,
    expiresAt: expiresAt ?? mediaTokenExpiresAt,
    source,
  }
}

const noDecision = (): EntitlementError =>
  new EntitlementError('no_decision', 'The service gave no decision for this resource. A play may still be permitted.')

export function readVerdicts(connection: Connection, answer: unknown, resources: readonly string[]): Verdict[] {
  const { decisions } = check(DECISIONS, answer)
  return resources.map((resource) => {
    const fields = findDecision(decisions, resource)
    if (!fields) return { resource, error: noDecision() }
    try {
      const { source, expiresAt } = readDecision(connection, fields)
      // Degradation can be lifted at any moment.
      return { resource, expiresAt: source === 'degradation' ? 0 : expiresAt }
    } catch (error) {
      return { resource, error: toEntitlementError(error) }
    }
  })
}

export function readLogout(
  connection: Connection,
  answer: unknown,
  providerId: string,
): Omit<LogoutSteps, 'redirectUrl'> {
  const entries = Object.entries(check(LOGOUTS, answer).logouts)
  // One of Adobe's samples files the logout under another provider.
  const entry = entries.find(([id]) => id === providerId) ?? entries[0]
  const { actionName, url } = entry ? check(NEXT_ACTION, entry[1]) : { actionName: '', url: '' }
  return {
    url: actionName === 'logout' && url ? toAbsoluteUrl(connection, url) : undefined,
    inPartnerSettings: actionName === 'partner_logout',
  }
}
