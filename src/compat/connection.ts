import { defaultHttp } from '../../adapters/http/default.ts'
import { createAccessEnabler, type AccessEnabler, type Snapshot } from '../index.ts'
import { createDelegate } from './delegate.ts'
import { createLoginUi, type LoginUi } from './login-ui.ts'
import { createLogoutUi, type LogoutUi } from './logout-ui.ts'
import type { Page } from './page.ts'
import { watchRequestorDetails, type RequestorDetails } from './requestor-details.ts'
import type { Settings } from './settings.ts'
import { isLoggingIn } from './snapshots.ts'
import { createStatusReporter, type StatusReporter } from './status.ts'
import { pageUrl } from './urls.ts'
import type { Visit } from './visit.ts'

/** What comes with `setRequestor`, and what a client keeps for life. */
export interface Target {
  baseUrl: string
  applicationId: string | undefined
}

/** One client, joined to the page. */
export interface Connection extends Target {
  tv: AccessEnabler
  login: LoginUi
  logout: LogoutUi
  status: StatusReporter
  detailsOf(requestorId: string): RequestorDetails
  close(): void
}

export interface ConnectionInput extends Target {
  page: Page
  visit: Visit
  settings: Settings
  onPick(providerId: string | null): void
  resumePlays(): void
}

export function connect(input: ConnectionInput): Connection {
  const { page, visit, settings, baseUrl, applicationId, onPick, resumePlays } = input
  const { clientOptions, notes, followsSdk } = settings
  const domainName = clientOptions.domainName ?? new URL(pageUrl()).hostname
  const getSnapshot = (): Snapshot => tv.getSnapshot()
  const login = createLoginUi({ page, visit, settings, client: () => tv, onPick })
  const logout = createLogoutUi({ page, visit, settings, client: () => tv })
  const status = createStatusReporter({ page, getSnapshot, tellsUnasked: !followsSdk, resumePlays })
  const { http, detailsOf } = watchRequestorDetails({
    http: clientOptions.http ?? defaultHttp(),
    baseUrl,
    ownDomain: domainName,
    notes,
    clock: page.clock,
  })

  const tv: AccessEnabler = createAccessEnabler({
    ...clientOptions,
    ...(domainName && { domainName }),
    baseUrl,
    http,
    deviceInfo: { ...clientOptions.deviceInfo, ...(applicationId && { applicationId }) },
    visitorId: () => visit.options.visitorID || undefined,
    redirectUrl: () => (visit.endUrl = (getSnapshot().status === 'signingOut' ? logout : login).redirectUrl()),
    delegate: createDelegate({ page, login, logout, status, getSnapshot, givesTokenXml: followsSdk }),
  })
  let before = tv.getSnapshot()
  tv.subscribe((snapshot) => {
    status.onSnapshot(snapshot)
    if (isLoggingIn(before) && !isLoggingIn(snapshot)) login.end()
    before = snapshot
  })

  function close(): void {
    tv.stop()
    login.stop()
    logout.stop()
    status.stop()
  }
  return { baseUrl, applicationId, tv, login, logout, status, detailsOf, close }
}
