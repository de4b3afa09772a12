import type { QueryLike, TextOrBytes } from './containers.ts'
import { openEnvelopes } from './envelope.ts'
import { fieldsOf } from './fields.ts'
import { readEach, unreadable } from './unreadable.ts'
import { parseXml } from './xml.ts'

interface CommonClaims {
  requestorId: string
  providerId: string
  /** Epoch milliseconds. The token is valid before this instant. */
  expiresAt: number
}

/** A sign-in, as Adobe's AccessEnabler SDKs stored it. */
export interface AuthenticationToken extends CommonClaims {
  kind: 'authentication'
  resource?: undefined
  guid?: string
  domainName?: string
  deviceFingerprint?: string
}

/** A permit for one resource, as Adobe's AccessEnabler SDKs stored it. */
export interface AuthorizationToken extends CommonClaims {
  kind: 'authorization'
  resource: string
  deviceFingerprint?: string
}

/** The short-lived, single-use token that an app shows the broadcaster's server to start one stream. */
export interface MediaToken extends CommonClaims {
  kind: 'media'
  resource: string
  /** Epoch milliseconds. */
  issuedAt: number
  /** The provider's anonymous id for the viewer's session. */
  sessionGuid?: string
  proxyProviderId?: string
}

/** What a token says, told apart by `kind`. */
export type ParsedToken = AuthenticationToken | AuthorizationToken | MediaToken

/** A token as text or bytes, or the object or query that holds it, such as an `Authorization`. */
export type TokenInput =
  TextOrBytes | { mediaToken: string } | { serializedToken: string } | { token: string } | QueryLike

/**
 * Reads one of Adobe's XML tokens: raw, base64-encoded, URL-encoded, escaped or inside JSON, as text or a file's bytes.
 * It checks neither signature nor lifetime, so grant nothing on its word: `verifyMediaToken` is for that.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, whose message names the cause.
 */
export function parseToken(token: TokenInput): ParsedToken {
  const [claims] = readEach(openEnvelopes(token), ({ body }) => readClaims(body))
  return claims
}

/** Reads the element that follows the signature. */
export function readClaims(body: string): ParsedToken {
  const root = parseXml(body.trim())
  if (!root) throw unreadable('what follows its signature is not one well-formed XML element')
  const field = fieldsOf(root)
  const deviceFingerprint = () => field.optional('simpleTokenDeviceID', 'simpleTokenFingerprint')?.trim()

  switch (root.name) {
    case 'simpleAuthenticationToken':
      return {
        kind: 'authentication',
        requestorId: field.text('simpleTokenRequestorID'),
        providerId: field.text('simpleTokenMsoID'),
        expiresAt: field.instant('simpleTokenExpires'),
        guid: field.optional('simpleTokenAuthenticationGuid'),
        domainName: field.optional('simpleTokenDomainName'),
        deviceFingerprint: deviceFingerprint(),
      }
    case 'simpleAuthorizationToken':
      return {
        kind: 'authorization',
        requestorId: field.text('simpleTokenRequestorID'),
        providerId: field.text('simpleTokenMsoID'),
        resource: field.text('simpleTokenResourceID'),
        expiresAt: field.instant('simpleTokenTTL'),
        deviceFingerprint: deviceFingerprint(),
      }
    // Adobe's pages use the first name, and issued tokens the second.
    case 'shortAuthorizationToken':
    case 'authToken': {
      const issuedAt = field.instant('issueTime')
      return {
        kind: 'media',
        requestorId: field.text('requestorID'),
        providerId: field.text('mvpdId'),
        resource: field.text('resourceID'),
        issuedAt,
        expiresAt: issuedAt + field.duration('ttl'),
        sessionGuid: field.optional('sessionGUID'),
        proxyProviderId: field.optional('proxyMvpdId'),
      }
    }
    default:
      throw unreadable('its root element is not that of an authentication, authorization or media token')
  }
}
