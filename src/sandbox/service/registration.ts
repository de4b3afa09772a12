import { Buffer } from 'node:buffer'
import type { HttpResponse } from '../../../machines/domain/platform.ts'
import { attempt, Refusal } from './errors.ts'
import { claimsOf, isRedirectUrl, readDeviceInfo } from './inputs.ts'
import { digest, remember, type Registration, type Service } from './state.ts'
import { formBody, isText, json, jsonBody, type Call } from './wire.ts'

export const API_SCOPE = 'api:client:v2'

const oauthError = (error: string, description: string, status = 400): HttpResponse =>
  json(status, { error, error_description: description })

export const invalidClient = (status: 400 | 403): HttpResponse =>
  oauthError('invalid_client', 'The credentials are unknown or revoked. Register again.', status)

/** Shaped like Adobe's JWS, and the same in each process, so that it can be written into an app's settings. */
export function softwareStatement(requestorIds?: readonly string[], softwareId = 'sandbox'): string {
  const signed = [{ alg: 'none' }, { software_id: softwareId, requestors: requestorIds }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  return `${signed}.${digest(signed).slice(0, 16)}`
}

export const sdkSoftwareStatement = (): string => softwareStatement(undefined, 'sandbox-sdk')

function requestorsOf(service: Service, statement: string): string[] | undefined {
  if (statement === sdkSoftwareStatement()) return [...service.world.requestors.keys()]
  const listed = claimsOf(statement)?.requestors
  const ids = Array.isArray(listed) ? listed.map(String) : undefined
  return statement === softwareStatement(ids) ? (ids ?? [...service.world.requestors.keys()]) : undefined
}

export function register(service: Service, call: Call): HttpResponse {
  const { software_statement: statement, redirect_uri: redirectUri } = jsonBody(call) ?? {}
  if (!isText(statement)) return oauthError('invalid_request', 'Send application/json with software_statement.')
  const deviceInfo = attempt(() => readDeviceInfo(call))
  if (deviceInfo instanceof Refusal) return oauthError('invalid_request', deviceInfo.message)
  if (redirectUri !== undefined && !isRedirectUrl(redirectUri)) {
    return oauthError('invalid_redirect_uri', 'redirect_uri must be an absolute URL of a page or an app.')
  }
  const requestorIds = requestorsOf(service, statement)
  if (!requestorIds) return oauthError('invalid_software_statement', 'Use the statement that the sandbox gives out.')
  if (!requestorIds.every((id) => service.world.requestors.has(id))) {
    return oauthError('unapproved_software_statement', 'The statement names a requestor that this sandbox lacks.')
  }

  const [clientId, secret, createdAt] = [service.newId(), service.newId(), service.clock.now()]
  const scopes = statement === sdkSoftwareStatement() ? [] : [API_SCOPE]
  service.registrations.set(clientId, {
    clientId,
    secret,
    softwareStatement: statement,
    requestorIds,
    createdAt,
    revoked: false,
    scopes,
  })
  return json(201, {
    client_id: clientId,
    client_secret: secret,
    client_id_issued_at: Math.floor(createdAt / 1000),
    redirect_uris: redirectUri ? [redirectUri] : [],
    grant_types: ['client_credentials'],
    scopes,
  })
}

/** Adobe's pages put these in the body and its OpenAPI file in the query. Either will do, but not both. */
export function tokenParameter(call: Call, name: string): string | undefined {
  const values = [...(formBody(call)?.getAll(name) ?? []), ...call.url.searchParams.getAll(name)]
  return values.length === 1 ? values[0] : undefined
}

export function issueAccessToken(service: Service, call: Call): HttpResponse {
  const [clientId, secret, grant] = ['client_id', 'client_secret', 'grant_type'].map((name) =>
    tokenParameter(call, name),
  )
  if (!clientId || !secret || !grant) {
    return oauthError('invalid_request', 'Send a form with client_id, client_secret and grant_type, each once.')
  }
  if (grant !== 'client_credentials') return oauthError('unsupported_grant_type', 'Use client_credentials.')
  const registration = service.registrations.get(clientId)
  if (!registration || registration.revoked || registration.secret !== secret) {
    return invalidClient(registration?.isForbidden ? 403 : 400)
  }

  const token = service.newId()
  const now = service.clock.now()
  const seconds = Math.ceil(service.world.lifetimes.accessToken / 1000)
  remember(service.accessTokens, token, { registration, expiresAt: now + seconds * 1000 })
  return json(201, {
    id: service.newId(),
    access_token: token,
    created_at: now,
    expires_in: seconds,
    token_type: 'bearer',
  })
}

/** The registration behind the request's access token, while that token lasts. */
export function bearerOf(service: Service, call: Call): Registration | undefined {
  const token = service.accessTokens.get(/^Bearer (.+)$/i.exec(call.headers.authorization ?? '')?.[1] ?? '')
  return token && service.clock.now() < token.expiresAt ? token.registration : undefined
}
