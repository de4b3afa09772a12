import { buildActivation } from '../machines/activation.ts'
import { buildAuthentication } from '../machines/authentication.ts'
import { buildAuthorization } from '../machines/authorization.ts'
import { buildCatchUp } from '../machines/catch-up.ts'
import { buildConfirmation } from '../machines/confirmation.ts'
import { buildInit } from '../machines/init.ts'
import { buildLoginCheck } from '../machines/login-check.ts'
import { buildLogout } from '../machines/logout.ts'
import { buildOwedLogouts } from '../machines/owed-logouts.ts'
import { buildPartnerSso } from '../machines/partner-sso.ts'
import { buildPassiveSignIn } from '../machines/passive-sign-in.ts'
import { buildPreauthorization } from '../machines/preauthorization.ts'
import { buildProfileRefresh } from '../machines/profile-refresh.ts'
import { buildProviderCheck } from '../machines/provider-check.ts'
import { buildProviderChoice } from '../machines/provider-choice.ts'
import { buildResumption } from '../machines/resumption.ts'
import { buildSecondScreen } from '../machines/second-screen.ts'
import { buildSession } from '../machines/session.ts'
import { buildSignIn } from '../machines/sign-in.ts'
import { buildSystem } from '../machines/system.ts'

export type { EntitlementService, Notice, Ports, TokenStore } from '../machines/domain/ports.ts'

export const systemMachine: ReturnType<typeof buildSystem> = buildSystem()
export const initMachine: ReturnType<typeof buildInit> = buildInit()
export const catchUpMachine: ReturnType<typeof buildCatchUp> = buildCatchUp()
export const passiveSignInMachine: ReturnType<typeof buildPassiveSignIn> = buildPassiveSignIn()
export const signInMachine: ReturnType<typeof buildSignIn> = buildSignIn()
export const authenticationMachine: ReturnType<typeof buildAuthentication> = buildAuthentication()
export const providerChoiceMachine: ReturnType<typeof buildProviderChoice> = buildProviderChoice()
export const partnerSsoMachine: ReturnType<typeof buildPartnerSso> = buildPartnerSso()
export const sessionMachine: ReturnType<typeof buildSession> = buildSession()
export const confirmationMachine: ReturnType<typeof buildConfirmation> = buildConfirmation()
export const secondScreenMachine: ReturnType<typeof buildSecondScreen> = buildSecondScreen()
export const loginCheckMachine: ReturnType<typeof buildLoginCheck> = buildLoginCheck()
export const providerCheckMachine: ReturnType<typeof buildProviderCheck> = buildProviderCheck()
export const authorizationMachine: ReturnType<typeof buildAuthorization> = buildAuthorization()
export const resumptionMachine: ReturnType<typeof buildResumption> = buildResumption()
export const preauthorizationMachine: ReturnType<typeof buildPreauthorization> = buildPreauthorization()
export const profileRefreshMachine: ReturnType<typeof buildProfileRefresh> = buildProfileRefresh()
export const logoutMachine: ReturnType<typeof buildLogout> = buildLogout()
export const owedLogoutsMachine: ReturnType<typeof buildOwedLogouts> = buildOwedLogouts()
export const activationMachine: ReturnType<typeof buildActivation> = buildActivation()

/** Every statechart of the package, by its id. */
export const machines: {
  system: typeof systemMachine
  init: typeof initMachine
  'catch-up': typeof catchUpMachine
  'passive-sign-in': typeof passiveSignInMachine
  'sign-in': typeof signInMachine
  authentication: typeof authenticationMachine
  'provider-choice': typeof providerChoiceMachine
  'partner-sso': typeof partnerSsoMachine
  session: typeof sessionMachine
  confirmation: typeof confirmationMachine
  'second-screen': typeof secondScreenMachine
  'login-check': typeof loginCheckMachine
  'provider-check': typeof providerCheckMachine
  authorization: typeof authorizationMachine
  resumption: typeof resumptionMachine
  preauthorization: typeof preauthorizationMachine
  'profile-refresh': typeof profileRefreshMachine
  logout: typeof logoutMachine
  'owed-logouts': typeof owedLogoutsMachine
  activation: typeof activationMachine
} = {
  system: systemMachine,
  init: initMachine,
  'catch-up': catchUpMachine,
  'passive-sign-in': passiveSignInMachine,
  'sign-in': signInMachine,
  authentication: authenticationMachine,
  'provider-choice': providerChoiceMachine,
  'partner-sso': partnerSsoMachine,
  session: sessionMachine,
  confirmation: confirmationMachine,
  'second-screen': secondScreenMachine,
  'login-check': loginCheckMachine,
  'provider-check': providerCheckMachine,
  authorization: authorizationMachine,
  resumption: resumptionMachine,
  preauthorization: preauthorizationMachine,
  'profile-refresh': profileRefreshMachine,
  logout: logoutMachine,
  'owed-logouts': owedLogoutsMachine,
  activation: activationMachine,
}
