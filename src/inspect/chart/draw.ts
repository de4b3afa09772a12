import { shorten } from '../trace/scrub.ts'
import { nameOf, notationOf, type Chart, type ChartState } from './chart.ts'
import type { Box, PlacedArrow, PlacedShape, Point } from './geometry.ts'
import { layOut } from './layout.ts'
import { fontSizeOf, type TextBlock } from './text.ts'

/** An SVG element as data: written out as text for a file, or built as DOM for the live view. Strings are always text. */
export interface SvgNode {
  tag: string
  attributes: Record<string, string | number | undefined>
  children: (SvgNode | string)[]
}

export const svg = (tag: string, attributes: SvgNode['attributes'], ...children: SvgNode['children']): SvgNode => ({
  tag,
  attributes,
  children,
})

const CORNER = 6
const MAX_TOOLTIP = 2000
const HEAD = { length: 7, halfWidth: 3.5 }

/** Draws a chart. States carry `data-state`, and whatever shows a transition carries its index in `data-transitions`. */
export async function drawChart(chart: Chart, pace?: { inHurry: boolean }): Promise<SvgNode> {
  const { shapes, arrows } = await layOut(chart, pace)
  const width = Math.max(...shapes.map((shape) => shape.x + shape.width)) + 1
  const height = Math.max(...shapes.map((shape) => shape.y + shape.height)) + 1
  return svg(
    'svg',
    { class: 'chart', role: 'img', viewBox: `0 0 ${width} ${height}`, width, height },
    svg('title', {}, `Statechart of ${chart.id}`),
    ...shapes.map(drawShape),
    ...arrows.flatMap(drawArrow),
    ...arrows.flatMap((arrow) => drawLabel(chart, arrow)),
  )
}

function drawShape(placed: PlacedShape): SvgNode {
  const { shape, depth, headingAt, x, y, width, height } = placed
  const { kind, state, heading } = shape
  const radius = state ? CORNER + 2 : height / 2
  const classes = [state ? 'state' : 'marker', kind, shape.isRegion && 'region', depth % 2 === 1 && 'odd']
  const inset = { x: x + 3, y: y + 3, width: width - 6, height: height - 6 }
  return svg(
    'g',
    { class: classes.filter(Boolean).join(' '), 'data-state': state?.id },
    ...(state ? [svg('title', {}, shorten(summaryOf(state), MAX_TOOLTIP))] : []),
    drawBox(placed, radius),
    ...(kind === 'final' ? [drawBox(inset, radius - 3)] : []),
    ...drawText(heading, headingAt),
  )
}

function summaryOf({ id, entry, exit }: ChartState): string {
  return [id, ...entry.map((action) => `entry / ${action}`), ...exit.map((action) => `exit / ${action}`)].join('\n')
}

const drawBox = ({ x, y, width, height }: Box, rx: number): SvgNode => svg('rect', { x, y, width, height, rx })

function drawText({ lines }: TextBlock, origin: Point): SvgNode[] {
  return lines.map(({ text, role, x, y, width, transition }) =>
    svg(
      'text',
      {
        class: role,
        x: origin.x + x,
        y: origin.y + y,
        'font-size': fontSizeOf(role),
        textLength: width,
        lengthAdjust: 'spacingAndGlyphs',
        'data-transitions': transition,
      },
      text,
    ),
  )
}

const distance = (a: Point, b: Point): number => Math.abs(a.x - b.x) + Math.abs(a.y - b.y)

function towards(from: Point, to: Point, length: number): Point {
  return { x: from.x + Math.sign(to.x - from.x) * length, y: from.y + Math.sign(to.y - from.y) * length }
}

function drawArrow({ arrow, points: route }: PlacedArrow): SvgNode[] {
  const points = route.filter((point, index) => index === 0 || distance(point, route[index - 1] ?? point) > 0)
  const at = ({ x, y }: Point): string => `${x} ${y}`
  const [start, beforeTip, tip] = [points[0], points.at(-2), points.at(-1)]
  if (!start || !beforeTip || !tip) return []
  const base = towards(tip, beforeTip, HEAD.length)
  const corners = points.slice(1, -1).map((corner, index) => {
    const [before, after] = [points[index] ?? start, points[index + 2] ?? tip]
    const radius = Math.min(CORNER - 1, distance(before, corner) / 2, distance(corner, after) / 2)
    return `L${at(towards(corner, before, radius))}Q${at(corner)} ${at(towards(corner, after, radius))}`
  })
  const across = { x: Math.sign(tip.y - base.y) * HEAD.halfWidth, y: Math.sign(tip.x - base.x) * HEAD.halfWidth }
  const barbs = [1, -1].map((side) => at({ x: base.x + side * across.x, y: base.y + side * across.y }))
  return [
    svg(
      'g',
      { class: 'arrow', 'data-transitions': arrow.transitions.join(' ') || undefined },
      svg('path', { d: `M${at(start)}${corners.join('')}L${at(base)}` }),
      svg('polygon', { points: [at(tip), ...barbs].join(' ') }),
    ),
  ]
}

function drawLabel(chart: Chart, { arrow: { label, transitions }, labelBox: box }: PlacedArrow): SvgNode[] {
  if (!label || !box) return []
  const details = transitions
    .flatMap((index) => chart.transitions[index] ?? [])
    .map((transition) => {
      const targets = transition.targets.map((target) => nameOf(chart, target)).join(', ')
      return `${nameOf(chart, transition.source)} → ${targets}: ${notationOf(transition)}`
    })
  return [
    svg(
      'g',
      { class: 'label', 'data-transitions': transitions.join(' ') },
      svg('title', {}, shorten(details.join('\n'), MAX_TOOLTIP)),
      drawBox(box, CORNER - 2),
      ...drawText(label, { x: box.x + (box.width - label.width) / 2, y: box.y + (box.height - label.height) / 2 }),
    ),
  ]
}
