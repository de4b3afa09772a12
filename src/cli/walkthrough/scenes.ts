import type { AccessEnablerOptions, EntitlementError } from '../../index.ts'
import { verifyMediaToken } from '../../tokens.ts'
import type { App } from './app.ts'
import type { Stage } from './stage.ts'

export const providerOf = async (app: App): Promise<string | undefined> => (await app.checkAuthentication())?.providerId

/** The redirect flow: the picker, the provider's page, and the way back. */
export async function signInHere({ browse, check }: Stage, app: App, providerId: string): Promise<void> {
  // Another app's sign-in may have cached a provider, which would skip the picker.
  app.setSelectedProvider(null)
  const signedIn = app.getAuthentication()
  await app.reach('choosingProvider')
  app.setSelectedProvider(providerId)
  const loginPage = await browse((await app.reach('navigating')).url)
  const { url } = await loginPage.submit({ account: 'basic' })
  await app.handleExternalURL(url)
  check(`signed in with ${providerId}`, (await signedIn).providerId, providerId)
}

/** What the broadcaster's server says to a media token. */
export async function verdictOn(
  { sandbox }: Stage,
  token: string,
  requestorId: string,
  resource: string,
): Promise<string> {
  const { status, reason } = await verifyMediaToken(token, { publicKey: sandbox.publicKey, requestorId, resource })
  return reason ?? status
}

export async function play(stage: Stage, app: App, requestorId: string, resource: string): Promise<string> {
  const { mediaToken } = await app.checkAuthorization(resource)
  const verdict = await verdictOn(stage, mediaToken, requestorId, resource)
  stage.check(`the media token for "${resource}" verifies: VALID_TOKEN`, verdict, 'VALID_TOKEN')
  return mediaToken
}

export async function meetDenial({ tell, check }: Stage, app: App, resource: string): Promise<void> {
  tell(`The viewer tries "${resource}", which their package lacks.`)
  const denial = await app.getAuthorization(resource).then(
    () => undefined,
    (error: EntitlementError) => error,
  )
  check(denial?.details ? `denied: ${denial.details}` : 'denied', denial?.code, 'authorization_denied_by_mvpd')
  check('still signed in', app.getSnapshot().status, 'signedIn')
}

export async function restart(stage: Stage, app: App, options: Partial<AccessEnablerOptions>): Promise<App> {
  stage.tell('The app is closed, and starts again on the same storage.')
  app.stop()
  const requests = stage.countRequests()
  const restarted = await stage.launch('EXAMPLE', options)
  stage.check('signed in, after 0 requests', [restarted.getSnapshot().status, requests()], ['signedIn', 0])
  return restarted
}

/** The redirect flow's logout, which passes through the provider's page. */
export async function logOutHere({ browse }: Stage, app: App): Promise<void> {
  const navigation = app.nextNavigation()
  const signedOut = app.logout()
  const logoutPage = await browse(await navigation)
  await app.handleExternalURL((await logoutPage.submit()).url)
  await signedOut
}

export function checkSignedOut({ check, sandbox }: Stage, app: App): void {
  const outcome = [app.getSnapshot().status, sandbox.profiles().length]
  check('signed out, here and at the service', outcome, ['signedOut', 0])
}
