import { parseInstant, parseMilliseconds } from './dates.ts'
import { unreadable } from './unreadable.ts'
import { isElement, isText, type XmlElement, type XmlText } from './xml.ts'

/** Reads a token's child elements by name. Each reader throws an `invalid_argument` that names the element. */
export interface Fields {
  /** Follows a path of names. An empty element counts as absent. */
  optional(...path: string[]): string | undefined
  text(name: string): string
  instant(name: string): number
  duration(name: string): number
}

export function fieldsOf(root: XmlElement): Fields {
  // In a token on one line, space around a value is part of it: "news " is not the resource "news".
  const isIndented = !root.content.every(isElement)

  function optional(...path: string[]): string | undefined {
    const element = path.reduce<XmlElement | undefined>((parent, name) => parent && onlyChild(parent, name), root)
    if (!element) return undefined
    if (!element.content.every(isText)) throw unreadable(`<${element.name}> holds elements where text belongs`)
    return joinText(element.content, isIndented) || undefined
  }

  function text(name: string): string {
    const value = optional(name)
    if (value === undefined) throw unreadable(`<${name}> is missing or empty`)
    return value
  }

  const numberReader = (parse: (text: string) => number | undefined, expected: string) => (name: string) => {
    const value = parse(text(name).trim())
    if (value === undefined) throw unreadable(`<${name}> is not ${expected}`)
    return value
  }

  return {
    optional,
    text,
    instant: numberReader(parseInstant, 'a date with a time zone, or epoch milliseconds'),
    duration: numberReader(parseMilliseconds, 'a number of milliseconds'),
  }
}

function onlyChild(parent: XmlElement, name: string): XmlElement | undefined {
  const [first, second] = parent.content.filter((node): node is XmlElement => isElement(node) && node.name === name)
  if (second) throw unreadable(`<${name}> occurs more than once`)
  return first
}

/** A `]]>` inside a resource is written as two CDATA sections with text between them. */
function joinText(runs: XmlText[], isIndented: boolean): string {
  let joined = ''
  for (const [index, run] of runs.entries()) {
    let { text } = run
    if (isIndented && !run.isCdata) {
      if (index === 0) text = text.trimStart()
      if (index === runs.length - 1) text = text.trimEnd()
    }
    joined += text
  }
  return joined
}
