import type { AccessEnabler, Provider } from '../index.ts'
import { showDefaultPicker } from './default-picker.ts'
import { noteDeparture } from './departure.ts'
import { forgetLogout } from './logout-note.ts'
import type { Page } from './page.ts'
import { toAdobeProvider } from './providers.ts'
import { markedUrl } from './return-watch.ts'
import type { Settings } from './settings.ts'
import type { AdobeProvider } from './types.ts'
import type { Visit } from './visit.ts'
import { openHiddenFrame, reloadAt, takeLoginWindow, type ProviderWindow } from './windows.ts'

/** Does on the page what the client leaves to an app: shows the picker, opens URLs, and hands back where they end. */
export interface LoginUi {
  /** Where the login or logout that is starting is to end. */
  redirectUrl(): string
  showPicker(providers: readonly Provider[]): void
  /** Gets the provider's window ready while the viewer's click still allows a popup. */
  prepareLogin(providerId: string): void
  /** Returns false when the page took our closing of the popup for the viewer's. */
  cancelLogin(): boolean
  openLogin(url: string): Promise<void>
  /** The viewer has closed the provider's window, or come back from its page with Back. */
  wasAbandoned(): boolean
  openLogout(url: string): void
  /** Runs a logout as Adobe's SDKs did: it ends in a new page load, also where the provider has no logout page. */
  withNewPageLoad(logout: () => Promise<unknown>): Promise<void>
  /** Runs a logout that an earlier page load asked for. It must not take this page away. */
  withoutLogoutPage(logout: () => Promise<void>): Promise<void>
  /** Closes the picker and the provider's window. */
  endLogin(): void
  endLogout(): void
  /** The browser has restored the page as it was when it left. */
  resume(): void
}

export interface LoginUiInput {
  page: Page
  visit: Visit
  settings: Settings
  client(): AccessEnabler
  onPick(providerId: string | null): void
}

export function createLoginUi({ page, visit, settings, client, onPick }: LoginUiInput): LoginUi {
  const { returnUrl, notes } = settings
  let held: ProviderWindow | undefined
  let logoutFrame: ProviderWindow | undefined
  let removePicker: (() => void) | undefined
  /** The page has chosen a provider, and had its chance to make a window. */
  let isPrepared = false
  let hasReturned = false
  let skipsLogoutPage = false
  let hasOpenedLogoutPage = false
  let openedUrl: string | undefined
  /** The last answer of `redirectUrl`. */
  let endUrl = ''

  const describe = (provider: Provider): AdobeProvider => toAdobeProvider(provider, visit.options)
  const needsWindow = ({ tempPass, iFrameRequired }: AdobeProvider): boolean =>
    !tempPass && (iFrameRequired || !!visit.options.backgroundLogin)
  const isLoggingOut = (): boolean => client().getSnapshot().status === 'signingOut'
  const destination = (): string => visit.redirectUrl ?? location.href
  const noteLeaving = (url: string): void =>
    noteDeparture(visit.requestorId, { returnUrl: url, resources: visit.awaitedResources })

  function closeWindow(byPage?: boolean): void {
    const closing = held
    held = undefined
    closing?.close(byPage)
  }

  function onLoginReturn(url: string): void {
    hasReturned = true
    closeWindow()
    if (visit.options.backgroundLogin) {
      void client().handleExternalURL(url)
    } else {
      noteLeaving(url)
      reloadAt(destination())
    }
  }

  async function needsPicker(): Promise<boolean> {
    if (isPrepared) return !!held
    // The client chose the provider of the last login. A page that logs in as it loads would undo each Back.
    if (visit.hasTurnedBack) return true
    // Only a choice in the picker makes the page open a window.
    const provider = await client().getSelectedProvider()
    return !!provider && needsWindow(describe(provider))
  }

  const ui: LoginUi = {
    redirectUrl() {
      if (isLoggingOut()) endUrl = visit.options.backgroundLogout ? markedUrl(returnUrl) : location.href
      else endUrl = held ? markedUrl(returnUrl) : destination()
      return endUrl
    },

    showPicker(providers) {
      visit.providers = providers
      hasReturned = false
      removePicker?.()
      if (page.defines('displayProviderDialog')) page.call('displayProviderDialog', providers.map(describe))
      else if (visit.hasDefaultPicker) removePicker = showDefaultPicker(providers.map(describe), onPick)
    },

    prepareLogin(providerId) {
      removePicker?.()
      const provider = visit.providers.filter(({ id }) => id === providerId).map(describe)[0]
      const earlier = held
      held = provider && needsWindow(provider) ? takeLoginWindow(page, provider) : undefined
      // The page has just made its new iframe, and would take `destroyIFrame` to mean that one.
      if (earlier?.target === held?.target) earlier?.letGo()
      else earlier?.close(!!provider?.iFrameRequired)
      isPrepared = true
      openedUrl = undefined
      hasReturned = false
    },

    cancelLogin() {
      if (!hasReturned) closeWindow(true)
      return !hasReturned
    },

    async openLogin(url) {
      const isRepeat = url === openedUrl
      openedUrl = url
      if (held && !held.target.closed) return isRepeat ? held.target.focus() : held.load(url, onLoginReturn)

      // On a repeat, the viewer has closed the window or come back with Back.
      if (isRepeat || (await needsPicker())) return ui.showPicker(visit.providers)
      noteLeaving(endUrl)
      location.assign(url)
    },

    wasAbandoned: () => openedUrl !== undefined && (!held || held.target.closed) && !hasReturned,

    openLogout(url) {
      // The client has stored the logout and told the service.
      forgetLogout(notes, visit.requestorId)
      hasOpenedLogoutPage = true
      if (skipsLogoutPage) return void client().handleExternalURL(endUrl)
      if (!visit.options.backgroundLogout) return location.assign(url)
      logoutFrame = openHiddenFrame(page)
      logoutFrame?.load(url, client().handleExternalURL)
    },

    async withNewPageLoad(logout) {
      const wasSignedIn = client().getSnapshot().status === 'signedIn'
      hasOpenedLogoutPage = false
      await logout()
      // Offline, the browser would show its error page.
      if (!wasSignedIn || hasOpenedLogoutPage || visit.options.backgroundLogout || !navigator.onLine) return
      page.after(0, () => {
        // The page may have gone straight on to another login.
        if (client().getSnapshot().status === 'signedOut') location.reload()
      })
    },

    withoutLogoutPage(logout) {
      skipsLogoutPage = true
      return logout().finally(() => {
        skipsLogoutPage = false
      })
    },

    endLogin() {
      removePicker?.()
      isPrepared = false
      hasReturned = false
      openedUrl = undefined
      visit.redirectUrl = undefined
      closeWindow()
    },

    endLogout() {
      logoutFrame?.close()
      logoutFrame = undefined
    },

    resume() {
      if (isLoggingOut()) void client().handleExternalURL(endUrl)
    },
  }
  return ui
}
