import type { AccessEnabler } from '../index.ts'
import type { Connection } from './connection.ts'
import type { Page } from './page.ts'
import {
  permittedAmong,
  preauthorize,
  preauthorizeFailure,
  toResource,
  type PreauthorizeAnswer,
} from './preauthorize.ts'
import { NO_REQUESTOR, refuseAuthentication, type Session } from './session.ts'
import type { Settings } from './settings.ts'
import { isLoggingIn } from './snapshots.ts'
import type { AdobeAccessEnabler, RequestorOptions } from './types.ts'
import { pageOrigin, webUrl } from './urls.ts'

const HANDLER_NAME = /^[\w$][-.\w$]{0,1023}$/
const TEXT_METADATA = ['TTL_AUTHN', 'TTL_AUTHZ', 'DEVICEID']

/** The methods of Adobe's SDK. Each makes a call of the client, and answers through the page's callbacks. */
export function createMethods(page: Page, { followsSdk }: Settings, session: Session): AdobeAccessEnabler {
  const { visit, run } = session
  const refuseSignIn = (): void => refuseAuthentication(page)
  const refuseAuthorization = (resource: string) => (): void =>
    page.call('tokenRequestFailed', resource, 'Internal Error', '')

  /** Makes a call that may start a login, which is then to end on `given`. */
  function runWithRedirect(
    given: unknown,
    call: (connection: Connection) => Promise<unknown>,
    tellRefusal: () => void,
  ): void {
    run((connection, refuse) => {
      // Pages pass these methods as click handlers, so only text counts.
      if (!given || typeof given !== 'string') return call(connection)
      const url = webUrl(given)
      if (!url) return refuse('redirect_url must be an http(s) URL.')
      if (url.origin !== pageOrigin()) {
        const message = `The sign-in is kept for ${pageOrigin()} alone. A page of ${url.origin} will not see it.`
        page.complain('UNSUPPORTED', message, 'warning')
      }
      visit.redirectUrl = url.href
      return call(connection).finally(() => {
        if (!isLoggingIn(connection.tv.getSnapshot())) visit.redirectUrl = undefined
      })
    }, tellRefusal)
  }

  async function authorize({ tv, login, status }: Connection, resource: string): Promise<unknown> {
    visit.carriedResources.delete(resource)
    const awaited = visit.awaitedResources
    // A second press of Play during the login shows its step again, and must not play twice after it. A page for
    // Adobe's SDK gets a token for each call, unless this one takes the place of a try that the viewer gave up.
    const isSecondPress = isLoggingIn(tv.getSnapshot()) && awaited.includes(resource)
    if (isSecondPress && (!followsSdk || login.wasAbandoned())) return tv.getAuthentication()
    awaited.push(resource)
    try {
      return await status.ask('getAuthorization', () => tv.getAuthorization(resource))
    } finally {
      awaited.splice(awaited.indexOf(resource), 1)
    }
  }

  /** For the calls that the client's delegate has no callback for. */
  function ask<Answer>(
    question: (tv: AccessEnabler) => Promise<Answer>,
    fallback: Answer,
    tell: (answer: Answer) => void,
  ): void {
    run(
      ({ tv }) => question(tv).then(tell, () => tell(fallback)),
      () => tell(fallback),
    )
  }

  function isErrorEvent(eventType: string): boolean {
    if (eventType !== 'errorEvent') page.complain('USAGE', 'The only event of bind and unbind is "errorEvent".')
    return eventType === 'errorEvent'
  }

  return {
    setRequestor(requestorId: string, second?: unknown, options?: RequestorOptions | null) {
      // Adobe's reference also passes the options in second place.
      const isOptions = !!second && typeof second === 'object' && !Array.isArray(second)
      session.setRequestor(requestorId, isOptions ? null : second, { ...(isOptions ? second : options) })
    },
    checkAuthentication: () =>
      run(({ tv, status }) => status.ask('checkAuthentication', tv.checkAuthentication), refuseSignIn),
    getAuthentication(redirectUrl) {
      // With no providers each login fails at once, and a page that logs in on each status 0 would freeze.
      if (page.isHearing('deadEnd')) return
      runWithRedirect(
        redirectUrl,
        ({ tv, status }) => status.ask('getAuthentication', tv.getAuthentication),
        refuseSignIn,
      )
    },
    setSelectedProvider: session.setSelectedProvider,
    logout: session.logout,

    checkAuthorization(id) {
      const resource = toResource(id)
      run(({ tv, status }) => {
        visit.carriedResources.delete(resource)
        return status.ask('checkAuthorization', () => tv.checkAuthorization(resource))
      }, refuseAuthorization(resource))
    },
    getAuthorization(id, redirectUrl) {
      const resource = toResource(id)
      runWithRedirect(redirectUrl, (connection) => authorize(connection, resource), refuseAuthorization(resource))
    },

    checkPreauthorizedResources: (resources, cache) =>
      ask(
        (tv) => permittedAmong(tv, resources, cache !== false),
        [],
        (permitted) => page.call('preauthorizedResources', permitted),
      ),
    preauthorize(request, callback) {
      if (!callback?.onResponse && !callback?.onFailure) {
        return page.complain('USAGE', 'preauthorize needs an object with onResponse and onFailure after the request.')
      }
      ask<PreauthorizeAnswer>(
        (tv) => preauthorize(tv, request),
        preauthorizeFailure({ code: 'requestor_not_set', message: NO_REQUESTOR, action: 'none' }),
        ([method, response]) => page.guard(() => callback[method]?.(response)),
      )
    },
    getMetadata: (key, params) =>
      ask(
        (tv) => tv.getMetadata(key, (typeof params === 'string' ? params : params?.[0]) ?? undefined),
        null,
        (metadata) => {
          const data = metadata && (TEXT_METADATA.includes(key) ? String(metadata.value) : metadata.value)
          page.call('setMetadataStatus', key, !!metadata?.encrypted, data)
        },
      ),
    getSelectedProvider: () =>
      ask(
        async (tv) => ({
          provider: await tv.getSelectedProvider(),
          isSignedIn: tv.getSnapshot().status === 'signedIn',
        }),
        { provider: null, isSignedIn: false },
        ({ provider, isSignedIn }) =>
          page.call('selectedProvider', {
            MVPD: provider?.id ?? null,
            AE_State: isSignedIn ? 'User Authenticated' : provider ? 'User Not Authenticated' : 'New User',
          }),
      ),

    bind(eventType, handler) {
      if (!isErrorEvent(eventType)) return
      if (typeof handler === 'string' ? HANDLER_NAME.test(handler) : typeof handler === 'function')
        page.errorHandlers.add(handler)
      else page.complain('USAGE', 'bind needs a function, or the name of a global one in at most 1024 characters.')
    },
    unbind(eventType, handler) {
      if (!isErrorEvent(eventType)) return
      if (handler) page.errorHandlers.delete(handler)
      else page.errorHandlers.clear()
    },
    setProviderDialogURL(url) {
      if (url === 'none') visit.hasDefaultPicker = false
      else page.complain('UNSUPPORTED', 'A picker cannot be loaded from a URL. Define displayProviderDialog instead.')
    },
  }
}
