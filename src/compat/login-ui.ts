import { buildLoginWindow, wasAbandoned, type LoginWindowPorts } from '../../machines/drop-in/login-window.ts'
import type { AccessEnabler, Provider } from '../index.ts'
import { showDefaultPicker } from './default-picker.ts'
import { noteDeparture } from './departure.ts'
import { describeNoWindow, isFramed, leaveTopWindow, topUrl } from './frames.ts'
import { tabNotes } from './notes.ts'
import type { Page } from './page.ts'
import { toAdobeProvider } from './providers.ts'
import { markedUrl } from './return-watch.ts'
import type { Settings } from './settings.ts'
import type { AdobeProvider } from './types.ts'
import { isWritten, pageUrl } from './urls.ts'
import type { Visit } from './visit.ts'
import { reloadAt, takeLoginWindow } from './windows.ts'

/** Joins the `login-window` chart to the page. */
export interface LoginUi {
  /** Where the login that is starting is to end. */
  redirectUrl(): string
  showPicker(providers: readonly Provider[]): void
  /** Gets the provider's window ready while the viewer's click still allows a popup. */
  prepare(providerId: string): void
  open(url: string): void
  cancel(): void
  wasAbandoned(): boolean
  /** Closes the picker and the provider's window. */
  end(): void
  stop(): void
}

export interface LoginUiInput {
  page: Page
  visit: Visit
  settings: Settings
  client(): AccessEnabler
  /** The viewer has answered the drop-in's own picker. */
  onPick(providerId: string | null): void
}

export function createLoginUi({ page, visit, settings, client, onPick }: LoginUiInput): LoginUi {
  let removePicker: (() => void) | undefined

  const describe = (provider: Provider): AdobeProvider => toAdobeProvider(provider, visit.options)
  const needsWindow = ({ tempPass, iFrameRequired }: AdobeProvider): boolean =>
    !tempPass && (iFrameRequired || !!visit.options.backgroundLogin || isFramed())
  const noteLeaving = (returnUrl: string): void =>
    noteDeparture(visit.requestorId, { returnUrl, resources: visit.awaitedResources })
  /** Browsers often deny storage to another site's frame. */
  const forgetsOnUnload = (): boolean => isFramed() && tabNotes.isBlocked() && !settings.clientOptions.storage
  const wayBackToFrame = (): string | undefined => (forgetsOnUnload() ? undefined : topUrl())

  const ports: LoginWindowPorts = {
    showPicker() {
      removePicker?.()
      const providers = visit.providers.map(describe)
      if (page.defines('displayProviderDialog')) page.call('displayProviderDialog', providers)
      else if (visit.hasDefaultPicker) removePicker = showDefaultPicker(providers, onPick)
    },
    hidePicker: () => removePicker?.(),
    hasTurnedBack: () => visit.hasTurnedBack,
    needsWindow: () =>
      client()
        .getSelectedProvider()
        .then((provider) => !!provider && needsWindow(describe(provider))),
    isFramed,
    leaveThisTab(url) {
      noteLeaving(visit.endUrl)
      location.assign(url)
    },
    leaveTopWindow: (url) => leaveTopWindow(url, wayBackToFrame()).then(() => noteLeaving(visit.endUrl)),
    explainNoWindow: () => page.complain('UNSUPPORTED', describeNoWindow('login')),
    endsInPlace: () => !!visit.options.backgroundLogin || isWritten() || forgetsOnUnload(),
    finishInPlace: (url) => void client().handleExternalURL(url),
    finishAfterReload(url) {
      noteLeaving(url)
      reloadAt(visit.redirectUrl ?? location.href)
    },
    cancelLogin: () => client().setSelectedProvider(null),
  }
  const chart = page.start(buildLoginWindow, { ports }, { type: 'login.ended' })

  return {
    redirectUrl() {
      if (chart.getSnapshot().context.window) return markedUrl(settings.returnUrl)
      return (isFramed() ? wayBackToFrame() : visit.redirectUrl) ?? pageUrl()
    },
    showPicker(providers) {
      visit.providers = providers
      chart.send({ type: 'picker.needed' })
    },
    prepare(providerId) {
      const [provider] = visit.providers.filter(({ id }) => id === providerId).map(describe)
      const window = provider && needsWindow(provider) ? takeLoginWindow(page, provider, () => visit.endUrl) : undefined
      chart.send({ type: 'provider.chosen', window, hasNewFrame: !!provider?.iFrameRequired })
    },
    open: (url) => chart.send({ type: 'navigation.needed', url }),
    cancel: () => chart.send({ type: 'cancel.asked' }),
    wasAbandoned: () => wasAbandoned(chart.getSnapshot()),
    end() {
      visit.redirectUrl = undefined
      chart.send({ type: 'login.ended' })
    },
    stop: chart.stop,
  }
}
