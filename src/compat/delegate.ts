import type { EntitlementDelegate, EntitlementStatus, Snapshot } from '../index.ts'
import type { LoginUi } from './login-ui.ts'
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
  ui: LoginUi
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
export const createDelegate = ({
  page,
  ui,
  status,
  getSnapshot,
  givesTokenXml,
}: DelegateInput): EntitlementDelegate => ({
  displayProviderDialog: ui.showPicker,
  navigateToUrl(url, { purpose }) {
    if (purpose === 'logout') ui.openLogout(url)
    else void ui.openLogin(url)
  },
  setAuthenticationStatus: status.onStatus,
  setToken(token, resource) {
    trackAuthorization(page, signedInProviderId(getSnapshot()))
    page.call('setToken', resource, givesTokenXml ? toTokenXml(token) : token)
  },
  tokenRequestFailed(resource, errorCode, details) {
    trackAuthorization(page, signedInProviderId(getSnapshot()), errorCode, details)
    page.call('tokenRequestFailed', resource, errorCode, details)
  },
  status(report) {
    if (SIGN_IN_IDS.includes(report.errorId) && report.resource === undefined) status.onEvent(toErrorEvent(report))
    else page.emit(toErrorEvent(report))
  },
})
