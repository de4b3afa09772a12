import { buildActivation } from '../machines/second-screen/activation.ts'
import { built } from '../machines/first-use.ts'
import { buildAuthentication } from '../machines/authentication/authentication.ts'
import { buildAuthorization } from '../machines/authorization/authorization.ts'
import { buildCatchUp } from '../machines/init/catch-up.ts'
import { buildConfirmation } from '../machines/authentication/confirmation.ts'
import { buildInit } from '../machines/init/init.ts'
import { buildLoginCheck } from '../machines/checks/login-check.ts'
import { buildLogout } from '../machines/logout/logout.ts'
import { buildOwedLogouts } from '../machines/checks/owed-logouts.ts'
import { buildPartnerSso } from '../machines/authentication/partner-sso.ts'
import { buildPassiveSignIn } from '../machines/init/passive-sign-in.ts'
import { buildPlayback } from '../machines/playback/playback.ts'
import { buildStreamSession } from '../machines/playback/stream-session.ts'
import { buildPreauthorization } from '../machines/authorization/preauthorization.ts'
import { buildProfileRefresh } from '../machines/checks/profile-refresh.ts'
import { buildProviderCheck } from '../machines/checks/provider-check.ts'
import { buildProviderChoice } from '../machines/authentication/provider-choice.ts'
import { buildDevice } from '../machines/remote/device-machine.ts'
import { buildResumption } from '../machines/authorization/resumption.ts'
import { buildSecondScreen } from '../machines/second-screen/second-screen.ts'
import { buildSession } from '../machines/authentication/session.ts'
import { buildSignIn } from '../machines/authentication/sign-in.ts'
import { buildSystem } from '../machines/system/system.ts'
import { buildPageLoad } from '../machines/drop-in/page-load.ts'
import { buildPageStatus } from '../machines/drop-in/page-status.ts'
import { buildLoginWindow } from '../machines/drop-in/login-window.ts'
import { buildLogoutWindow } from '../machines/drop-in/logout-window.ts'
import { buildProviderPage } from '../machines/drop-in/provider-page.ts'

export type { EntitlementService, Notice, Ports, TokenStore } from '../machines/domain/ports.ts'

/** The parent: queues and routes calls. */
export const systemMachine: ReturnType<typeof buildSystem> = built(buildSystem)
/** `setRequestor`: loads, sanitizes and imports. */
export const initMachine: ReturnType<typeof buildInit> = built(buildInit)
/** Asks the service whatever there is cause to, with no UI. */
export const catchUpMachine: ReturnType<typeof buildCatchUp> = built(buildCatchUp)
/** Finds another app's sign-in. */
export const passiveSignInMachine: ReturnType<typeof buildPassiveSignIn> = built(buildPassiveSignIn)
/** Knows whether the viewer is signed in. The snapshot comes from it. */
export const signInMachine: ReturnType<typeof buildSignIn> = built(buildSignIn)
/** One login. */
export const authenticationMachine: ReturnType<typeof buildAuthentication> = built(buildAuthentication)
/** Finds the login's provider, or lists them for the picker. */
export const providerChoiceMachine: ReturnType<typeof buildProviderChoice> = built(buildProviderChoice)
/** Asks Apple. */
export const partnerSsoMachine: ReturnType<typeof buildPartnerSso> = built(buildPartnerSso)
/** Gets a login page or a code, and stores it. */
export const sessionMachine: ReturnType<typeof buildSession> = built(buildSession)
/** After the return, asks until there is a profile. */
export const confirmationMachine: ReturnType<typeof buildConfirmation> = built(buildConfirmation)
/** Polls while a code shows. */
export const secondScreenMachine: ReturnType<typeof buildSecondScreen> = built(buildSecondScreen)
/** Asks whether an open login has been finished. */
export const loginCheckMachine: ReturnType<typeof buildLoginCheck> = built(buildLoginCheck)
/** Asks whether a provider has left the list. */
export const providerCheckMachine: ReturnType<typeof buildProviderCheck> = built(buildProviderCheck)
/** One play. */
export const authorizationMachine: ReturnType<typeof buildAuthorization> = built(buildAuthorization)
/** Finishes the play that led to a login. */
export const resumptionMachine: ReturnType<typeof buildResumption> = built(buildResumption)
/** A guide's padlocks. */
export const preauthorizationMachine: ReturnType<typeof buildPreauthorization> = built(buildPreauthorization)
/** Asks whether the service still holds the profile. */
export const profileRefreshMachine: ReturnType<typeof buildProfileRefresh> = built(buildProfileRefresh)
/** Ends the sign-in. */
export const logoutMachine: ReturnType<typeof buildLogout> = built(buildLogout)
/** Tells the service of logouts that it has not heard. */
export const owedLogoutsMachine: ReturnType<typeof buildOwedLogouts> = built(buildOwedLogouts)
/** The phone's side of a TV's code. */
export const activationMachine: ReturnType<typeof buildActivation> = built(buildActivation)
/** What is playing. */
export const playbackMachine: ReturnType<typeof buildPlayback> = built(buildPlayback)
/** A stream's session with Concurrency Monitoring. */
export const streamSessionMachine: ReturnType<typeof buildStreamSession> = built(buildStreamSession)
/** Calls the drop-in page's `entitlementLoaded`. */
export const pageLoadMachine: ReturnType<typeof buildPageLoad> = built(buildPageLoad)
/** Decides which statuses the drop-in's page hears. */
export const pageStatusMachine: ReturnType<typeof buildPageStatus> = built(buildPageStatus)
/** The drop-in's picker and login window. */
export const loginWindowMachine: ReturnType<typeof buildLoginWindow> = built(buildLoginWindow)
/** The drop-in's logout page and reload. */
export const logoutWindowMachine: ReturnType<typeof buildLogoutWindow> = built(buildLogoutWindow)
/** Shows a provider's page in a popup or an iframe. */
export const providerPageMachine: ReturnType<typeof buildProviderPage> = built(buildProviderPage)
/** What the remote client does by itself. */
export const deviceMachine: ReturnType<typeof buildDevice> = built(buildDevice)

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
  device: typeof deviceMachine
  playback: typeof playbackMachine
  'stream-session': typeof streamSessionMachine
  'page-load': typeof pageLoadMachine
  'page-status': typeof pageStatusMachine
  'login-window': typeof loginWindowMachine
  'logout-window': typeof logoutWindowMachine
  'provider-page': typeof providerPageMachine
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
  device: deviceMachine,
  playback: playbackMachine,
  'stream-session': streamSessionMachine,
  'page-load': pageLoadMachine,
  'page-status': pageStatusMachine,
  'login-window': loginWindowMachine,
  'logout-window': logoutWindowMachine,
  'provider-page': providerPageMachine,
}
