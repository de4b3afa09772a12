import { Buffer } from 'node:buffer'
import { quote } from '../checks.ts'
import type { Requestor, SandboxProvider } from '../world.ts'
import { Refusal } from './errors.ts'
import { keyOf, type Identity, type Service } from './state.ts'
import { fromBase64, isText, parseFields, type Call, type Fields } from './wire.ts'

const IDENTITY_HEADERS = [
  ['adobe-subject-token', 'platformSSO'],
  ['x-roku-reserved-roku-connect-token', 'platformSSO'],
  ['ad-service-token', 'serviceTokenSSO'],
] as const

const UNSAFE_SCHEMES = ['javascript:', 'vbscript:', 'data:', 'blob:', 'file:']

export function readDeviceId(call: Call): string {
  const id = fromBase64(/^fingerprint (.*)$/.exec(call.headers['ap-device-identifier'] ?? '')?.[1])
  if (id) return id
  throw new Refusal('invalid_header_device_identifier', 'Send AP-Device-Identifier: fingerprint <base64 of the id>.')
}

export function readDeviceInfo(call: Call): Fields {
  const info = parseFields(fromBase64(call.headers['x-device-info']))
  if (info && isText(info.model) && isText(info.osName)) return info
  throw new Refusal('invalid_header_device_info', 'Send X-Device-Info: base64 of UTF-8 JSON with model and osName.')
}

/** The claims of a JWS, whose signature is not checked. */
export function claimsOf(token: string): Fields | undefined {
  const parts = token.split('.')
  return parts.length === 3 ? parseFields(Buffer.from(parts[1]!, 'base64url').toString()) : undefined
}

/** A JWS stands for its issuer and subject until it expires, so a renewed one is the same viewer. Other text stands for itself. */
export function readIdentities(service: Service, call: Call): Identity[] {
  return IDENTITY_HEADERS.flatMap(([header, type]) => {
    const token = call.headers[header]
    if (!token) return []
    const { iss, sub, exp } = claimsOf(token) ?? {}
    if (typeof exp === 'number' && exp * 1000 <= service.clock.now()) return []
    return [{ type, subject: isText(sub) ? keyOf(String(iss), sub) : token }]
  })
}

export function readProvider(service: Service, requestor: Requestor, id: string): SandboxProvider {
  const provider = requestor.providers.get(id)
  if (provider) return provider
  throw new Refusal(service.world.providers.has(id) ? 'invalid_integration' : 'invalid_parameter_mvpd')
}

export function isRedirectUrl(url: unknown): url is string {
  // Not `URL.canParse`, which in Node 20 may refuse a host with an accent.
  try {
    return isText(url) && !UNSAFE_SCHEMES.includes(new URL(url).protocol)
  } catch {
    return false
  }
}

export function readRedirectUrl(url: string | null): string {
  if (isRedirectUrl(url)) return url
  throw new Refusal('invalid_parameter_redirect_url', 'redirectUrl must be an absolute URL of a page or an app.')
}

export function readDomain(requestor: Requestor, domain: string): string {
  const name = `.${domain.toLowerCase()}`
  if (requestor.domains.some((known) => name.endsWith(`.${known.toLowerCase()}`))) return domain
  // Adobe documents no code for this.
  throw new Refusal(
    'invalid_parameter_service_provider',
    `The domain ${quote(domain)} is not registered for ${quote(requestor.id)}. Use one of: ${requestor.domains.join(', ')}.`,
  )
}
