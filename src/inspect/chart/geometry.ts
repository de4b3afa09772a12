import type { Arrow, Shape } from './diagram.ts'

export interface Point {
  x: number
  y: number
}

export interface Box extends Point {
  width: number
  height: number
}

export interface PlacedShape extends Box {
  shape: Shape
  depth: number
  headingAt: Point
}

export interface PlacedArrow {
  arrow: Arrow
  /** From source to target, in horizontal and vertical runs. */
  points: Point[]
  labelBox?: Box
}

/** Positions in the coordinates of the whole picture. The root is the first shape. */
export interface Layout {
  shapes: PlacedShape[]
  arrows: PlacedArrow[]
}

export const PADDING = 12
export const HEADING_TOP = 8
