import { NOT_XML } from '../xml-characters.ts'
import type { RequestorDetails } from './requestor-details.ts'
import type { AdobeProvider } from './types.ts'

type Value = string | number | boolean

function add(parent: Element, name: string, value?: Value): Element {
  const element = parent.appendChild(parent.ownerDocument.createElementNS(null, name))
  if (value !== undefined) element.textContent = String(value).replace(NOT_XML, '\ufffd')
  return element
}

function addWithFields(parent: Element, name: string, fields: Record<string, Value>): Element {
  const element = add(parent, name)
  for (const [field, value] of Object.entries(fields)) add(element, field, value)
  return element
}

/** The argument of `setConfig`. It is built from nodes, so no provider's text can become markup. */
export function toConfigDocument(
  { id, name, domains }: RequestorDetails,
  providers: readonly AdobeProvider[],
): Document {
  const xml = new DOMParser().parseFromString('<config/>', 'application/xml')
  const requestor = addWithFields(xml.documentElement, 'requestor', { id, name: name || id })

  const domainList = add(requestor, 'domains')
  for (const domain of domains) {
    add(domainList, 'domain', domain.name).setAttribute('mvpdInitiated', String(domain.mvpdInitiated))
  }

  const providerList = add(requestor, 'mvpds')
  for (const { ID, displayName, logoURL, iFrameRequired, iFrameWidth, iFrameHeight, tempPass } of providers) {
    const frame = { iFrameRequired, iFrameWidth, iFrameHeight }
    addWithFields(providerList, 'mvpd', { id: ID, displayName, logoUrl: logoURL, ...frame, tempPass })
  }
  return xml
}
