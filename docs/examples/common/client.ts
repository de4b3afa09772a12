import { createAccessEnabler } from 'tve-enabler'
import type { AccessEnabler, AccessEnablerOptions, Authorization, EntitlementError } from 'tve-enabler'

declare global {
  /** Set by `/settings.js`: the sandbox's `baseUrl` and `softwareStatement`, and the `flow`. */
  var settings: AccessEnablerOptions
}

const REQUESTOR = 'EXAMPLE'
export const RESOURCES = ['news', 'premium']

/** Makes the app's one client. This does no I/O, so it is safe on a server too. */
export function createClient(options: AccessEnablerOptions): AccessEnabler {
  const tv = createAccessEnabler({ ...options, delegate: { navigateToUrl: (url) => location.assign(url) } })
  // While the tab was hidden, the viewer may have finished a login elsewhere, such as in the provider's app.
  globalThis.document?.addEventListener('visibilitychange', () => {
    if (!document.hidden) tv.setRequestor(REQUESTOR)
  })
  return tv
}

/** Runs in the browser, on each page load. Resolves to the play that sent the viewer to log in, or to `null`. */
export function start(tv: AccessEnabler): Promise<Authorization | null> {
  const started = tv.setRequestor(REQUESTOR)
  tv.handleExternalURL(location.href)
  return started.then(tv.resumeAuthorization, () => null)
}

/** A real app sends `mediaToken` to its server, which starts the stream. */
const playing = ({ resource, mediaToken }: Authorization): string =>
  `Playing ${resource}. Media token: ${mediaToken.slice(0, 32)}…`

const refusal = (title: string, { code, details }: EntitlementError): string =>
  `Cannot play ${title} (${code}). ${details ?? ''}`

/** Starts the client, and shows how a resumed play went. Running it twice, as StrictMode does, is harmless. */
export function launch(tv: AccessEnabler, show: (line: string) => void): void {
  start(tv).then(
    (resumed) => resumed && show(playing(resumed)),
    (error) => show(refusal('your programme', error)),
  )
}

/** Resolves to a line for the viewer. */
export const play = (tv: AccessEnabler, resource: string): Promise<string> =>
  tv.getAuthorization(resource).then(playing, (error) => refusal(resource, error))
