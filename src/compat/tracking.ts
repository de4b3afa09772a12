import type { Page } from './page.ts'

type Kinds = readonly (readonly [string, RegExp])[]

// In each list the first match counts: an Xbox also says Windows, and Android also says Linux.
const DEVICE_TYPES: Kinds = [
  ['gameconsole', /Xbox|PlayStation|Nintendo/],
  ['unknown', /TV|Web0S|CrKey|AFT[A-Z]/],
  ['tablet', /iPad|Android(?!.*Mobile)/],
  ['mobile', /Mobile|iPhone/],
  ['computer', /Windows|Macintosh|X11/],
]
const SYSTEMS: Kinds = [
  ['Windows', /Windows/],
  ['Android', /Android/],
  ['iOS', /iPhone|iPad/],
  ['Mac OS X', /Macintosh/],
  ['Chrome OS', /CrOS/],
  ['Linux', /Linux/],
]

/** Adobe's SDK sent a hash of the viewer's id here. REST API v2 has none, and the id itself is not for analytics. */
const NO_GUID = ''

const kindOf = (kinds: Kinds): string => kinds.find(([, sign]) => sign.test(navigator.userAgent))?.[0] ?? 'unknown'
const device = (): string[] => [kindOf(DEVICE_TYPES), 'html5', kindOf(SYSTEMS)]

export function trackSelection(page: Page, providerId: string): void {
  page.call('sendTrackingData', 'mvpdSelection', [providerId, ...device()])
}

export function trackAuthentication(page: Page, isSignedIn: boolean, providerId: string, wasCached: boolean): void {
  page.call('sendTrackingData', 'authenticationDetection', [isSignedIn, providerId, NO_GUID, wasCached, ...device()])
}

/** No authorization is ever answered from a cache. */
export function trackAuthorization(page: Page, providerId: string, errorCode = '', details = ''): void {
  const data = [!errorCode, providerId, NO_GUID, false, errorCode, details, ...device()]
  page.call('sendTrackingData', 'authorizationDetection', data)
}
