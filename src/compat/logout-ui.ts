import { buildLogoutWindow, type LogoutWindowPorts } from '../../machines/drop-in/logout-window.ts'
import type { ProviderWindow } from '../../machines/drop-in/provider-page.ts'
import type { AccessEnabler } from '../index.ts'
import { describeNoWindow, isFramed, leaveTopWindow, ownTopUrl } from './frames.ts'
import { forgetLogout } from './logout-note.ts'
import type { Page } from './page.ts'
import { markedUrl } from './return-watch.ts'
import type { Settings } from './settings.ts'
import { isWritten, pageUrl } from './urls.ts'
import type { Visit } from './visit.ts'
import { hiddenFrame, openLogoutPopup } from './windows.ts'

/** Joins the `logout-window` chart to the page. */
export interface LogoutUi {
  /** Where the logout that is starting is to end. */
  redirectUrl(): string
  /** Runs a logout that this page load has asked for. */
  run(logout: () => Promise<unknown>): Promise<unknown>
  open(url: string): void
  /** The browser has restored the page as it was when it left. */
  resume(): void
  stop(): void
}

export interface LogoutUiInput {
  page: Page
  visit: Visit
  settings: Settings
  client(): AccessEnabler
}

export function createLogoutUi({ page, visit, settings, client }: LogoutUiInput): LogoutUi {
  const endUrl = (): string => visit.endUrl
  const ports: LogoutWindowPorts = {
    isFramed,
    leaveThisTab: (url) => location.assign(url),
    // The service may refuse another site's page as the way back, and the logout with it.
    leaveTopWindow: (url) => leaveTopWindow(url, ownTopUrl()),
    explainNoWindow: () =>
      page.complain('UNSUPPORTED', `The viewer is signed out here. ${describeNoWindow('logout')}`, 'warning'),
    endWait: () => void client().handleExternalURL(endUrl()),
    mayReload: () => client().getSnapshot().status === 'signedOut' && navigator.onLine && !isWritten(),
    reload: () => location.reload(),
  }
  const chart = page.start(buildLogoutWindow, { ports }, { type: 'logout.ended' })

  /** A browser allows a popup only during the viewer's click, before anyone knows whether there is a page to show. */
  function openWindow(): ProviderWindow | undefined {
    if (visit.options.backgroundLogout) return hiddenFrame()
    const snapshot = client().getSnapshot()
    const mayHavePage = snapshot.status === 'signedIn' && !snapshot.provider.isTempPass
    return isFramed() && mayHavePage ? openLogoutPopup(endUrl) : undefined
  }

  return {
    redirectUrl: () =>
      chart.getSnapshot().context.window ? markedUrl(settings.returnUrl) : (ownTopUrl() ?? pageUrl()),
    run(logout) {
      // A second call waits in the client behind the first, and finds nothing left to show.
      if (chart.getSnapshot().matches('loggingOut')) return logout()
      const isSignedIn = client().getSnapshot().status === 'signedIn'
      const expectsReload = settings.followsSdk && isSignedIn && !visit.options.backgroundLogout
      chart.send({ type: 'logout.asked', window: openWindow(), expectsReload })
      return logout().finally(() => chart.send({ type: 'logout.ended' }))
    },
    open(url) {
      // The client has stored the logout and told the service.
      forgetLogout(settings.notes, visit.requestorId)
      chart.send({ type: 'navigation.needed', url })
    },
    resume: () => chart.send({ type: 'page.restored' }),
    stop: chart.stop,
  }
}
