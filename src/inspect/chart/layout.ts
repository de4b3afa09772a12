import type { ELK, ElkExtendedEdge, ElkNode } from 'elkjs/lib/elk-api.js'
import { pathTo, type Chart } from './chart.ts'
import { diagramOf, type Arrow, type Diagram, type Shape } from './diagram.ts'
import { HEADING_TOP, PADDING } from './geometry.ts'
import type { Box, Layout, PlacedArrow, PlacedShape, Point } from './geometry.ts'
import { layOutOutline } from './outline.ts'
import { straighten } from './straighten.ts'

const HEADING_CLEARANCE = 8
const LABEL_MARGIN = { x: 4, y: 2 }
const START_DOT = 10
/** A page shrinks a wider picture until it cannot be read, where it lets a tall one scroll. */
export const MAX_WIDTH = 1350

const SPACING = {
  'elk.spacing.nodeNode': '18',
  'elk.spacing.edgeNode': '12',
  'elk.spacing.edgeEdge': '9',
  // Keeps the ends of arrows off the rounded corners.
  'elk.spacing.portsSurrounding': '[top=12,left=12,bottom=12,right=12]',
  'elk.spacing.edgeLabel': '0',
  'elk.layered.spacing.nodeNodeBetweenLayers': '14',
  'elk.layered.spacing.edgeNodeBetweenLayers': '12',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '8',
}

const COMPACT = {
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
  'elk.layered.nodePlacement.networkSimplex.nodeFlexibility.default': 'PORT_POSITION',
  'elk.layered.compaction.postCompaction.strategy': 'EDGE_LENGTH',
  // The default, a scan line, throws on about half of all charts.
  'elk.layered.compaction.postCompaction.constraints': 'QUADRATIC',
  'elk.layered.thoroughness': '30',
  // Any seed gives a sound picture. This one gives the package's login its narrowest.
  'elk.randomSeed': '5',
}

/** How much work ELK puts into a chart. */
interface Care {
  options: Record<string, string>
  maxPasses: number
  /** Up to this effort, the worst charts that were tried took about a second of CPU time. */
  maxEffort: number
}

const CAREFUL: Care = { options: COMPACT, maxPasses: 6, maxEffort: 60 }
const QUICK: Care = { options: { 'elk.layered.thoroughness': '1' }, maxPasses: 2, maxEffort: 200 }

let engine: Promise<ELK> | undefined

/** Loaded on first use, so that a bundle with only the recorder leaves out ELK's 1.6 MB. */
function loadEngine(): Promise<ELK> {
  return (engine ??= import('elkjs/lib/elk.bundled.js').then(({ default: Elk }) => new Elk()))
}

/**
 * Lays a chart out with arrows, or as an outline if ELK gives up. In a hurry, as on a page's thread, a large chart gets
 * less care and a huge one is an outline at once.
 */
export async function layOut(chart: Chart, { inHurry = false } = {}): Promise<Layout> {
  const outline = (): Layout => layOutOutline(diagramOf(chart, { isOutline: true }).root)
  const effort = inHurry ? effortOf(chart) : 0
  const care = [CAREFUL, QUICK].find(({ maxEffort }) => effort <= maxEffort)
  if (!care) return outline()
  const elk = await loadEngine()
  const diagram = diagramOf(chart)
  const layout = await layOutWithArrows(elk, diagram, care).catch(outline)
  const isTooWide = !inHurry && (layout.shapes[0]?.width ?? 0) > MAX_WIDTH
  const stacking = isTooWide ? stackingOf(diagram.root) : []
  return stacking.length ? layOutWithArrows(elk, diagram, care, stacking).catch(() => layout) : layout
}

/** Edges that are never drawn, which put the regions of each parallel state one below the other. */
function stackingOf({ children }: Shape): ElkExtendedEdge[] {
  const regions = children.filter(({ isRegion }) => isRegion).map(({ id }) => id)
  const edges = regions
    .slice(1)
    .map((id, index) => ({ id: `above-${id}`, sources: regions.slice(index, index + 1), targets: [id] }))
  return [...edges, ...children.flatMap(stackingOf)]
}

/** What ELK's time depends on: the states, and the arrows, each counted again for each border that it crosses. */
export function effortOf(chart: Chart): number {
  const arrows = new Map<string, number>()
  for (const { source, targets } of chart.transitions) {
    for (const target of targets) {
      const [from, to] = [pathTo(chart, source), pathTo(chart, target)]
      const shared = from.filter((id, depth) => id === to[depth]).length
      const effort = Math.max(1, from.length + to.length - 2 * shared - 1)
      if (shared < to.length) arrows.set(JSON.stringify([source, target]), effort)
    }
  }
  return [...arrows.values()].reduce((sum, effort) => sum + effort, chart.states.length)
}

async function layOutWithArrows(
  elk: ELK,
  diagram: Diagram,
  { options, maxPasses }: Care,
  unseen: ElkExtendedEdge[] = [],
): Promise<Layout> {
  const indents = new Map<Shape, number>()
  // ELK knows nothing of a parent's heading, and leads arrows in through it. Where they leave no gap wide enough, the
  // parent gets more room on its left and the chart is laid out again.
  for (let pass = 1; ; pass++) {
    const graph = graphOf(diagram, indents, { ...SPACING, ...options })
    graph.edges?.push(...unseen.map((edge) => ({ ...edge })))
    const layout = readLayout(diagram, await elk.layout(graph))
    let isClear = true
    for (const placed of layout.shapes.filter(({ shape }) => shape.children.length)) {
      const lacking = placeHeading(placed, layout.arrows)
      if (lacking) indents.set(placed.shape, (indents.get(placed.shape) ?? 0) + lacking)
      isClear &&= !lacking
    }
    if (isClear || pass === maxPasses) return layout
  }
}

function graphOf({ root, arrows }: Diagram, indents: Map<Shape, number>, options: Care['options']): ElkNode {
  function nodeOf(shape: Shape): ElkNode {
    const { id, kind, heading, children } = shape
    // Arrows keep this far from a node's sides, so the dot's can only leave from the middle.
    if (kind === 'start') return { id, width: 2 * PADDING, height: START_DOT }
    const width = heading.width + 2 * PADDING
    if (!children.length) {
      const upper = arrows.filter(({ from, to, upward }) => (upward ? from : to) === shape).length
      const lower = arrows.filter(({ from, to, upward }) => (upward ? to : from) === shape).length
      const height = heading.height + (kind === 'any' ? HEADING_TOP : 2 * HEADING_TOP)
      return { id, width: Math.max(width, (Math.max(upper, lower) + 1) * PADDING), height }
    }
    const top = heading.height + HEADING_TOP + PADDING
    const left = PADDING + (indents.get(shape) ?? 0)
    const padding = `[top=${top},left=${left},bottom=${PADDING},right=${PADDING}]`
    return { id, children: children.map(nodeOf), layoutOptions: { ...options, 'elk.padding': padding } }
  }

  function edgeOf({ from, to, upward, label }: Arrow, index: number): ElkExtendedEdge {
    const size = label && { width: label.width + 2 * LABEL_MARGIN.x, height: label.height + 2 * LABEL_MARGIN.y }
    return {
      id: String(index),
      sources: [(upward ? to : from).id],
      targets: [(upward ? from : to).id],
      // ELK skips a label without text.
      labels: size
        ? [
            {
              ...size,
              text: '-',
              layoutOptions: {
                'elk.edgeLabels.inline': 'true',
                'elk.layered.edgeLabels.centerLabelPlacementStrategy': upward ? 'HEAD_LAYER' : 'TAIL_LAYER',
              },
            },
          ]
        : [],
      layoutOptions: label ? {} : { 'elk.layered.priority.shortness': '10', 'elk.layered.priority.straightness': '10' },
    }
  }

  return {
    id: 'picture',
    children: [nodeOf(root)],
    edges: arrows.map(edgeOf),
    layoutOptions: {
      ...options,
      'elk.algorithm': 'layered',
      'elk.direction': 'DOWN',
      'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
      'elk.json.shapeCoords': 'ROOT',
      'elk.json.edgeCoords': 'ROOT',
      'elk.padding': '[top=1,left=1,bottom=1,right=1]',
    },
  }
}

const pointOf = ({ x = 0, y = 0 }: Partial<Point>): Point => ({ x: Math.round(x), y: Math.round(y) })

function boxOf({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box {
  const [near, far] = [pointOf({ x, y }), pointOf({ x: x + width, y: y + height })]
  return { ...near, width: far.x - near.x, height: far.y - near.y }
}

function childOf({ id, children }: ElkNode, index: number): ElkNode {
  const child = children?.[index]
  if (!child) throw new RangeError(`The layout has lost a child of ${id}.`)
  return child
}

function readLayout({ root, arrows }: Diagram, graph: ElkNode): Layout {
  function place(shape: Shape, node: ElkNode, depth: number): PlacedShape[] {
    const dot = shape.kind === 'start' && { x: (node.x ?? 0) + PADDING - START_DOT / 2, width: START_DOT }
    const box = boxOf({ ...node, ...dot })
    const { heading, children } = shape
    const headingAt = children.length
      ? { x: box.x + PADDING, y: box.y + HEADING_TOP }
      : { x: box.x + (box.width - heading.width) / 2, y: box.y + (box.height - heading.height) / 2 }
    const inner = children.flatMap((child, index) => place(child, childOf(node, index), depth + 1))
    return [{ ...box, shape, depth, headingAt }, ...inner]
  }

  const { edges = [] } = graph
  const shapes = place(root, childOf(graph, 0), 0)
  const boxes = [...shapes, ...edges.flatMap(({ labels = [] }) => labels.map(boxOf))]
  return {
    shapes,
    arrows: arrows.map((arrow, index) => {
      const { sections = [], labels } = edges.find(({ id }) => id === String(index)) ?? {}
      const route = sections.flatMap((run) => [run.startPoint, ...(run.bendPoints ?? []), run.endPoint]).map(pointOf)
      const points = straighten(route, boxes)
      return { arrow, points: arrow.upward ? points.reverse() : points, labelBox: labels?.[0] && boxOf(labels[0]) }
    }),
  }
}

/** Moves a parent's heading to the first gap between the arrows that cross it, or returns how much room is lacking. */
function placeHeading(placed: PlacedShape, arrows: PlacedArrow[]): number {
  const { x, width, headingAt, shape } = placed
  const [top, bottom] = [headingAt.y, headingAt.y + shape.heading.height]
  const crossings = arrows
    .flatMap(({ points }) =>
      points.filter((to, index) => {
        const from = points[index - 1] ?? to
        return to.x > x && to.x < x + width && Math.min(from.y, to.y) < bottom && Math.max(from.y, to.y) > top
      }),
    )
    .map((point) => point.x)
    .sort((a, b) => a - b)
  const starts = [headingAt.x, ...crossings.map((crossing) => crossing + HEADING_CLEARANCE)]
  const ends = [...crossings.map((crossing) => crossing - HEADING_CLEARANCE), x + width - PADDING]
  const lackingAt = (start: number, index: number): number => start + shape.heading.width - (ends[index] ?? start)
  const gap = starts.find((start, index) => lackingAt(start, index) <= 0)
  if (gap === undefined) return lackingAt(headingAt.x, 0) + 1
  headingAt.x = gap
  return 0
}
