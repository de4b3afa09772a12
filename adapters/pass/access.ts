import type { CredentialStore, Registration } from '../../machines/domain/credentials.ts'
import { endsSignIn, EntitlementError, isRefusal } from '../../machines/domain/errors.ts'
import { isWebUrl, toHeaderValue } from './encoding.ts'
import { invalidResponse, isUnauthorized } from './failures.ts'
import { ACCESS_TOKEN, check, CREDENTIALS } from './schemas.ts'
import { ADOBEPASS_REDIRECT_URL, type PassSettings } from './settings.ts'
import { TIMEOUT_MS, withTimeout } from './timing.ts'
import type { Send, Wire } from './transport.ts'

/** A clock that has moved by less than this since the last access token has not been set. */
const CLOCK_SLACK_MS = 60_000
const NOTABLE_SKEW_MS = 5 * 60_000

type Credentials = Pick<Registration, 'clientId' | 'clientSecret'>

/** The app's registration and access token. */
export interface Access {
  /** Runs `request` with an access token. A 401 gets one fresh token and one more try. */
  withToken<Result>(request: (token: string) => Promise<Result>): Promise<Result>
  /** Compares the device's clock with the service's again, unless that has just been done. */
  remeasureClock(): Promise<unknown>
}

/** @param lifetime Ends with the client, not with one caller, since callers share each refresh. */
export function createAccess(
  settings: PassSettings,
  store: CredentialStore,
  send: Send,
  lifetime: AbortSignal,
): Access {
  const { clock, softwareStatement, getAccessToken, redirectUrl } = settings
  let appToken: string | undefined
  let renewal: Promise<string> | undefined
  let spare: Promise<Credentials> | undefined

  /** Its failure becomes that of a play, a poll or a logout, and must not pass for the service's verdict on those. */
  const sendForCredentials = (wire: Wire): Promise<unknown> =>
    send(wire, lifetime).catch((error: EntitlementError) => {
      throw isRefusal(error) || endsSignIn(error) ? invalidResponse(`has ${error.code} in place of credentials`) : error
    })

  async function register(): Promise<Credentials> {
    // The field is optional, and a page's URL is not among the schemes that an app lists with Adobe.
    const isOwnScheme =
      typeof redirectUrl === 'string' && !isWebUrl(redirectUrl) && redirectUrl !== ADOBEPASS_REDIRECT_URL
    const json = { software_statement: softwareStatement, redirect_uri: isOwnScheme ? redirectUrl : undefined }
    const answer = await sendForCredentials({ path: '/o/client/register', json, secrets: [softwareStatement!] })
    const { client_id, client_secret } = check(CREDENTIALS, answer)
    return { clientId: client_id, clientSecret: client_secret }
  }

  async function addToken({
    clientId,
    clientSecret,
  }: Credentials): Promise<Credentials & Required<Pick<Registration, 'access'>>> {
    const sentAt = clock.now()
    const form = { client_id: clientId, client_secret: clientSecret, grant_type: 'client_credentials' }
    const answer = check(
      ACCESS_TOKEN,
      await sendForCredentials({ path: '/o/client/token', form, secrets: [clientSecret] }),
    )
    const receivedAt = clock.now()
    const createdAt = +(answer.created_at ?? receivedAt)
    // The service's time is taken at its latest, so that a profile ends early and a logout counts from late, if either.
    const roundTrip = Math.min(Math.max(receivedAt - sentAt, 0), TIMEOUT_MS)
    const skew = sentAt <= createdAt && createdAt <= receivedAt ? 0 : createdAt - receivedAt + roundTrip
    if (Math.abs(skew) > NOTABLE_SKEW_MS) settings.onWrongClock()
    const expiresAt = receivedAt + +answer.expires_in * 1000
    // Past the time-out, the device slept or its clock was set. The skew is then a guess, and must not count as fresh.
    const measuredAt = receivedAt - sentAt > TIMEOUT_MS ? sentAt : receivedAt
    return { clientId, clientSecret, access: { token: answer.access_token, receivedAt: measuredAt, expiresAt, skew } }
  }

  function heldToken(): string | undefined {
    const access = store.registration()?.access
    const now = clock.now()
    return access && access.receivedAt - CLOCK_SLACK_MS < now && now < access.expiresAt ? access.token : appToken
  }

  async function renewFor(held: Registration): Promise<string> {
    const renewed = await addToken(held)
    await store.saveRegistration(renewed, held)
    return renewed.access.token
  }

  async function obtain(refused?: string): Promise<string> {
    await store.reload()
    const token = heldToken()
    if (token && token !== refused) return token
    const held = store.registration()
    try {
      if (held) return await renewFor(held)
    } catch (error) {
      if ((error as EntitlementError).code !== 'invalid_client') throw error
    }
    // Stored before the token is asked for, so that a failure there costs no second registration.
    const credentials = await register()
    await store.saveRegistration(credentials, held)
    return renewFor(store.registration() ?? credentials)
  }

  async function askApp(refused?: string): Promise<string> {
    const token = await withTimeout(clock, 'getAccessToken', lifetime, () =>
      getAccessToken!({ refresh: !!refused }),
    ).catch(() => {
      throw new EntitlementError('network_error', 'getAccessToken gave no token. Check its server.', {
        action: 'retry',
      })
    })
    return (appToken = toHeaderValue('getAccessToken', token))
  }

  function tokenOtherThan(refused?: string): string | Promise<string> {
    const token = heldToken()
    if (token && token !== refused && !renewal) return token
    return (renewal ??= (getAccessToken ? askApp(refused) : store.withLock(() => obtain(refused))).finally(
      () => (renewal = undefined),
    ))
  }

  /**
   * A new registration loses the viewer's sign-in, and the service also asks for one when the requestor is mistyped.
   * So it replaces the old one only once the service has accepted it.
   */
  async function tryNewRegistration<Result>(request: (token: string) => Promise<Result>): Promise<Result> {
    const held = store.registration()
    const credentials = await (spare ??= register()).then(addToken).catch((error: EntitlementError) => {
      spare = undefined
      throw error
    })
    const adopt = (): Promise<void> => {
      spare = undefined
      return store.saveRegistration(credentials, held)
    }
    const result = await request(credentials.access.token).catch(async (error: EntitlementError) => {
      if (isRefusal(error)) await adopt()
      throw error
    })
    await adopt()
    return result
  }

  return {
    async withToken(request) {
      const token = await tokenOtherThan()
      try {
        return await request(token)
      } catch (error) {
        if (!isUnauthorized(error as EntitlementError)) throw error
      }
      const renewed = await tokenOtherThan(token)
      return request(renewed).catch((error: EntitlementError) => {
        if (getAccessToken || error.action !== 'application-registration') throw error
        return tryNewRegistration(request)
      })
    },
    async remeasureClock() {
      const access = store.registration()?.access
      return access && Math.abs(clock.now() - access.receivedAt) > CLOCK_SLACK_MS && tokenOtherThan(access.token)
    },
  }
}
