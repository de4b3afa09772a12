import type { Chart } from '../chart/chart.ts'
import { drawChart, type SvgNode } from '../chart/draw.ts'
import { remembered } from '../remembered.ts'
import { shorten } from '../trace/scrub.ts'
import { buildSvg, button, element, reveal, write } from './dom.ts'
import { hasEndedBadly, whereIs, type RunAtMoment } from './moment.ts'
import { onOwnChart } from './own-chart.ts'
import { prefers } from './preferences.ts'
import { toggle } from './toggle.ts'

const REVEAL_MARGIN = 90
/** How far a small chart grows to fill its pane. */
const MAX_ZOOM = 1.3
/** How far a large one shrinks before it scrolls. Its smallest text is then 9 pixels high. */
const MIN_ZOOM = 0.82

/** Layout takes the page's thread, so a view that is mounted again reuses what the last one drew. */
const drawings = new WeakMap<Chart, Promise<SvgNode>>()

export interface ChartPane {
  node: HTMLElement
  show(run: RunAtMoment | undefined, parent: RunAtMoment | undefined): void
  /** Scrolls to the active state, unless it is in view. */
  revealActive(): void
}

/** Shows one machine's chart: large enough to read and scrolled to the active state, or whole. */
export function createChartPane(onSelect: (run: number) => void): ChartPane {
  const canvas = element('div', { class: 'canvas', role: 'tabpanel', 'aria-label': 'Chart', tabindex: '0' })
  canvas.classList.toggle('whole', prefers('fit'))
  const fit = toggle('fit', 'Fit', 'Show the whole chart, however small', (isOn) => {
    canvas.classList.toggle('whole', isOn)
    revealActive()
  })
  const up = button('↑', () => parentRun !== undefined && onSelect(parentRun), { class: 'up', hidden: '' })
  const parentName = up.appendChild(element('span'))
  const pictures = new WeakMap<Chart, Promise<Element>>()
  let shown: RunAtMoment | undefined
  let parentRun: number | undefined

  function revealActive(): void {
    const targets = shown?.taken.flatMap((index) => shown?.chart.transitions[index]?.targets ?? []) ?? []
    const isEntered = (node: Element): boolean => targets.includes(node.getAttribute('data-state') ?? '')
    const active = [...canvas.querySelectorAll('.active.atomic:not(.region), .active.final')]
    // Where not all of them fit, the one that was entered last stays in view.
    for (const node of [...active, ...active.filter(isEntered)]) reveal(canvas, node, REVEAL_MARGIN)
  }

  async function draw(run: RunAtMoment): Promise<void> {
    const picture = await remembered(pictures, run.chart, () => {
      canvas.replaceChildren(note('Drawing the chart…'))
      return pictureOf(run.chart)
    })
    if (shown !== run) return
    if (canvas.firstChild !== picture) canvas.replaceChildren(picture)
    light(picture, run)
    revealActive()
  }

  function show(asked: RunAtMoment | undefined, parent: RunAtMoment | undefined): void {
    const run = asked?.isOnGateway ? onOwnChart(asked) : asked
    parentRun = parent?.step.run
    up.hidden = !parent
    fit.hidden = !run
    if (parent) {
      write(parentName, ` ${shorten(parent.chart.id)}`)
      up.setAttribute('aria-label', `Show the parent, ${shorten(parent.chart.id)}`)
    }
    if (run && run.chart === shown?.chart && lightingOf(run) === lightingOf(shown)) return
    shown = run
    if (run) void draw(run)
    else canvas.replaceChildren(note('No machine has run yet.'))
  }

  return { node: element('div', { class: 'stage' }, canvas, up, fit), show, revealActive }
}

const note = (text: string): HTMLElement => element('p', { class: 'empty' }, text)

const lightingOf = ({ step, taken }: RunAtMoment): string => JSON.stringify([step.states, step.status, taken])

async function pictureOf(chart: Chart): Promise<Element> {
  try {
    const drawing = await remembered(drawings, chart, () => drawChart(chart, { inHurry: true }))
    const picture = buildSvg(drawing)
    const [width, height] = [Number(drawing.attributes.width), Number(drawing.attributes.height)]
    picture.style.setProperty('--widest', `${MAX_ZOOM * width}px`)
    picture.style.setProperty('--narrowest', `${MIN_ZOOM * width}px`)
    picture.style.setProperty('--lowest', `${MIN_ZOOM * height}px`)
    return picture
  } catch (error) {
    drawings.delete(chart)
    return note(`The chart could not be drawn: ${String(error)}`)
  }
}

function light(picture: Element, { chart, step, taken }: RunAtMoment): void {
  picture.setAttribute('aria-label', `Statechart of ${chart.id}, in ${whereIs(chart, step)}`)
  picture.classList.toggle('failed', hasEndedBadly(step))
  for (const node of picture.querySelectorAll('[data-state]')) {
    node.classList.toggle('active', step.states.includes(node.getAttribute('data-state') ?? ''))
  }
  for (const node of picture.querySelectorAll('[data-transitions]')) {
    const isTaken = node
      .getAttribute('data-transitions')
      ?.split(' ')
      .some((index) => taken.includes(Number(index)))
    node.classList.toggle('taken', !!isTaken)
  }
}
