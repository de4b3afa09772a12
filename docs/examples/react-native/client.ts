import { createAccessEnabler } from 'tve-enabler'
import type { AccessEnabler, AccessEnablerOptions, Authorization, StorageAdapter } from 'tve-enabler'

/** The modules that an app imports. They are passed in so that a test can stand in for them. */
export interface NativeModules {
  /** From `@react-native-async-storage/async-storage`. */
  AsyncStorage: StorageAdapter
  /** From `expo-web-browser`. */
  WebBrowser: { openAuthSessionAsync(url: string, redirectUrl: string): Promise<{ type: string }> }
  /** From `react-native`. */
  Linking: {
    getInitialURL(): Promise<string | null | undefined>
    addEventListener(type: 'url', listener: (event: { url: string }) => void): unknown
  }
  /** From `react-native`. */
  AppState: { addEventListener(type: 'change', listener: (state: string) => void): unknown }
}

/** Starts the player, or shows the refusal. `null` means that there is nothing to play. */
type Play = (authorizing: Promise<Authorization | null>) => void

const REQUESTOR = 'EXAMPLE'
const REDIRECT_URL = 'exampletv://signed-in'

/** Makes the app's one client. `options` holds `baseUrl`, `softwareStatement`, `domainName` and `deviceId`. */
export function startClient(native: NativeModules, options: AccessEnablerOptions, play: Play): AccessEnabler {
  const { AsyncStorage, WebBrowser, Linking, AppState } = native

  async function openSheet(url: string, purpose: 'login' | 'logout'): Promise<void> {
    const result = await WebBrowser.openAuthSessionAsync(url, REDIRECT_URL).catch(() => ({ type: 'cancel' }))
    if (result.type === 'cancel' && purpose === 'login') tv.setSelectedProvider(null)
    // Android can report `dismiss` after a login that worked, so let the client ask the service.
    else tv.handleExternalURL(REDIRECT_URL)
  }

  const tv = createAccessEnabler({
    ...options,
    storage: AsyncStorage,
    redirectUrl: REDIRECT_URL,
    handleSVC: true,
    delegate: { navigateToUrl: (url, { purpose }) => void openSheet(url, purpose) },
  })
  tv.setRequestor(REQUESTOR)

  // If the system killed the app behind the sheet, the redirect starts it again.
  Linking.getInitialURL().then((url) => url && void tv.handleExternalURL(url))
  Linking.addEventListener('url', ({ url }) => tv.handleExternalURL(url))
  // In the background a login may have been finished, or a sign-in may have expired.
  AppState.addEventListener('change', (state) => state === 'active' && tv.setRequestor(REQUESTOR))

  // A play is left over if the app was killed during its login, or if that login was finished late.
  let wasSignedIn = false
  tv.subscribe(({ status }) => {
    if (status === 'signedIn' && !wasSignedIn) play(tv.resumeAuthorization())
    wasSignedIn = status === 'signedIn'
  })
  return tv
}
