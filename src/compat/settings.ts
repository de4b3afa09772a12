import { ENVIRONMENTS } from '../index.ts'
import { siteNotes, tabNotes, type Notes } from './notes.ts'
import type { Page } from './page.ts'
import type { CompatOptions } from './types.ts'
import { pageOrigin, webUrl } from './urls.ts'

const LOOPBACK = /^(localhost|127\.0\.0\.1|\[::1\])$/
/** A tag gives text, which may be the SDK's whole version. */
const SDK_VERSION = /^v?([234])(\.(\d+|x))*$/i

type OwnOption = 'sdk' | 'environment' | 'baseUrl' | 'returnUrl' | 'configAs'

/** The options, with their defaults filled in. */
export interface Settings extends Pick<CompatOptions, Exclude<OwnOption, 'sdk'>> {
  /** The page was written for one of Adobe's SDKs, and not for this drop-in. */
  followsSdk: boolean
  hasReadyMadeGlobals: boolean
  /** Why `sdk` cannot be read. */
  sdkFault: string | undefined
  /** An app that chose its own storage keeps the drop-in out of `localStorage` too. */
  notes: Notes
  clientOptions: Omit<CompatOptions, OwnOption>
}

/** The setting wins over the statement in the page's code, which was made for an SDK and no longer works. */
export function readSettings(options: CompatOptions, statementInPage?: string): Settings {
  const { sdk, environment, baseUrl, returnUrl, configAs, ...clientOptions } = options
  const version = SDK_VERSION.exec(String(sdk).trim())?.[1]
  return {
    environment,
    baseUrl,
    returnUrl,
    configAs: configAs ?? (version ? 'text' : 'document'),
    followsSdk: !!version,
    hasReadyMadeGlobals: version === '2' || version === '3',
    sdkFault: version || isBlank(sdk) ? undefined : `sdk must be 2, 3 or 4, not ${JSON.stringify(sdk)}.`,
    notes: clientOptions.storage ? tabNotes : siteNotes,
    clientOptions: { ...clientOptions, softwareStatement: clientOptions.softwareStatement || statementInPage },
  }
}

/** What a page's empty variable or unfilled template leaves in a list. */
export const isBlank = (value: unknown): boolean =>
  value === undefined || value === null || (typeof value === 'string' && value.trim() === '')

/** Pages name endpoints as `http://host/adobe-services`, `//host` or `host`. REST API v2 is at the host, on HTTPS. */
function originOfEndpoint(endpoint: unknown): string {
  const text = typeof endpoint === 'string' ? endpoint.trim() : ''
  const isBareHost = /^[\w[]/.test(text) && !/^[a-z]+:\/\//i.test(text)
  const withScheme = isBareHost ? `https://${text}` : text
  // A path alone would be resolved against the page.
  const url = /^([a-z]+:)?\/\//i.test(withScheme) && webUrl(withScheme)
  if (!url) throw new TypeError(`The endpoint ${JSON.stringify(endpoint)} of setRequestor is not an http(s) URL.`)
  return LOOPBACK.test(url.hostname) ? url.origin : `https://${url.host}`
}

/** There is no default, so that a page under test never reaches the live service by an oversight. */
export function chooseOrigin(page: Page, { baseUrl, environment }: Settings, endpoints: unknown): string {
  if (baseUrl) return baseUrl
  const listed: unknown[] = Array.isArray(endpoints) ? endpoints : [endpoints]
  const origins = listed.filter((endpoint) => endpoint && !isBlank(endpoint)).map(originOfEndpoint)
  if (origins.some((origin) => origin !== origins[0])) {
    page.complain('UNSUPPORTED', `Several endpoints cannot be merged. Only ${origins[0]} is used.`, 'warning')
  }
  if (origins[0]) return origins[0]

  const names = Object.keys(ENVIRONMENTS)
  if (environment && names.includes(environment)) return ENVIRONMENTS[environment]
  const fault = environment ? `There is no environment ${JSON.stringify(environment)}` : 'No service is named'
  throw new TypeError(
    `${fault}. Add ?environment= (${names.join(', ')}) or ?baseUrl= to the script's URL, or give one of them to installAccessEnabler. A script that is run as text, as by $.getScript, has no URL: use window.tveEnablerSettings.`,
  )
}

export function checkSettings({ sdkFault, returnUrl, configAs, clientOptions }: Settings): void {
  if (sdkFault) throw new TypeError(sdkFault)
  if (!clientOptions.softwareStatement && !clientOptions.getAccessToken) {
    throw new TypeError(
      'There is no softwareStatement. Get one for REST API v2 from Adobe, and give it as that setting. A page for SDK 4 may pass it to new Adobe.AccessEnabler instead.',
    )
  }
  if (clientOptions.http && typeof clientOptions.http !== 'function') throw new TypeError('http must be a function.')
  if (returnUrl !== undefined && webUrl(returnUrl)?.origin !== pageOrigin()) {
    throw new TypeError(`returnUrl must be a page of ${pageOrigin()}, or the end of a login cannot be seen.`)
  }
  if (configAs !== 'document' && configAs !== 'text') {
    throw new TypeError(`configAs must be "document" or "text", not ${JSON.stringify(configAs)}.`)
  }
}
