import { childrenOf, nameOf, notationOf, pathTo, rootOf, type Chart, type ChartState } from './chart.ts'
import { ONLY_ROWS, rowRulesOf } from './rows.ts'
import { typeset, type Paragraph, type TextBlock } from './text.ts'

/** A box to draw: a state, the dot before an initial state, or the source of a parent's transitions to its children. */
export interface Shape {
  id: string
  kind: ChartState['type'] | 'start' | 'any'
  state?: ChartState
  /** Whether it is one of the parts of a parallel state. */
  isRegion?: boolean
  heading: TextBlock
  children: Shape[]
}

/** All the transitions from one shape to another share one arrow. */
export interface Arrow {
  from: Shape
  to: Shape
  transitions: number[]
  label?: TextBlock
  /** Whether it runs against the reading direction. */
  upward: boolean
}

/** What a chart shows, before anything has a position. */
export interface Diagram {
  root: Shape
  arrows: Arrow[]
}

const LABEL_WIDTH = 170
const LEAF_WIDTH = 220
/** For a parent, and for a state with many rows: a screen has more width to spare than height. */
const WIDE_WIDTH = 400
const MANY_ROWS = 4
const MAX_INVOKES = 6

/** As an outline, a diagram has no arrows: each transition is a row in its source's box. */
export function diagramOf(chart: Chart, { isOutline = false } = {}): Diagram {
  const shapes = new Map<string, Shape>()
  const arrows: Arrow[] = []
  const isWithin = (id: string, ancestor: string): boolean => pathTo(chart, id).includes(ancestor)
  const { isRow, isHub } = isOutline ? ONLY_ROWS : rowRulesOf(chart)

  function headingOf({ id, name, type, initial, description, invokes }: ChartState): TextBlock {
    const rows: Paragraph[] = invokes.slice(0, MAX_INVOKES).map((actor) => ({ text: `invoke ${actor}`, role: 'note' }))
    if (invokes.length > MAX_INVOKES) rows.push({ text: `and ${invokes.length - MAX_INVOKES} more`, role: 'note' })
    if (description) rows.unshift({ text: description, role: 'description' })
    if (isOutline && initial) rows.unshift({ text: '(initial)', role: 'note' })
    chart.transitions.forEach((transition, index) => {
      if (transition.source !== id) return
      const texts = transition.targets
        .filter((target) => isRow(transition, target))
        .map((target) => `${notationOf({ ...transition, actions: [] })} → ${nameOf(chart, target)}`)
      if (!transition.targets.length) texts.push(notationOf(transition) + (transition.actions.length ? '' : ' (stays)'))
      rows.push(
        ...texts.map((text): Paragraph => ({
          text,
          role: transition.targets.length ? 'jump' : 'note',
          transition: index,
        })),
      )
    })
    if (isHub(id)) rows.push({ text: `also from each “→ ${name}”`, role: 'note' })
    return typeset(
      [
        { text: type === 'history' ? `${name} (history)` : name, role: 'name' },
        ...rows.map((row) => ({ ...row, spaceAbove: 2 })),
      ],
      childrenOf(chart, id).length || rows.length > MANY_ROWS ? WIDE_WIDTH : LEAF_WIDTH,
      'left',
    )
  }

  function shapeOf(state: ChartState): Shape {
    const children = childrenOf(chart, state.id).map(shapeOf)
    for (const child of children) child.isRegion = state.type === 'parallel'
    const shape = { id: `s${shapes.size}`, kind: state.type, state, heading: headingOf(state), children }
    shapes.set(state.id, shape)
    const initial = children.find((child) => child.state?.initial)
    if (initial && !isOutline) connect(markerIn(shape, 'start'), initial)
    return shape
  }

  function connect(from: Shape, to: Shape): Arrow {
    const known = arrows.find((arrow) => arrow.from === from && arrow.to === to)
    const arrow = known ?? { from, to, transitions: [], upward: false }
    if (!known) arrows.push(arrow)
    return arrow
  }

  const root = shapeOf(rootOf(chart))
  chart.transitions.forEach((transition, index) => {
    const { source, targets } = transition
    for (const target of targets.filter((id) => !isRow(transition, id))) {
      const [from, to] = [shapes.get(source), shapes.get(target)]
      if (from && to) connect(isWithin(target, source) ? markerIn(from, 'any') : from, to).transitions.push(index)
    }
  })
  for (const arrow of arrows) if (arrow.transitions.length) arrow.label = labelOf(chart, arrow.transitions)
  orient(root, arrows)
  return { root, arrows }
}

function markerIn(parent: Shape, kind: 'start' | 'any'): Shape {
  const known = parent.children.find((child) => child.kind === kind)
  if (known) return known
  const heading = typeset(kind === 'any' ? [{ text: 'any state', role: 'note' }] : [], LEAF_WIDTH, 'left')
  const marker = { id: `${parent.id}-${kind}`, kind, heading, children: [] }
  parent.children.push(marker)
  return marker
}

function labelOf(chart: Chart, transitions: number[]): TextBlock {
  const paragraphs = chart.transitions.flatMap(({ event, guard }, transition): Paragraph[] => {
    if (!transitions.includes(transition)) return []
    const trigger: Paragraph = { text: event, role: 'event', transition, spaceAbove: 3 }
    if (!guard) return [trigger]
    const condition: Paragraph = { text: `[${guard}]`, role: 'guard', transition }
    // A guard with no event is the usual notation for a transition that waits for none.
    return event === 'always' ? [{ ...condition, spaceAbove: 3 }] : [trigger, { ...condition, mayRunOn: true }]
  })
  return typeset(paragraphs, LABEL_WIDTH, 'center')
}

const holds = (outer: Shape, inner: Shape): boolean =>
  outer === inner || outer.children.some((child) => holds(child, inner))

/**
 * Marks the arrows that close a cycle, walking each parent's children from its initial state. Left to itself, ELK breaks
 * cycles wherever it is cheapest, and the chart no longer reads from the start downwards.
 */
function orient(parent: Shape, arrows: Arrow[]): void {
  const childAround = (shape: Shape): Shape | undefined => parent.children.find((child) => holds(child, shape))
  const links = arrows
    .map((arrow) => ({ arrow, from: childAround(arrow.from), to: childAround(arrow.to) }))
    .filter(({ from, to }) => from && to && from !== to)
  const walked = new Map<Shape, 'open' | 'closed'>()

  function walk(shape: Shape): void {
    if (walked.has(shape)) return
    walked.set(shape, 'open')
    for (const next of parent.children) {
      for (const { arrow } of links.filter(({ from, to }) => from === shape && to === next)) {
        // The initial state stays on top even when only the parent's transitions lead on from it.
        arrow.upward = walked.get(next) === 'open' || !!(shape.state && next.state?.initial)
        walk(next)
      }
    }
    walked.set(shape, 'closed')
  }

  parent.children.filter((child) => child.kind === 'start').forEach(walk)
  parent.children.forEach(walk)
  for (const child of parent.children) orient(child, arrows)
}
