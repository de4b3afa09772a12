import type { Shape } from './diagram.ts'
import { HEADING_TOP, PADDING, type Layout, type PlacedShape, type Point } from './geometry.ts'

/** Width over height that a parent's rows of children aim for. */
const ASPECT = 1.5

interface Packed {
  shape: Shape
  width: number
  height: number
  children: (Point & { packed: Packed })[]
}

/** Packs a diagram with no arrows into rows of nested boxes, in a time that grows only with the number of boxes. */
export function layOutOutline(root: Shape): Layout {
  return { shapes: place(pack(root), { x: 1, y: 1 }, 0), arrows: [] }
}

function pack(shape: Shape): Packed {
  const inner = shape.children.map(pack)
  const area = inner.reduce((sum, { width, height }) => sum + (width + PADDING) * (height + PADDING), 0)
  const rowEnd = Math.sqrt(area * ASPECT)
  const children: Packed['children'] = []
  let width = shape.heading.width + 2 * PADDING
  let height = shape.heading.height + 2 * HEADING_TOP
  let next = { x: PADDING, y: height }
  for (const packed of inner) {
    if (next.x > PADDING && next.x + packed.width > rowEnd) next = { x: PADDING, y: height }
    children.push({ ...next, packed })
    next = { x: next.x + packed.width + PADDING, y: next.y }
    width = Math.max(width, next.x)
    height = Math.max(height, next.y + packed.height + PADDING)
  }
  return { shape, width, height, children }
}

function place({ shape, width, height, children }: Packed, { x, y }: Point, depth: number): PlacedShape[] {
  return [
    { shape, depth, x, y, width, height, headingAt: { x: x + PADDING, y: y + HEADING_TOP } },
    ...children.flatMap((child) => place(child.packed, { x: x + child.x, y: y + child.y }, depth + 1)),
  ]
}
