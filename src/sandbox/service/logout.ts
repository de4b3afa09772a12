import type { HttpResponse } from '../../../machines/domain/platform.ts'
import type { SandboxProvider } from '../world.ts'
import { readRedirectUrl } from './inputs.ts'
import { isLive, isShared, profilesAt, removeProfiles } from './profile-store.ts'
import { degradationOf, remember, type Caller, type Service } from './state.ts'
import { json, type Call } from './wire.ts'

export const LOGOUT_PAGE = '/adobe-services/logout'

export function logout(service: Service, call: Call, caller: Caller, provider: SandboxProvider): HttpResponse {
  const redirectUrl = readRedirectUrl(call.url.searchParams.get('redirectUrl'))
  const reached = profilesAt(service, caller, provider)
  // A login that is reached through an identity ends for each app that has it.
  const sharedLogins = reached.filter(isShared).map((profile) => profile.loginId)
  removeProfiles(service, (profile) => reached.includes(profile) || sharedLogins.includes(profile.loginId))

  const answer = (actionName: string, actionType = 'none', url?: string): HttpResponse =>
    json(200, { logouts: { [provider.id]: { actionName, actionType, mvpd: provider.id, url } } })
  const ended = reached.find((profile) => isLive(service, profile))
  if (ended?.type === 'appleSSO') return answer('partner_logout', 'partner_interactive')
  if (provider.tempPass || degradationOf(service, caller, provider) === 'AuthNAll') return answer('complete')
  if (!ended) return answer('invalid')
  if (provider.hasLogoutPage === false) return answer('complete')

  const ticket = service.newId()
  remember(service.logouts, ticket, { provider, redirectUrl })
  const query = new URLSearchParams({ requestor_id: caller.requestor.id, mso_id: provider.id, ticket })
  return answer('logout', 'interactive', `${LOGOUT_PAGE}?${query}`)
}
