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

/** The parent: queues and routes calls. */
export const systemMachine: ReturnType<typeof buildSystem> = buildSystem()
/** `setRequestor`: loads, sanitizes and imports. */
export const initMachine: ReturnType<typeof buildInit> = buildInit()
/** Asks the service whatever there is cause to, with no UI. */
export const catchUpMachine: ReturnType<typeof buildCatchUp> = buildCatchUp()
/** Finds another app's sign-in. */
export const passiveSignInMachine: ReturnType<typeof buildPassiveSignIn> = buildPassiveSignIn()
/** Knows whether the viewer is signed in. The snapshot comes from it. */
export const signInMachine: ReturnType<typeof buildSignIn> = buildSignIn()
/** One login. */
export const authenticationMachine: ReturnType<typeof buildAuthentication> = buildAuthentication()
/** Finds the login's provider, or lists them for the picker. */
export const providerChoiceMachine: ReturnType<typeof buildProviderChoice> = buildProviderChoice()
/** Asks Apple. */
export const partnerSsoMachine: ReturnType<typeof buildPartnerSso> = buildPartnerSso()
/** Gets a login page or a code, and stores it. */
export const sessionMachine: ReturnType<typeof buildSession> = buildSession()
/** After the return, asks until there is a profile. */
export const confirmationMachine: ReturnType<typeof buildConfirmation> = buildConfirmation()
/** Polls while a code shows. */
export const secondScreenMachine: ReturnType<typeof buildSecondScreen> = buildSecondScreen()
/** Asks whether an open login has been finished. */
export const loginCheckMachine: ReturnType<typeof buildLoginCheck> = buildLoginCheck()
/** Asks whether a provider has left the list. */
export const providerCheckMachine: ReturnType<typeof buildProviderCheck> = buildProviderCheck()
/** One play. */
export const authorizationMachine: ReturnType<typeof buildAuthorization> = buildAuthorization()
/** Finishes the play that led to a login. */
export const resumptionMachine: ReturnType<typeof buildResumption> = buildResumption()
/** A guide's padlocks. */
export const preauthorizationMachine: ReturnType<typeof buildPreauthorization> = buildPreauthorization()
/** Asks whether the service still holds the profile. */
export const profileRefreshMachine: ReturnType<typeof buildProfileRefresh> = buildProfileRefresh()
/** Ends the sign-in. */
export const logoutMachine: ReturnType<typeof buildLogout> = buildLogout()
/** Tells the service of logouts that it has not heard. */
export const owedLogoutsMachine: ReturnType<typeof buildOwedLogouts> = buildOwedLogouts()
/** The phone's side of a TV's code. */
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
