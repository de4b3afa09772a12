import { isElement, parseXml, type XmlElement } from './xml.ts'

/**
 * Whether two resource ids name the same content: they are the same text, or the same MRSS document but for its layout,
 * or a plain id and the MRSS that Adobe translates it to. A permit for one episode is never one for its channel.
 */
export function isSameResource(granted: string, asked: string): boolean {
  // Reading XML turns each line break into LF, inside CDATA too.
  if (granted === asked || granted === asked.replace(/\r\n?/g, '\n')) return true
  return JSON.stringify(canonical(granted)) === JSON.stringify(canonical(asked))
}

type Outline = [name: string, attributes: string[][], text: string, children: Outline[]]

function canonical(resource: string): Outline | string {
  const root = /^\s*</.test(resource) ? parseXml(resource.trim()) : undefined
  if (root?.name !== 'rss') return resource
  const document = outline(root)
  const title = soleChild(soleChild(document, 'channel'), 'title')
  return title?.[3].length === 0 ? title[2] : document
}

function outline({ name, attributes, content }: XmlElement): Outline {
  const text = content.map((node) => (isElement(node) ? '' : node.text)).join('')
  const children = content.filter(isElement).map(outline)
  return [name, Object.entries(attributes).sort(), children.length > 0 ? text.trim() : text, children]
}

function soleChild(parent: Outline | undefined, name: string): Outline | undefined {
  const [child, sibling] = parent?.[3] ?? []
  return child?.[0] === name && !sibling ? child : undefined
}
