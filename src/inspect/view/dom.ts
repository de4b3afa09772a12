import type { SvgNode } from '../chart/draw.ts'

// Everything is built node by node and nothing is parsed as markup, so text from a trace can only ever be text.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children)
}

export function button(text: string, onClick: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const node = element('button', { type: 'button', ...attributes }, text)
  node.addEventListener('click', onClick)
  return node
}

/** An element that the page's own HTML is known to hold. */
export function find(selector: string, within: ParentNode = document): HTMLElement {
  const found = within.querySelector<HTMLElement>(selector)
  if (!found) throw new Error(`The page has no ${selector}.`)
  return found
}

/** Each write, even of the same text, ends a selection and makes a screen reader read a live region out again. */
export function write(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text
}

export function buildSvg({ tag, attributes, children }: SvgNode): SVGElement {
  const content = children.map((child) => (typeof child === 'string' ? child : buildSvg(child)))
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, content)
}

function fill<Built extends Element>(
  node: Built,
  attributes: SvgNode['attributes'],
  children: (Node | string)[],
): Built {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(name, String(value))
  }
  node.append(...children)
  return node
}

/** Brings `target` into view within `pane` alone: `scrollIntoView` would also scroll the host page. */
export function reveal(pane: Element, target: Element | null, margin: number): void {
  if (!target) return
  const [frame, box] = [pane.getBoundingClientRect(), target.getBoundingClientRect()]
  const shift = (before: number, after: number): number =>
    before < margin ? before - margin : Math.min(before - margin, Math.max(0, margin - after))
  pane.scrollTop += shift(box.top - frame.top, frame.top + pane.clientHeight - box.bottom)
  pane.scrollLeft += shift(box.left - frame.left, frame.left + pane.clientWidth - box.right)
}

/** The index that a key leads to in a list, or nothing for a key that does not move. */
export function indexAfterKey(key: string, index: number, count: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowUp: -1,
    ArrowLeft: -1,
    ArrowDown: 1,
    ArrowRight: 1,
    PageUp: -10,
    PageDown: 10,
    Home: -count,
    End: count,
  }
  const step = steps[key]
  return step === undefined || !count ? undefined : Math.max(0, Math.min(count - 1, index + step))
}
