import { isElement, parseXml, type XmlElement } from './xml.ts'

/**
 * Whether two resource ids name the same content: they are the same text, or the same MRSS document but for its layout,
 * or a plain id and the MRSS that Adobe translates it to. A permit for one episode is never one for its channel.
 */
export function isSameResource(granted: string, asked: string): boolean {
  // Reading XML turns each line break into LF, inside CDATA too.
  if (granted === asked || granted === asked.replace(/\r\n?/g, '\n')) return true
  return canonical(granted) === canonical(asked)
}

/** An element without its layout, with its attributes in one order. */
interface Outline {
  name: string
  attributes: [name: string, value: string][]
  text: string
  children: Outline[]
}

/** A text that is the same for resources that mean the same. As JSON, no plain id can pass for a document. */
function canonical(resource: string): string {
  const root = /^\s*</.test(resource) ? parseXml(resource.trim()) : undefined
  if (root?.name !== 'rss') return JSON.stringify(resource)
  const document = outline(root)
  const title = soleChild(soleChild(document, 'channel'), 'title')
  return JSON.stringify(title?.children.length === 0 ? title.text : document)
}

function outline({ name, attributes, content }: XmlElement): Outline {
  const text = content.map((node) => (isElement(node) ? '' : node.text)).join('')
  const children = content.filter(isElement).map(outline)
  return {
    name,
    attributes: Object.entries(attributes).sort(),
    text: children.length > 0 ? text.trim() : text,
    children,
  }
}

function soleChild(parent: Outline | undefined, name: string): Outline | undefined {
  const [child, sibling] = parent?.children ?? []
  return child?.name === name && !sibling ? child : undefined
}
