import type { HttpResponse } from '../../../machines/domain/platform.ts'
import { accountOf } from '../world.ts'
import { Refusal } from './errors.ts'
import { readProvider } from './inputs.ts'
import { readPartnerStatus } from './partner-status.ts'
import { saveLogin } from './profile-store.ts'
import { describeProfile, profileAtProvider } from './profiles.ts'
import { authorizeAnswer, loginAnswer, openSession, readParameters } from './sessions.ts'
import { degradationOf, remember, type Caller, type Service } from './state.ts'
import { apiPath, formBody, fromBase64, json, toBase64, type Call } from './wire.ts'

const SAML = 'xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol"'

function checkPartner(partner: string): void {
  if (partner !== 'Apple') throw new Refusal('invalid_parameter_partner', 'The only partner is "Apple".')
}

export function createPartnerSession(service: Service, call: Call, caller: Caller, partner: string): HttpResponse {
  checkPartner(partner)
  const { domainName, redirectUrl } = readParameters(service, call, caller.requestor)
  const status = readPartnerStatus(service, call)
  const provider = status.provider && readProvider(service, caller.requestor, status.provider.id)
  const fallBack = (reason: string): HttpResponse =>
    loginAnswer(openSession(service, caller, { provider, domainName, redirectUrl }), 'resume', reason)

  const signedIn = authorizeAnswer(service, caller, provider, call)
  if (signedIn) return signedIn
  if (!domainName || !redirectUrl) return fallBack('missing_parameters_fallback')
  if (status.problem) return fallBack('pfs_fallback')
  if (!status.provider.enablePlatformServices) return fallBack('configuration_fallback')

  const id = service.newId()
  remember(service.samlRequests, id, { caller, provider: status.provider })
  return json(200, {
    actionName: 'partner_profile',
    actionType: 'direct',
    reasonType: 'none',
    url: apiPath(caller.requestor.id, 'profiles', 'sso', partner),
    sessionId: id,
    mvpd: status.provider.id,
    serviceProvider: caller.requestor.id,
    authenticationRequest: {
      type: 'saml',
      request: toBase64(`<?xml version="1.0" encoding="UTF-8"?><samlp:AttributeQuery ${SAML} ID="_${id}"/>`),
      attributesNames: ['uid', 'NameID', 'uniqueId'],
    },
  })
}

/** Apple's part: the provider's answer to a request, as XML. */
export function answerSamlRequest(service: Service, request: string, accountId?: string): string {
  const id = / ID="_([^"]+)"/.exec(fromBase64(request) ?? request)?.[1]
  if (!id || !service.samlRequests.has(id)) {
    throw new TypeError('The sandbox has no such SAML request open. Pass authenticationRequest.request as it came.')
  }
  const subject = toBase64(accountOf(service.world, accountId).id)
  return `<samlp:Response ${SAML} InResponseTo="_${id}"><NameID>${subject}</NameID></samlp:Response>`
}

export function createPartnerProfile(service: Service, call: Call, caller: Caller, partner: string): HttpResponse {
  checkPartner(partner)
  const response = fromBase64(formBody(call)?.get('SAMLResponse') ?? undefined)
  if (!response) throw new Refusal('invalid_parameter_saml_response', 'Send a form with SAMLResponse, in base64.')
  const [, id = '', subject] = /InResponseTo="_([^"]+)"><NameID>([^<]*)</.exec(response) ?? []
  const asked = service.samlRequests.get(id)
  const status = readPartnerStatus(service, call, asked?.provider)
  if (status.problem) throw new Refusal(status.problem)
  const provider = readProvider(service, caller.requestor, status.provider.id)
  if (!provider.enablePlatformServices || degradationOf(service, caller, provider) === 'AuthNAll') {
    return profileAtProvider(service, call, caller, provider)
  }

  const account = service.world.accounts.get(fromBase64(subject) ?? '')
  if (!account || asked?.caller.deviceId !== caller.deviceId || asked.caller.requestor !== caller.requestor) {
    throw new Refusal('invalid_parameter_saml_response', 'The response answers no open request of this app and device.')
  }
  service.samlRequests.delete(id)
  const expiresAt = Math.min(status.expiresAt, service.clock.now() + service.world.lifetimes.profile)
  const profile = saveLogin(service, caller, provider, account, { type: 'appleSSO', expiresAt })
  return json(201, { profiles: { [provider.id]: describeProfile(profile) } })
}
