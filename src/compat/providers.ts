import type { Provider } from '../index.ts'
import type { AdobeProvider, MvpdConfig, RequestorOptions } from './types.ts'

const DEFAULT_WIDTH = 600
const DEFAULT_HEIGHT = 600

/** What XML 1.0 cannot hold, even escaped: most control characters, and half a surrogate pair. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu

const pixels = (given: unknown, fallback: number): number => (Number(given) >= 1 ? Math.round(Number(given)) : fallback)

/** REST API v2 says nothing of iframes, so only the page's own `mvpdConfig` asks for one. */
export function toAdobeProvider(provider: Provider, { mvpdConfig }: RequestorOptions): AdobeProvider {
  const config: MvpdConfig = mvpdConfig?.[provider.id] ?? {}
  const popup = String(config.iFrameRequired) === 'true'
  const width = pixels(config.iFrameWidth, DEFAULT_WIDTH)
  const height = pixels(config.iFrameHeight, DEFAULT_HEIGHT)
  return {
    ID: provider.id,
    displayName: provider.displayName,
    logoURL: provider.logoUrl,
    tempPass: provider.isTempPass,
    iFrameRequired: popup,
    iFrameWidth: width,
    iFrameHeight: height,
    popup,
    width,
    height,
  }
}

/** The argument of `setConfig`. It is built from nodes, so no provider's text can become markup. */
export function toConfigDocument(requestorId: string, providers: readonly AdobeProvider[]): Document {
  const xml = new DOMParser().parseFromString('<config/>', 'application/xml')
  const add = (parent: Element, name: string, fields: Record<string, string | number | boolean> = {}): Element => {
    const element = parent.appendChild(xml.createElementNS(null, name))
    for (const field of Object.keys(fields)) {
      add(element, field).textContent = String(fields[field]).replace(NOT_XML, '\ufffd')
    }
    return element
  }
  const list = add(add(xml.documentElement, 'requestor', { id: requestorId }), 'mvpds')
  for (const { ID, displayName, logoURL, iFrameRequired, iFrameWidth, iFrameHeight, tempPass } of providers) {
    add(list, 'mvpd', { id: ID, displayName, logoUrl: logoURL, iFrameRequired, iFrameWidth, iFrameHeight, tempPass })
  }
  return xml
}
