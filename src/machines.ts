import { activationMachine } from '../machines/activation.ts'
import { authenticationMachine } from '../machines/authentication.ts'
import { authorizationMachine } from '../machines/authorization.ts'
import { initMachine } from '../machines/init.ts'
import { logoutMachine } from '../machines/logout.ts'
import { partnerSsoMachine } from '../machines/partner-sso.ts'
import { preauthorizationMachine } from '../machines/preauthorization.ts'
import { profileRefreshMachine } from '../machines/profile-refresh.ts'
import { secondScreenMachine } from '../machines/second-screen.ts'
import { systemMachine } from '../machines/system.ts'

export {
  activationMachine,
  authenticationMachine,
  authorizationMachine,
  initMachine,
  logoutMachine,
  partnerSsoMachine,
  preauthorizationMachine,
  profileRefreshMachine,
  secondScreenMachine,
  systemMachine,
}
export type { EntitlementService, Notice, Ports, TokenStore } from '../machines/domain/ports.ts'

/** Every statechart of the package, by its id. */
export const machines: {
  system: typeof systemMachine
  init: typeof initMachine
  authentication: typeof authenticationMachine
  'second-screen': typeof secondScreenMachine
  authorization: typeof authorizationMachine
  logout: typeof logoutMachine
  preauthorization: typeof preauthorizationMachine
  'profile-refresh': typeof profileRefreshMachine
  'partner-sso': typeof partnerSsoMachine
  activation: typeof activationMachine
} = {
  system: systemMachine,
  init: initMachine,
  authentication: authenticationMachine,
  'second-screen': secondScreenMachine,
  authorization: authorizationMachine,
  logout: logoutMachine,
  preauthorization: preauthorizationMachine,
  'profile-refresh': profileRefreshMachine,
  'partner-sso': partnerSsoMachine,
  activation: activationMachine,
}
