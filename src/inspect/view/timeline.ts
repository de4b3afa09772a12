import type { Trace } from '../trace/trace.ts'
import { element, indexAfterKey, reveal } from './dom.ts'
import type { Line } from './lines.ts'
import { timeOfDay, wordingOf } from './wording.ts'

/** Only the rows around the selected one are in the DOM, so a full buffer is as quick as an empty one. */
const ROWS_EACH_SIDE = 150
/** Scrolling this near to either end, in pixels, brings in more rows. */
const NEAR_END = 200

export interface Timeline {
  node: HTMLElement
  show(trace: Trace, lines: readonly Line[], selected: number): void
  revealActive(): void
}

/** The list of steps, requests and marks. Positions are indexes into the lines that it shows. */
export function createTimeline(onSelect: (position: number) => void): Timeline {
  const node = element('div', { class: 'timeline', role: 'listbox', 'aria-label': 'Timeline', tabindex: '0' })
  /** By what they show, so that a row under the pointer survives a redraw. */
  let rows = new Map<string, HTMLElement>()
  let shown: { trace: Trace; lines: readonly Line[] } | undefined
  let reach = ROWS_EACH_SIDE
  let count = 0
  let position = -1
  let selectedRow: HTMLElement | undefined

  node.addEventListener('keydown', (event) => {
    const next = indexAfterKey(event.key, position, count)
    if (next === undefined) return
    event.preventDefault()
    onSelect(next)
  })

  node.addEventListener('scroll', () => {
    const lacksEarlier = position > reach && node.scrollTop < NEAR_END
    const lacksLater = position + reach < count && node.scrollHeight - node.scrollTop - node.clientHeight < NEAR_END
    const anchor = node.firstElementChild
    if (!shown || !anchor || !(lacksEarlier || lacksLater)) return
    const { top } = anchor.getBoundingClientRect()
    reach += ROWS_EACH_SIDE
    show(shown.trace, shown.lines, position)
    node.scrollTop += anchor.getBoundingClientRect().top - top
  })

  function rowFor(trace: Trace, line: Line): [string, HTMLElement] {
    const key = JSON.stringify([line.item.id, line.item.time, line.count, wordingOf(trace, line.item)])
    const known = rows.get(key)
    if (known) return [key, known]
    const row = drawRow(trace, line)
    row.addEventListener('click', () => onSelect(Number(row.getAttribute('aria-posinset')) - 1))
    return [key, row]
  }

  const revealActive = (): void => reveal(node, node.querySelector('[aria-selected=true]'), 0)

  function show(trace: Trace, lines: readonly Line[], selected: number): void {
    if (selected !== position) reach = ROWS_EACH_SIDE
    shown = { trace, lines }
    count = lines.length
    position = selected
    const first = Math.max(0, selected - reach)
    const before = rows
    rows = new Map(lines.slice(first, selected + reach).map((line) => rowFor(trace, line)))
    for (const [key, row] of before) if (!rows.has(key)) row.remove()
    const wanted = [...rows.values()]
    wanted.forEach((row, index) => {
      if (node.children[index] !== row) node.insertBefore(row, node.children[index] ?? null)
      row.setAttribute('aria-selected', String(first + index === selected))
      row.setAttribute('aria-posinset', String(first + index + 1))
      row.setAttribute('aria-setsize', String(count))
    })
    const current = wanted[selected - first]
    if (!current) return node.removeAttribute('aria-activedescendant')
    node.setAttribute('aria-activedescendant', current.id)
    // Someone who has scrolled away from a paused timeline is not pulled back by new entries.
    if (selectedRow !== current) revealActive()
    selectedRow = current
  }

  return { node, show, revealActive }
}

/** Lets a path wrap at its slashes. */
const breakable = (text: string): (string | Node)[] =>
  text.split(/(?=\/)/).flatMap((part, index) => (index ? [element('wbr'), part] : [part]))

function drawRow(trace: Trace, { item, count }: Line): HTMLElement {
  const { who, what, outcome, tone } = wordingOf(trace, item)
  return element(
    'div',
    { role: 'option', id: `entry-${item.id}`, class: `row ${item.kind} ${tone}` },
    element('time', {}, timeOfDay(item.time)),
    ' ',
    element('span', {}, element('b', {}, who), ' ', ...breakable(what), ' ', element('i', {}, outcome)),
    ...(count > 1 ? [' ', element('em', { class: 'count', title: `Repeated ${count} times` }, `×${count}`)] : []),
  )
}
