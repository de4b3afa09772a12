import { defaultHttp } from '../../adapters/http/default.ts'
import { createAccessEnabler, type AccessEnabler, type Snapshot } from '../index.ts'
import { createDelegate } from './delegate.ts'
import { createLoginUi, type LoginUi } from './login-ui.ts'
import type { Page } from './page.ts'
import { watchRequestorDetails, type RequestorDetails } from './requestor-details.ts'
import type { Settings } from './settings.ts'
import { isLoggingIn } from './snapshots.ts'
import { createStatusReporter, type StatusReporter } from './status.ts'
import type { Visit } from './visit.ts'

/** What comes with `setRequestor`, and what a client keeps for life. */
export interface Target {
  baseUrl: string
  applicationId: string | undefined
}

/** One client, joined to the page. */
export interface Connection extends Target {
  tv: AccessEnabler
  ui: LoginUi
  status: StatusReporter
  detailsOf(requestorId: string): RequestorDetails
  close(): void
}

export interface ConnectionInput extends Target {
  page: Page
  visit: Visit
  settings: Settings
  /** The viewer has answered the drop-in's own picker. */
  onPick(providerId: string | null): void
}

function closeWindowsAfterEachFlow(tv: AccessEnabler, ui: LoginUi): void {
  let before = tv.getSnapshot()
  tv.subscribe((snapshot) => {
    if (isLoggingIn(before) && !isLoggingIn(snapshot)) ui.endLogin()
    if (before.status === 'signingOut' && snapshot.status !== 'signingOut') ui.endLogout()
    before = snapshot
  })
}

export function connect({ page, visit, settings, baseUrl, applicationId, onPick }: ConnectionInput): Connection {
  const { clientOptions, notes, followsSdk } = settings
  const getSnapshot = (): Snapshot => tv.getSnapshot()
  const ui = createLoginUi({ page, visit, settings, client: () => tv, onPick })
  const status = createStatusReporter({ page, getSnapshot, tellsUnasked: !followsSdk })
  const { http, detailsOf } = watchRequestorDetails({
    http: clientOptions.http ?? defaultHttp(),
    baseUrl,
    ownDomain: clientOptions.domainName ?? location.hostname,
    notes,
    clock: page.clock,
  })

  const tv: AccessEnabler = createAccessEnabler({
    ...clientOptions,
    baseUrl,
    http,
    deviceInfo: { ...clientOptions.deviceInfo, ...(applicationId && { applicationId }) },
    visitorId: () => visit.options.visitorID || undefined,
    redirectUrl: ui.redirectUrl,
    delegate: createDelegate({ page, ui, status, getSnapshot, givesTokenXml: followsSdk }),
  })
  tv.subscribe((snapshot) => {
    if (isLoggingIn(snapshot)) status.onLoginStep()
  })
  closeWindowsAfterEachFlow(tv, ui)

  function close(): void {
    tv.stop()
    ui.endLogin()
    ui.endLogout()
  }
  return { baseUrl, applicationId, tv, ui, status, detailsOf, close }
}
