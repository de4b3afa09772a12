import { createAccessEnabler, type AccessEnablerOptions } from 'tve-enabler'
import type { ConcurrencyOptions } from 'tve-enabler/playback'
import { connectAccessEnabler, type RemoteOptions } from 'tve-enabler/remote'

declare global {
  /** Set by `/settings.js`: the sandbox's `baseUrl` and `softwareStatement`, or a `gatewayUrl`, and the `flow`. */
  var settings: AccessEnablerOptions | RemoteOptions
  /** Set there too, for the examples that limit streams. */
  var concurrency: ConcurrencyOptions | undefined
}

const delegate = { navigateToUrl: (url: string) => location.assign(url) }

/** Makes the app's one client. This does no I/O, so it is safe on a server too. Your app needs only one of the two. */
export const createClient = (options: typeof settings) =>
  'gatewayUrl' in options
    ? connectAccessEnabler({ ...options, delegate })
    : createAccessEnabler({ ...options, delegate })
