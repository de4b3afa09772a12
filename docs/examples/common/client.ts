import { createAccessEnabler, type AccessEnabler, type AccessEnablerOptions, type EntitlementError } from 'tve-enabler'

declare global {
  /** Set by `/settings.js`: the sandbox's `baseUrl` and `softwareStatement`, and the `flow`. */
  var settings: AccessEnablerOptions
}

export const RESOURCES = ['news', 'premium']

/** Makes the app's one client. This does no I/O, so it is safe on a server too. */
export const createClient = (options: AccessEnablerOptions): AccessEnabler =>
  createAccessEnabler({ ...options, delegate: { navigateToUrl: (url) => location.assign(url) } })

/** Runs in the browser, on each page load. Running it twice, as StrictMode does, is harmless. */
export function start(tv: AccessEnabler): void {
  tv.setRequestor('EXAMPLE')
  tv.handleExternalURL(location.href)
}

/** Resolves to a line for the viewer. A real app sends `mediaToken` to its server, which starts the stream. */
export async function play(tv: AccessEnabler, resource: string): Promise<string> {
  try {
    const { mediaToken } = await tv.getAuthorization(resource)
    return `Playing ${resource}. Media token: ${mediaToken.slice(0, 32)}…`
  } catch (error) {
    const { details, code } = error as EntitlementError
    return `Cannot play ${resource} (${code}). ${details ?? ''}`
  }
}
