import type { CredentialStore, Registration } from '../../machines/domain/credentials.ts'
import { endsSignIn, EntitlementError, isRefusal } from '../../machines/domain/errors.ts'
import { isWebUrl, toHeaderValue } from './encoding.ts'
import {
  API_SCOPE,
  invalidResponse,
  isInvalidClient,
  isUnauthorized,
  needsRegistration,
  scopeMissing,
} from './failures.ts'
import { CLOCK_SLACK_MS, NOTABLE_SKEW_MS, TIMEOUT_MS } from './limits.ts'
import { ACCESS_TOKEN, check, CREDENTIALS } from './schemas.ts'
import { ADOBEPASS_REDIRECT_URL, type PassSettings } from './settings.ts'
import { withTimeout } from './timing.ts'
import type { Send, Wire } from './transport.ts'

interface Credentials extends Registration {
  /** Stored with them, since only the answer to a registration tells. Unknown where that listed no scopes. */
  hasApiScope?: boolean
}

/** The app's registration and access token. */
export interface Access {
  /** Runs `request` with an access token. A 401 gets one fresh token and one more try. */
  withToken<Result>(request: (token: string) => Promise<Result>): Promise<Result>
  /** Compares the device's clock with the service's again, unless that has just been done. */
  remeasureClock(): Promise<void>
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
  /** A new registration that the service has yet to accept. */
  let candidate: Promise<Credentials> | undefined

  /** Its failure becomes that of a play, a poll or a logout, and must not pass for the service's verdict on those. */
  const sendForCredentials = (wire: Wire): Promise<unknown> =>
    send(wire, lifetime).catch((error: EntitlementError) => {
      const seemsVerdict = !isInvalidClient(error) && (isRefusal(error) || endsSignIn(error))
      throw seemsVerdict ? invalidResponse(`has ${error.code} in place of credentials`) : error
    })

  async function register(): Promise<Credentials> {
    // The field is optional, and a page's URL is not among the schemes that an app lists with Adobe.
    const isOwnScheme =
      typeof redirectUrl === 'string' && !isWebUrl(redirectUrl) && redirectUrl !== ADOBEPASS_REDIRECT_URL
    const json = { software_statement: softwareStatement, redirect_uri: isOwnScheme ? redirectUrl : undefined }
    const answer = await sendForCredentials({ path: '/o/client/register', json, secrets: [softwareStatement] })
    const { client_id, client_secret, scopes } = check(CREDENTIALS, answer)
    return { clientId: client_id, clientSecret: client_secret, hasApiScope: scopes?.includes(API_SCOPE) }
  }

  async function addToken({
    clientId,
    clientSecret,
    hasApiScope,
  }: Credentials): Promise<Credentials & Required<Registration>> {
    const sentAt = clock.now()
    const form = { client_id: clientId, client_secret: clientSecret, grant_type: 'client_credentials' }
    const answer = check(
      ACCESS_TOKEN,
      await sendForCredentials({ path: '/o/client/token', form, secrets: [clientSecret, softwareStatement] }),
    )
    const receivedAt = clock.now()
    const createdAt = Number(answer.created_at ?? receivedAt)
    // The service's time is taken at its latest, so that a profile ends early and a logout counts from late, if either.
    const roundTrip = Math.min(Math.max(receivedAt - sentAt, 0), TIMEOUT_MS)
    const skew = sentAt <= createdAt && createdAt <= receivedAt ? 0 : createdAt - receivedAt + roundTrip
    if (Math.abs(skew) > NOTABLE_SKEW_MS) settings.onWrongClock()
    const expiresAt = receivedAt + Number(answer.expires_in) * 1000
    // Past the time-out, the device slept or its clock was set. The skew is then a guess, and must not count as fresh.
    const measuredAt = receivedAt - sentAt > TIMEOUT_MS ? sentAt : receivedAt
    const access = { token: answer.access_token, receivedAt: measuredAt, expiresAt, skew }
    return { clientId, clientSecret, hasApiScope, access }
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
      if (!isInvalidClient(error)) throw error
    }
    // Stored before the token is asked for, so that a failure there costs no second registration.
    const credentials = await register()
    await store.saveRegistration(credentials, held)
    return renewFor(store.registration() ?? credentials)
  }

  async function askApp(ask: NonNullable<typeof getAccessToken>, refused?: string): Promise<string> {
    const token = await withTimeout(clock, 'getAccessToken', lifetime, () => ask({ refresh: !!refused })).catch(() => {
      throw new EntitlementError('network_error', 'getAccessToken gave no token. Check its server.', {
        action: 'retry',
      })
    })
    appToken = toHeaderValue('getAccessToken', token)
    return appToken
  }

  function tokenOtherThan(refused?: string): string | Promise<string> {
    const token = heldToken()
    if (token && token !== refused && !renewal) return token
    if (!renewal) {
      const asked = getAccessToken ? askApp(getAccessToken, refused) : store.withLock(() => obtain(refused))
      renewal = asked.finally(() => (renewal = undefined))
    }
    return renewal
  }

  /**
   * A new registration loses the viewer's sign-in, and the service also asks for one when the requestor is mistyped.
   * So it replaces the old one only once the service has accepted it.
   */
  async function tryNewRegistration<Result>(request: (token: string) => Promise<Result>): Promise<Result> {
    const held = store.registration()
    candidate ??= register()
    const credentials = await candidate.then(addToken).catch((error: EntitlementError) => {
      candidate = undefined
      throw error
    })
    const adopt = (): Promise<void> => {
      candidate = undefined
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
        if (!isUnauthorized(error)) throw error
      }
      const renewed = await tokenOtherThan(token)
      return request(renewed).catch(async (error: EntitlementError) => {
        const held: Credentials | undefined = store.registration()
        // Where the scopes are unknown, they are still the usual cause of a 401 that gives no reason.
        const lacksScope =
          error.status === 401 && (held?.hasApiScope === false || (error.code === 'http_error' && !held?.hasApiScope))
        if (lacksScope) {
          const explained = scopeMissing(error, held?.hasApiScope === false ? 'configuration' : 'none')
          if (!(await settings.supervisor?.allowsNewRegistration())) throw explained
          return tryNewRegistration(request).catch((again: EntitlementError) => {
            throw again.status === 401 ? explained : again
          })
        }
        if (getAccessToken || !needsRegistration(error)) throw error
        return tryNewRegistration(request)
      })
    },
    async remeasureClock() {
      const access = store.registration()?.access
      if (access && Math.abs(clock.now() - access.receivedAt) > CLOCK_SLACK_MS) await tokenOtherThan(access.token)
    },
  }
}
