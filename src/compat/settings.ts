import { ENVIRONMENTS } from '../index.ts'
import type { Page } from './page.ts'
import type { CompatOptions } from './types.ts'

const LOOPBACK = /^(localhost|127\.0\.0\.1|\[::1\])$/

/** Resolves `text` against the page, or gives nothing unless it is an `http(s)` URL. */
export function webUrl(text: unknown): URL | undefined {
  try {
    const url = new URL(text as string, location.href)
    return typeof text === 'string' && /^https?:$/.test(url.protocol) ? url : undefined
  } catch {
    return undefined
  }
}

/** Pages name endpoints as `http://host/adobe-services`, `//host` or `host`. REST API v2 is at the host, on HTTPS. */
function originOfEndpoint(endpoint: unknown): string {
  const text = typeof endpoint === 'string' ? endpoint.trim() : ''
  const url = /^[a-z]+:\/\/|^\/\//i.test(text) ? webUrl(text) : /^[\w[]/.test(text) && webUrl(`https://${text}`)
  if (!url) throw new TypeError(`The endpoint ${JSON.stringify(endpoint)} of setRequestor is not an http(s) URL.`)
  return LOOPBACK.test(url.hostname) ? url.origin : `https://${url.host}`
}

/** There is no default, so that a page under test never reaches the live service by an oversight. */
export function chooseOrigin(page: Page, { baseUrl, environment }: CompatOptions, endpoints: unknown): string {
  if (baseUrl) return baseUrl
  const origins = ([] as unknown[]).concat(endpoints || []).map(originOfEndpoint)
  if (origins.some((origin) => origin !== origins[0])) {
    page.complain('UNSUPPORTED', `Several endpoints cannot be merged. Only ${origins[0]} is used.`, 'warning')
  }
  if (origins[0]) return origins[0]

  const names = Object.keys(ENVIRONMENTS)
  if (environment && names.includes(environment)) return ENVIRONMENTS[environment]
  const fault = environment ? `There is no environment ${JSON.stringify(environment)}` : 'No service is named'
  throw new TypeError(
    `${fault}. Add ?environment= (${names.join(', ')}) or ?baseUrl= to the script's URL, or give installAccessEnabler one of them.`,
  )
}

export function checkOptions({ returnUrl, configAs = 'document' }: CompatOptions): void {
  if (returnUrl !== undefined && webUrl(returnUrl)?.origin !== location.origin) {
    throw new TypeError(`returnUrl must be a page of ${location.origin}, or the end of a login cannot be seen.`)
  }
  if (configAs !== 'document' && configAs !== 'text') {
    throw new TypeError(`configAs must be "document" or "text", not ${JSON.stringify(configAs)}.`)
  }
}
