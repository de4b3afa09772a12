import { toConfigDocument } from './config-xml.ts'
import type { Connection } from './connection.ts'
import { findDeparture, forgetDeparture, hasTurnedBack } from './departure.ts'
import { forgetLogout, isOvertaken, type LogoutNote } from './logout-note.ts'
import { messageOf, type Page } from './page.ts'
import { toAdobeProvider } from './providers.ts'
import type { Settings } from './settings.ts'
import type { Visit } from './visit.ts'

export interface Launch {
  page: Page
  visit: Visit
  settings: Settings
  connection: Connection
  requestorId: string
  /** The logout that an earlier page load left unfinished. */
  logout: LogoutNote | undefined
}

function tellConfig({ page, visit, settings, connection, requestorId }: Launch): void {
  const providers = visit.providers.map((provider) => toAdobeProvider(provider, visit.options))
  const xml = toConfigDocument(connection.detailsOf(requestorId), providers)
  page.call('setConfig', settings.configAs === 'text' ? new XMLSerializer().serializeToString(xml) : xml)
}

async function setRequestor(launch: Launch): Promise<boolean> {
  const { page, visit, connection, requestorId } = launch
  try {
    await connection.tv.setRequestor(requestorId)
    visit.providers = await connection.tv.getProviders()
  } catch (error) {
    // The client has told the bound handlers. Adobe's SDK has no callback for this, and many pages bind none.
    page.guard(() => console.error(`tve-enabler: setRequestor failed. ${messageOf(error)}`))
    return false
  }
  visit.requestorId = requestorId
  if (visit.options.callSetConfig !== false && page.defines('setConfig')) page.guard(() => tellConfig(launch))
  return true
}

/** Finishes the login or the logout during which the last page was unloaded. */
async function finishLastPage({ visit, settings, connection, requestorId, logout }: Launch): Promise<void> {
  const { tv, status } = connection
  const departure = findDeparture(requestorId)
  visit.hasTurnedBack = hasTurnedBack(requestorId)
  if (departure) {
    // Adobe's SDKs forgot these calls with the page, so their pages ask again.
    if (!settings.followsSdk) visit.carriedResources = new Set(departure.resources)
    await tv.handleExternalURL(departure.returnUrl)
  } else if (logout && !isOvertaken(logout, tv.getSnapshot())) {
    await tv.logout()
    status.onLastLogoutFinished()
  }
  forgetDeparture(requestorId)
  if (logout) forgetLogout(settings.notes, requestorId)
}

/** Does the work of the page's `setRequestor`, and tells whether the requestor is set. */
export function start(launch: Launch): Promise<boolean> {
  const { visit, connection, requestorId } = launch
  if (visit.requestorId === requestorId) return setRequestor(launch)

  return connection.status.launch(async () => {
    if (!(await setRequestor(launch))) return false
    await finishLastPage(launch)
    return true
  })
}
