import { shorten } from '../trace/scrub.ts'

export type TextRole = 'name' | 'event' | 'guard' | 'description' | 'note' | 'jump'

export interface Line {
  text: string
  role: TextRole
  /** From the left edge of its block, and from the top to the baseline. */
  x: number
  y: number
  width: number
  /** The index of the transition that the line describes. */
  transition?: number
}

export interface TextBlock {
  lines: Line[]
  width: number
  height: number
}

export interface Paragraph extends Pick<Line, 'text' | 'role' | 'transition'> {
  spaceAbove?: number
  /** Whether it goes on the line before, if it fits there. */
  mayRunOn?: boolean
}

export const fontSizeOf = (role: TextRole): number =>
  role === 'name' ? 14 : role === 'event' || role === 'description' ? 12 : 11

const HANGING_INDENT = 8
const WORD_SPACE = 4
const MAX_WORD = 80
const MAX_PARAGRAPH = 240
const BOLD_FACTOR = 1.08

/** Helvetica's advances from space to tilde, in thousandths of an em. Arial and Liberation Sans share them. */
const ADVANCES = [
  278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556, 556, 556,
  556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833,
  722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556,
  556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334,
  260, 334, 584,
]

/** The SVG holds each line to this width, so the layout stands whichever font the reader has. */
function widthOf(text: string, role: TextRole): number {
  const ems = [...text].reduce((sum, sign) => sum + (ADVANCES[sign.charCodeAt(0) - 32] ?? 1000), 0) / 1000
  return Math.ceil(ems * fontSizeOf(role) * (role === 'name' ? BOLD_FACTOR : 1))
}

function wrap({ text, role }: Paragraph, maxWidth: number): string[] {
  const lines: string[] = []
  // An operator stays with the name after it: "and not" alone on a line is easily misread.
  const words = shorten(text, MAX_PARAGRAPH).match(/(?:[[(]*(?:and|or|not|in|after|invoke|\/|→) )*\S+/g) ?? []
  for (const word of words.map((whole) => shorten(whole, MAX_WORD))) {
    const longer = `${lines.at(-1)} ${word}`
    if (lines.length && widthOf(longer, role) <= maxWidth) lines[lines.length - 1] = longer
    else lines.push(word)
  }
  return lines
}

/** Stacks paragraphs into a block, breaking at spaces to stay near `maxWidth`. */
export function typeset(paragraphs: Paragraph[], maxWidth: number, align: 'left' | 'center'): TextBlock {
  const lines: Line[] = []
  let height = 0
  for (const paragraph of paragraphs) {
    const { role, transition, spaceAbove = 0 } = paragraph
    const last = lines.at(-1)
    const run = { text: paragraph.text, role, transition, width: widthOf(paragraph.text, role) }
    if (paragraph.mayRunOn && last && last.width + WORD_SPACE + run.width <= maxWidth) {
      lines.push({ ...run, x: last.width + WORD_SPACE, y: last.y })
      continue
    }
    if (last) height += spaceAbove
    wrap(paragraph, maxWidth).forEach((text, index) => {
      const x = align === 'left' && index > 0 && role !== 'description' ? HANGING_INDENT : 0
      lines.push({ text, role, transition, x, y: height + fontSizeOf(role) - 1, width: widthOf(text, role) })
      height += fontSizeOf(role) + 2
    })
  }
  const width = Math.max(0, ...lines.map((line) => line.x + line.width))
  const slackAt = (y: number): number =>
    Math.min(...lines.map((line) => (line.y === y ? width - line.x - line.width : width)))
  const centered = (line: Line): Line => ({ ...line, x: line.x + slackAt(line.y) / 2 })
  return { lines: align === 'center' ? lines.map(centered) : lines, width, height }
}
