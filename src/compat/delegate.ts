import type { AccessEnabler, EntitlementDelegate } from '../index.ts'
import type { LoginUi } from './login-ui.ts'
import type { Page } from './page.ts'
import type { Visit } from './session.ts'
import { trackAuthentication, trackAuthorization } from './tracking.ts'

/** The client's delegate, in terms of the page's global callbacks. */
export interface PageDelegate extends Required<Omit<EntitlementDelegate, 'setRequestorComplete'>> {
  /**
   * Keeps the outcome of `work`, the return from a login, for the page's own `checkAuthentication` to hear. A page
   * that heard it twice would start its player twice.
   */
  withhold(work: () => Promise<unknown>): Promise<void>
  /** Tells the outcome to a page that did not ask. */
  release(): void
}

export function createDelegate(page: Page, visit: Visit, ui: LoginUi, client: () => AccessEnabler): PageDelegate {
  let isWithholding = false
  let lastCodeSincePicker = ''
  let withheld: [1 | 0, string] | undefined

  function providerId(): string {
    const snapshot = client().getSnapshot()
    return snapshot.status === 'signedIn' ? snapshot.provider.id : ''
  }

  function tellStatus(status: 1 | 0, errorCode: string): void {
    const wasCached = !!status && !visit.hasUntoldLogin
    const code = withheld?.[0] === status ? withheld[1] : errorCode
    withheld = undefined
    visit.hasUntoldLogin = false
    visit.isHearingDeadEnd = code === 'Provider not Available Error' && code === lastCodeSincePicker
    lastCodeSincePicker = code
    page.call('setAuthenticationStatus', status, code)
    visit.isHearingDeadEnd = false
    trackAuthentication(page, !!status, status ? providerId() : '', wasCached)
  }

  return {
    displayProviderDialog(providers) {
      lastCodeSincePicker = ''
      ui.showPicker((visit.providers = providers))
    },
    navigateToUrl(url, { purpose }) {
      if (purpose === 'logout') ui.openLogout(url)
      else void ui.openLogin(url)
    },
    setAuthenticationStatus(status, errorCode) {
      if (isWithholding) withheld = [status, errorCode]
      else tellStatus(status, errorCode)
    },
    setToken(token, resource) {
      page.call('setToken', resource, token)
      trackAuthorization(page, providerId())
    },
    tokenRequestFailed(resource, errorCode, details) {
      page.call('tokenRequestFailed', resource, errorCode, details)
      trackAuthorization(page, providerId(), errorCode, details)
    },
    status({ errorId, level, message, resource, error }) {
      page.emit({
        errorId,
        level,
        message: error?.details || message,
        ...(resource !== undefined && { resource }),
        ...(error && { code: error.code }),
        ...(error?.trace && { trace: error.trace }),
      })
    },

    async withhold(work) {
      isWithholding = true
      await work()
      isWithholding = false
    },
    release() {
      if (withheld) tellStatus(...withheld)
    },
  }
}
