import { XMLParser, XMLValidator } from 'fast-xml-parser'

/** An element. Its `content` holds elements and runs of text, in order. */
export interface XmlElement {
  name: string
  attributes: Record<string, string>
  content: (XmlElement | XmlText)[]
}

export interface XmlText {
  text: string
  isCdata: boolean
}

export const isElement = (node: XmlElement | XmlText): node is XmlElement => 'name' in node

const NAMED_ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }

/** Replaces XML's five named entities and character references, in one pass. */
export function unescapeEntities(text: string): string {
  if (!text.includes('&')) return text
  return text.replace(/&(?:(lt|gt|amp|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g, (entity, name, digits) => {
    if (name) return NAMED_ENTITIES[name]!
    const codePoint = Number(`0${digits}`)
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity
  })
}

/** Whether the text declares a DTD or an entity. The same characters inside CDATA, a comment or an instruction are only text. */
export function hasDtd(xml: string): boolean {
  if (!xml.includes('<!')) return false
  for (const [, declaration] of xml.matchAll(
    /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|(<![a-z])/gi,
  )) {
    if (declaration) return true
  }
  return false
}

const ignore = () => {}
const parser = new XMLParser({
  preserveOrder: true,
  cdataPropName: '#cdata',
  ignoreAttributes: false,
  ignorePiTags: true,
  // Ids are text: by default `007` becomes 7.
  parseTagValue: false,
  trimValues: false,
  jPath: false,
  // The parser's own decoder leaves character references alone, and expands entities that a document defines.
  entityDecoder: {
    decode: unescapeEntities,
    addInputEntities: ignore,
    setExternalEntities: ignore,
    setXmlVersion: ignore,
    reset: ignore,
  },
})

/** The root of a well-formed document that has no DTD, or else `undefined`. */
export function parseXml(xml: string): XmlElement | undefined {
  try {
    // The parser alone accepts unclosed and mismatched tags.
    if (hasDtd(xml) || XMLValidator.validate(xml) !== true) return undefined
    const roots = (parser.parse(xml) as ParsedNode[]).map(toNode).filter(isElement)
    return roots.length === 1 ? roots[0] : undefined
  } catch {
    return undefined
  }
}

/** fast-xml-parser's ordered form: one key is the element's name, and `:@` holds its attributes. */
type ParsedNode = Record<string, unknown>

function toNode(node: ParsedNode): XmlElement | XmlText {
  const name = Object.keys(node).find((key) => key !== ':@')!
  if (name === '#text') return { text: node[name] as string, isCdata: false }
  const children = node[name] as ParsedNode[]
  if (name === '#cdata') return { text: children[0]!['#text'] as string, isCdata: true }
  return { name, attributes: (node[':@'] ?? {}) as XmlElement['attributes'], content: children.map(toNode) }
}
