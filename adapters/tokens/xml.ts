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
export const isText = (node: XmlElement | XmlText): node is XmlText => !isElement(node)

const NAMED_ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }

/** Replaces XML's five named entities and character references, in one pass. */
export function unescapeEntities(text: string): string {
  if (!text.includes('&')) return text
  return text.replace(/&(?:(lt|gt|amp|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g, (entity, name, digits) => {
    if (name) return NAMED_ENTITIES[name] ?? entity
    const codePoint = digits.startsWith('x') ? parseInt(digits.slice(1), 16) : parseInt(digits, 10)
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity
  })
}

/** Whether the text declares a DTD or an entity. The same characters inside CDATA, a comment or an instruction are only text. */
export function hasDtd(xml: string): boolean {
  if (!xml.includes('<!')) return false
  const markup = xml.match(/<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<![a-z]/gi) ?? []
  return markup.some((found) => /^<![a-z]/i.test(found))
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
    const roots = toNodes(parser.parse(xml)).filter(isElement)
    return roots.length === 1 ? roots[0] : undefined
  } catch {
    return undefined
  }
}

/** fast-xml-parser's ordered form. An element's name is its one other key, which holds its children. */
type ParsedNode = { '#text'?: string; ':@'?: Record<string, string> } & Record<string, unknown>

const toNodes = (parsed: unknown) => (Array.isArray(parsed) ? parsed.map(toNode) : [])

function toNode(node: ParsedNode): XmlElement | XmlText {
  const name = Object.keys(node).find((key) => key !== ':@') ?? ''
  if (name === '#text') return { text: node['#text'] ?? '', isCdata: false }
  const content = toNodes(node[name])
  if (name === '#cdata') return { text: content.find(isText)?.text ?? '', isCdata: true }
  return { name, attributes: node[':@'] ?? {}, content }
}
