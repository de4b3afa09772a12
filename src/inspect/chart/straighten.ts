import type { Box, Point } from './geometry.ts'

const CLEARANCE = 4

/**
 * Compaction can leave a downward route with a hook: down, across, back up, across and down again. This cuts each hook
 * short, at its top or else at its bottom, where that takes the route through no box and off no label.
 */
export function straighten(route: Point[], boxes: Box[]): Point[] {
  for (let index = 0; index + 5 < route.length; index++) {
    const [before, a, b, c, d, after] = route.slice(index)
    if (!before || !a || !b || !c || !d || !after || c.y >= b.y) continue
    const isTopFree = before.y < c.y && isFree(a, c, boxes)
    if (!isTopFree && !(after.y > b.y && isFree(b, d, boxes))) continue
    const y = isTopFree ? c.y : b.y
    return straighten([...route.slice(0, index + 1), { x: a.x, y }, { x: d.x, y }, ...route.slice(index + 5)], boxes)
  }
  return route
}

/** Whether the area between two corners is, for each box, wholly inside it or wholly outside. */
function isFree(a: Point, b: Point, boxes: Box[]): boolean {
  const [left, right] = [Math.min(a.x, b.x) - CLEARANCE, Math.max(a.x, b.x) + CLEARANCE]
  const [top, bottom] = [Math.min(a.y, b.y) - CLEARANCE, Math.max(a.y, b.y) + CLEARANCE]
  return boxes.every(({ x, y, width, height }) => {
    const isOutside = right <= x || left >= x + width || bottom <= y || top >= y + height
    return isOutside || (left >= x && right <= x + width && top >= y && bottom <= y + height)
  })
}
