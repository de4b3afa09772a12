import type { EntitlementDelegate, EntitlementStatus, Snapshot } from '../index.ts'
import type { LoginUi } from './login-ui.ts'
import type { LogoutUi } from './logout-ui.ts'
import type { Page } from './page.ts'
import { signedInProviderId } from './snapshots.ts'
import type { StatusReporter } from './status.ts'
import { toTokenXml } from './token-xml.ts'
import { trackAuthorization } from './tracking.ts'
import type { AdobeErrorEvent } from './types.ts'

/** The ids that describe the sign-in: none, degraded, a TempPass, or a TempPass that has ended. */
const SIGN_IN_IDS = ['N000', 'N010', 'N011', 'N111']

export interface DelegateInput {
  page: Page
  login: LoginUi
  logout: LogoutUi
  status: StatusReporter
  getSnapshot(): Snapshot
  givesTokenXml: boolean
}

const toErrorEvent = ({ errorId, level, message, resource, error }: EntitlementStatus): AdobeErrorEvent => ({
  errorId,
  level,
  message: error?.details || message,
  ...(resource !== undefined && { resource }),
  ...(error && { code: error.code }),
  ...(error?.trace && { trace: error.trace }),
})

/** The client's delegate, in terms of the page's global callbacks. Tracking comes before the answer that it describes. */
export function createDelegate(input: DelegateInput): EntitlementDelegate {
  const { page, login, logout, status, getSnapshot, givesTokenXml } = input
  /** The client announces such an event just before the status that it describes. */
  let signInEvent: AdobeErrorEvent | undefined
  return {
    displayProviderDialog: login.showPicker,
    navigateToUrl: (url, { purpose }) => (purpose === 'logout' ? logout : login).open(url),
    setAuthenticationStatus(value, errorCode) {
      const event = signInEvent
      signInEvent = undefined
      status.onStatus(value, errorCode, event)
    },
    setToken(token, resource) {
      trackAuthorization(page, signedInProviderId(getSnapshot()))
      page.call('setToken', resource, givesTokenXml ? toTokenXml(token) : token)
    },
    tokenRequestFailed(resource, errorCode, details) {
      trackAuthorization(page, signedInProviderId(getSnapshot()), errorCode, details)
      page.call('tokenRequestFailed', resource, errorCode, details)
    },
    status(report) {
      if (SIGN_IN_IDS.includes(report.errorId) && report.resource === undefined) signInEvent = toErrorEvent(report)
      else page.emit(toErrorEvent(report))
    },
  }
}
