import type { AnyStateMachine } from 'xstate'
import { describeMachine } from './describe.ts'
import { drawChart, svg, type SvgNode } from './draw.ts'
import { CHART_STYLE, DARK_COLORS, LIGHT_COLORS } from './style.ts'

/**
 * Draws a machine as a standalone SVG document that follows the reader's light or dark theme. It needs no DOM and no
 * fonts, and the same machine gives the same bytes.
 *
 * @example await writeFile('login.svg', await renderSvg(machines.authentication))
 */
export async function renderSvg(machine: AnyStateMachine): Promise<string> {
  const { attributes, children } = await drawChart(describeMachine(machine))
  const style = `\n.chart{${LIGHT_COLORS}}\n@media (prefers-color-scheme:dark){.chart{${DARK_COLORS}}}${CHART_STYLE}`
  const root = svg('svg', { xmlns: 'http://www.w3.org/2000/svg', ...attributes }, ...children, svg('style', {}, style))
  return `${serialize(root)}\n`
}

function serialize({ tag, attributes, children }: SvgNode): string {
  const pairs = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escape(String(value)).replaceAll('"', '&quot;')}"`)
  const parts = children.map((child) => (typeof child === 'string' ? escape(child) : serialize(child)))
  // One shape to a line keeps diffs readable.
  const content = tag === 'svg' ? `\n${parts.join('\n')}\n` : parts.join('')
  return `<${tag}${pairs.join('')}${content ? `>${content}</${tag}>` : '/>'}`
}

/** XML has no way to write most control characters or half a surrogate pair, so those are replaced. */
function escape(text: string): string {
  return text
    .replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replace(/[^\t\n\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
}
