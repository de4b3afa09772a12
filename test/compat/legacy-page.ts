import { createAccessEnabler } from 'tve-enabler'
import { installAccessEnabler } from 'tve-enabler/compat'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { onTestFinished, vi } from 'vitest'

export const PAGE_URL = 'https://example.tv/watch?show=1'
export const BACKGROUND = { backgroundLogin: true }
export const NOT_SIGNED_IN = [0, 'User Not Authenticated Error']
export const SIGNED_IN = [1, '']
export const SDK = { sdk: 4 }
export const WITH_AND_WITHOUT = [[{}], [SDK]]
export const HOUR = 3_600_000

const CALLBACKS = [
  'entitlementLoaded',
  'setConfig',
  'displayProviderDialog',
  'createIFrame',
  'destroyIFrame',
  'setAuthenticationStatus',
  'sendTrackingData',
  'setToken',
  'tokenRequestFailed',
  'preauthorizedResources',
  'setMetadataStatus',
  'selectedProvider',
  'onError',
]

function fakePopup(name) {
  const popup = {
    name,
    closed: false,
    location: { href: 'about:blank', search: '', replace: (url) => popup.goTo(url) },
    goTo: (url) => Object.assign(popup.location, { href: url, search: new URL(url).search }),
    close: () => void (popup.closed = true),
    focus: vi.fn(),
  }
  return popup
}

/** A tab on virtual time. Nothing in it really navigates, and each request goes to a sandbox in this process. */
export function openTab(sandboxOptions = {}) {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, keyBits: 1024, ...sandboxOptions })
  let uninstall = () => {}

  const tab = {
    clock,
    sandbox,
    /** Each callback of this page load, as `[name, ...arguments]`. */
    calls: [],
    heard: (name) => tab.calls.filter((call) => call[0] === name).map((call) => call.slice(1)),
    errors: () => tab.heard('onError').map(([event]) => event),
    requestsTo: (endpoint) => sandbox.requests.filter((request) => request.endpoint === endpoint),
    popups: [],
    leftFor: vi.spyOn(location, 'assign').mockImplementation(() => {}),
    reloaded: vi.spyOn(location, 'reload').mockImplementation(() => {}),
    logged: vi.spyOn(console, 'error').mockImplementation(() => {}),
    warned: vi.spyOn(console, 'warn').mockImplementation(() => {}),
    opened: vi.spyOn(window, 'open').mockImplementation((_, name) => {
      if (!tab.popups.some((popup) => popup.name === name && !popup.closed)) tab.popups.push(fakePopup(name))
      return tab.popups.findLast((popup) => popup.name === name)
    }),
    /** Long enough for a paced request. */
    settle: () => clock.advance(2000),
    uninstall: () => uninstall(),

    /** Loads the page anew with every callback defined, and gives its AccessEnabler. */
    load(options = {}, url = PAGE_URL) {
      uninstall()
      window.happyDOM.setURL(url)
      tab.calls.length = 0
      for (const name of CALLBACKS) window[name] = (...args) => void tab.calls.push([name, ...args])
      uninstall = installAccessEnabler({ baseUrl: sandbox.baseUrl, http: sandbox.http, clock, ...options })
      const ae = new window.Adobe.AccessEnabler(sandbox.softwareStatement)
      ae.bind('errorEvent', 'onError')
      return ae
    },

    async start(requestorOptions?, options?) {
      const ae = tab.load(options)
      ae.setRequestor('EXAMPLE', null, requestorOptions)
      await tab.settle()
      return ae
    },

    /** Logs in on the page that the tab left for, and gives the URL that it comes back to. */
    logIn: () => sandbox.login(tab.leftFor.mock.lastCall[0]),

    async signedIn(requestorOptions?, options?) {
      ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
      await tab.settle()
      tab.logIn()
      const ae = await tab.start(requestorOptions, options)
      tab.calls.length = 0
      tab.leftFor.mockClear()
      return ae
    },
  }

  onTestFinished(() => {
    uninstall()
    for (const name of [...CALLBACKS, 'Adobe']) delete window[name]
    localStorage.clear()
    sessionStorage.clear()
    document.body.replaceChildren()
    vi.restoreAllMocks()
  })
  return tab
}

export const statuses = (tab) => tab.heard('setAuthenticationStatus')

/** An app on the main client, in another tab of the same site. */
export async function openOtherTab(tab) {
  const { baseUrl, softwareStatement, http } = tab.sandbox
  const navigateToUrl = (url, { purpose }) =>
    other.handleExternalURL(purpose === 'login' ? tab.sandbox.login(url) : tab.sandbox.finishLogout(url))
  const other = createAccessEnabler({ baseUrl, softwareStatement, http, clock: tab.clock, delegate: { navigateToUrl } })
  onTestFinished(other.stop)
  other.setRequestor('EXAMPLE')
  await tab.settle()
  async function does(call) {
    call()
    await tab.settle()
    window.dispatchEvent(new Event('storage'))
    await tab.settle()
  }
  return {
    logIn: () => does(() => [other.setSelectedProvider('cablevue'), other.getAuthentication()]),
    logOut: () => does(other.logout),
  }
}

export async function logInInPopup(tab) {
  await tab.settle()
  const popup = tab.popups.at(-1)
  popup.goTo(tab.sandbox.login(popup.location.href))
  await tab.settle()
}
