import type { Chart } from '../chart/chart.ts'
import { drawChart, type SvgNode } from '../chart/draw.ts'
import { buildSvg, button, element, reveal } from './dom.ts'
import { whereIs, type RunAtMoment } from './moment.ts'

/** Below this the labels are too small to read, so the pane scrolls instead. */
const MIN_SCALE = 0.8
const REVEAL_MARGIN = 90

/** Layout takes the page's thread, so a view that is mounted again reuses what the last one drew. */
const drawings = new WeakMap<Chart, Promise<SvgNode>>()

export interface ChartPane {
  node: HTMLElement
  /** The button that shrinks the chart until all of it is in view. */
  fit: HTMLElement
  show(run: RunAtMoment | undefined): void
  /** Scrolls to the active state, unless it is in view. */
  revealActive(): void
}

export function createChartPane(): ChartPane {
  const canvas = element('div', { class: 'canvas', role: 'tabpanel', 'aria-label': 'Chart', tabindex: '0' })
  const fit = button('Fit', toggleFit, { title: 'Show the whole chart', 'aria-pressed': 'false' })
  const pictures = new WeakMap<Chart, Promise<Element>>()
  let shown: RunAtMoment | undefined

  function toggleFit(): void {
    fit.setAttribute('aria-pressed', String(canvas.classList.toggle('whole')))
    revealActive()
  }

  function revealActive(): void {
    reveal(canvas, canvas.querySelector('.active.atomic, .active.final'), REVEAL_MARGIN)
  }

  async function show(run: RunAtMoment | undefined): Promise<void> {
    if (run && run.step === shown?.step) return
    shown = run
    if (!run) return canvas.replaceChildren(note('No machine has run yet.'))
    if (!pictures.has(run.chart)) {
      pictures.set(run.chart, pictureOf(run.chart))
      canvas.replaceChildren(note('Drawing the chart…'))
    }
    const picture = await pictures.get(run.chart)!
    if (shown !== run) return
    if (canvas.firstChild !== picture) canvas.replaceChildren(picture)
    light(picture, run)
    revealActive()
  }

  void show(undefined)
  return { node: canvas, fit, show: (run) => void show(run), revealActive }
}

const note = (text: string): HTMLElement => element('p', { class: 'empty' }, text)

async function pictureOf(chart: Chart): Promise<Element> {
  try {
    if (!drawings.has(chart)) drawings.set(chart, drawChart(chart))
    const drawing = await drawings.get(chart)!
    const picture = buildSvg(drawing)
    picture.style.setProperty('--legible-width', `${Math.round(Number(drawing.attributes.width) * MIN_SCALE)}px`)
    return picture
  } catch (error) {
    drawings.delete(chart)
    return note(`The chart could not be drawn: ${String(error)}`)
  }
}

function light(picture: Element, { chart, step, taken }: RunAtMoment): void {
  picture.setAttribute('aria-label', `Statechart of ${chart.id}, in ${whereIs(chart, step)}`)
  for (const node of picture.querySelectorAll('[data-state]')) {
    node.classList.toggle('active', step.states.includes(node.getAttribute('data-state')!))
  }
  for (const node of picture.querySelectorAll('[data-transitions]')) {
    const indexes = node.getAttribute('data-transitions')!.split(' ').map(Number)
    const isTaken = indexes.some((index) => taken.includes(index))
    node.classList.toggle('taken', isTaken)
  }
}
